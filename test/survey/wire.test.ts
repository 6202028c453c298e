import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { repository } from '../support/sandbox.js';

const LAYERS = [
  { name: 'core "x"', paths: ['shop/core/**'] },
  { name: 'app', paths: ['shop/app/**'] },
  { name: 'typo', paths: ['shop/pgaes/**'] },
];

const shop = repository({
  'gatepost.config.json': JSON.stringify({ tiers: { layers: LAYERS } }),
  '.gatepostignore': 'ignored.ts\n',
  'shop/index.ts': "export * from './app/till';",
  'shop/app/till.ts': "import '../core/price';\nexport type Till = 1;",
  'shop/core/price.ts': "import './gone';\nimport type { Till } from '..';",
  'shop/core/excused.ts': "// gatepost-disable-next-line tiers/*\nimport '../app/till';",
  'shop/core/ignored.ts': "import '../app/till';",
  'shop/core/broken.py': 'def (:',
});

test('JSON lists what no comment or ignore file excuses, baselined or not', () => {
  shop.gatepost('baseline', 'write');
  assert.ok(shop.exists('.gatepost.baseline.json'));
  const { status, stderr, report } = shop.json('wire', 'shop');
  assert.equal([status, report.verdict, report.violation_count], [1, 'FAIL', 1]);
  assert.equal(report.violations, [
    {
      rule: 'tiers/upward-import',
      file: 'core/price.ts',
      line: 2,
      from_tier: 'core "x"',
      to_tier: 'app',
      imported: '..',
      resolved: 'app/till.ts',
      via: ['index.ts'],
      type_only: true,
      language: 'typescript',
      proposed_fix: 'Move price.ts up to app, or move what it needs from till.ts down to core "x".',
    },
  ]);
  assert.equal(report.unresolved, [{ file: 'core/price.ts', line: 1, imported: './gone' }]);
  assert.equal(report.unparsed, [{ file: 'core/broken.py', reason: 'syntax error on line 1' }]);
  assert.match(stderr, 'The layer "typo" matches no file');
});

test('text gives the place, the tiers, the specifier and the verdict', () => {
  const { stdout } = shop.gatepost('wire');
  for (const part of ['shop/core/price.ts:2  core "x" → app', "'..'", 'fix ›', 'FAIL, 1 violation'])
    assert.match(stdout, part);
});

test('mermaid marks the violations and escapes names', () => {
  assert.equal(shop.gatepost('wire', '--format', 'mermaid').stdout.trimEnd().split('\n'), [
    'flowchart TD',
    '  t1["app<br>1 file"]',
    '  t0["core #34;x#34;<br>3 files"]',
    '  t1 -->|1| t0',
    '  t0 -.->|"× 1 violation of 2 imports"| t1',
    '  linkStyle 1 stroke:#d1242f,stroke-width:2px,color:#d1242f',
  ]);
});

test('it says so when no file is in a tier', () => {
  const { status, stdout } = repository({ 'a.js': '' }).gatepost('wire');
  assert.is(status, 0);
  assert.match(stdout, 'No file is in a tier');
});

test.run();
