import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { MASK, maskTokens } from '../../src/model/mask.js';
import { ALPHABETS, randomText } from '../support/random.js';

test('generated values are hidden', () => {
  for (const alphabet of [ALPHABETS.alnum, ALPHABETS.hex, ALPHABETS.urlSafe]) {
    for (let run = 0; run < 200; run++) {
      assert.is(maskTokens(`/hooks/${randomText(32, alphabet)}`), `/hooks/${MASK}`);
    }
  }
  assert.is(maskTokens(`https://deploy:${randomText(6)}@host`), `https://deploy:${MASK}@host`);
});

test('names and paths are kept', () => {
  const code =
    "import { constructEventAsync, STRIPE_WEBHOOK_SECRET } from '../a0_qk_constants/a4_sy_orchestration/x-hub-signature-256';";
  assert.is(maskTokens(code), code);
});

test.run();
