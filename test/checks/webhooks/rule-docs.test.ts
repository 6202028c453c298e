import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ruleDocs } from '../../../src/checks/webhooks/rule-docs.js';
import { groupBy } from '../../../src/model/collections.js';
import { examine } from '../../support/examine.js';

async function kindsIn(source: string) {
  const files = { 'app.js': source, 'events.js': "export { save } from 'store';" };
  const { findings, handlers } = await examine('webhooks', files);
  return { kinds: findings.map(({ ruleId }) => ruleId.split('/')[1]), state: handlers[0]?.state };
}

const kindOf = (id: string) => id.split('/')[1];
const distinct = groupBy(ruleDocs(), ({ id, bad }) => `${kindOf(id)} ${bad}`);

for (const [{ id, bad, good }] of distinct.values()) {
  test(`${id}: the bad example has that fault alone, and the good one is verified`, async () => {
    const expected =
      kindOf(id) === 'library-verified' ? 'missing-signature-verification' : kindOf(id);
    assert.equal((await kindsIn(bad)).kinds, [expected]);
    const { kinds, state } = await kindsIn(good);
    assert.is(state, 'verified');
    assert.equal(kinds, good.includes('new Stripe') ? ['library-verified'] : []);
  });
}

test.run();
