import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { repository } from '../../support/sandbox.js';
import { STORE, STRIPE } from './verdicts.js';

const helper = (result: string) => `${STRIPE}\nexport const read = (body, header) => ${result};\n`;

const SHOP = {
  'app/api/pay/route.js': `${STORE}
import { read } from '../../../read.js';
export async function POST(request) {
  await store.save(read(await request.text(), request.headers.get('stripe-signature')));
}\n`,
  'read.js': helper('open(body, header)'),
};

test('check blocks a helper that stops verifying, and inventory lists the handler', () => {
  const shop = repository(SHOP);
  assert.match(
    shop.gatepost('inventory').stdout,
    /verified +stripe +nextjs +\/api\/pay +app\/api\/pay\/route\.js:3/,
  );

  shop.stage({ 'read.js': helper('JSON.parse(body)') });
  const checked = shop.json('check');
  assert.is(checked.status, 1);
  assert.equal(
    checked.report.scan.findings.map(({ rule_id, file_path }) => [rule_id, file_path]),
    [['stripe/missing-signature-verification', 'app/api/pay/route.js']],
  );

  const { status, report } = shop.json('inventory');
  assert.equal(
    [status, report.scan.findings, report.scan.handlers[0].state],
    [0, [], 'not-verified'],
  );
});

test.run();
