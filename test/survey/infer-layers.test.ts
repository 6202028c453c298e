import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findSite } from '../../src/gate/workspace.js';
import { memorySnapshot } from '../../src/model/memory-snapshot.js';
import { inferLayers } from '../../src/survey/infer/infer-layers.js';
import { leastBrokenOrder } from '../../src/survey/infer/order.js';
import { writeLayers } from '../../src/survey/infer/write-layers.js';
import { surveyOf } from '../../src/survey/survey.js';
import { DEFAULT_SETTINGS } from '../support/examine.js';
import { repository, Sandbox } from '../support/sandbox.js';

const imports = (...specifiers: string[]) =>
  specifiers.map((name) => `import '${name}';\n`).join('');

const SHOP = {
  'src/main.js': imports('./routes/cart'),
  'src/routes/cart.js': imports('../services/cart', '../utils/money'),
  'src/jobs/[id].js': imports('../utils/money'),
  'src/services/cart.js': imports('../utils/money', '../utils/log'),
  'src/utils/money.js': '',
  'src/utils/log.js': imports('../services/cart'),
  'src/utils/money.test.js': imports('../routes/cart'),
};

const PROJECTS: [string, Record<string, string>, string[][], broken: number][] = [
  [
    'folders',
    SHOP,
    [['src/utils/**', '!**/*.test.*'], ['src/services/**'], ['src/jobs/**', 'src/routes/**']],
    1,
  ],
  [
    'workspace packages',
    {
      'package.json': '{ "workspaces": ["libs/*"] }',
      'libs/ui/package.json': '{ "name": "ui" }',
      'libs/ui/src/index.js': '',
      'libs/web/package.json': '{}',
      'libs/web/main.js': imports('ui'),
    },
    [['libs/ui/src/**'], ['libs/web/**']],
    0,
  ],
  [
    'a flat Python package',
    {
      'shop/__init__.py': 'from .tax import rate',
      'shop/tax.py': '',
      'shop/cli.py': 'from shop import rate',
    },
    [['shop/tax.py'], ['shop/cli.py']],
    0,
  ],
  [
    'folders with odd names',
    { '(app)/a.js': imports('../[lib]/b'), '[lib]/b.js': '' },
    [['\\[lib\\]/**'], ['(app)/**']],
    0,
  ],
  ['unconnected files', { 'a/a.js': '', 'b/b.js': '' }, [], 0],
];

for (const [name, files, paths, broken] of PROJECTS) {
  test(`layers of ${name}`, async () => {
    const survey = await surveyOf({
      snapshot: memorySnapshot(files),
      scope: '',
      config: DEFAULT_SETTINGS,
    });
    const { layers, violations } = await inferLayers(survey);
    assert.equal([layers.map((layer) => layer.paths), violations.length], [paths, broken]);
  });
}

type Weight = (from: number, to: number) => number;

const costOf = (order: number[], weight: Weight) =>
  order
    .flatMap((from, at) => order.slice(at + 1).map((to) => weight(from, to)))
    .reduce((a, b) => a + b, 0);
const ordersOf = (units: number[]): number[][] =>
  units.length === 0
    ? [[]]
    : units.flatMap((unit) =>
        ordersOf(units.filter((other) => other !== unit)).map((rest) => [unit, ...rest]),
      );

test('no order is broken by fewer imports', () => {
  const units = [0, 1, 2, 3, 4];
  const property = fc.property(
    fc.array(fc.constantFrom(0, 0, 1, 2, 7), { minLength: 25, maxLength: 25 }),
    (weights) => {
      const weight: Weight = (from, to) => (from === to ? 0 : weights[from * 5 + to]);
      const order = leastBrokenOrder(units, weight);
      assert.equal(order.toSorted(), units);
      assert.is(
        costOf(order, weight),
        Math.min(...ordersOf(units).map((other) => costOf(other, weight))),
      );
    },
  );
  fc.assert(property, { seed: 4, numRuns: 50 });
});

test('a tangle too large for the exact search still gets its order', () => {
  const stack = Array.from({ length: 30 }, (_, index) => index);
  const weight: Weight = (from, to) => (from > to ? 3 : Number(to === from + 2));
  assert.equal(leastBrokenOrder(stack.toReversed(), weight), stack);
});

const LAYERS = [{ name: 'core', paths: ['core/**'] }];
const YAML = "  layers: # lowest first\n    - { name: core, paths: ['core/**'] }\n";
const JSON_LAYER = '{"name":"core","paths":["core/**"]}';

const CONFIGS: [name: string, before: string, after: string][] = [
  [
    'gatepost.config.yaml',
    '# ours\nfail_on:   low # why',
    `# ours\nfail_on:   low # why\ntiers:\n${YAML}`,
  ],
  [
    '.gatepostrc',
    '\ufefftiers:\r\n  # ours\r\n  cycles: true\r\n',
    `\ufefftiers:\n  # ours\n${YAML}  cycles: true\n`.replaceAll('\n', '\r\n'),
  ],
  [
    '.gatepostrc.yml',
    'tiers: { cycles: true } # ours\n',
    'tiers: { cycles: true, layers: [ { name: core, paths: [ core/** ] } ] } # ours\n',
  ],
  [
    'gatepost.config.json',
    '{\n  "fail_on": "low"\n}\n',
    `{\n  "fail_on": "low",\n  "tiers": {"layers":[\n    ${JSON_LAYER}\n  ]}\n}\n`,
  ],
  [
    'package.json',
    '{ "gatepost": { "tiers": {} } }',
    `{ "gatepost": { "tiers": {"layers": [${JSON_LAYER}]} } }`,
  ],
];

for (const [name, before, after] of CONFIGS) {
  test(`layers go into ${name}, and all else stays`, async () => {
    const sandbox = new Sandbox().write({ [name]: before });
    await writeLayers(await findSite(sandbox.dir), LAYERS);
    assert.is(sandbox.read(name), after);
  });
}

test('--write never replaces tiers that are set', () => {
  const config = 'tiers: { preset: feature-sliced }\n';
  const sandbox = repository({ ...SHOP, 'gatepost.config.yaml': config });
  const { status, stderr } = sandbox.gatepost('recon', '--infer-layers', '--write');
  assert.equal([status, sandbox.read('gatepost.config.yaml')], [3, config]);
  assert.match(stderr, 'already sets tiers.preset');
});

test('after --write and the command that it names, only a new violation blocks', () => {
  const sandbox = repository(SHOP);
  const { stdout } = sandbox.gatepost('recon', '--infer-layers', '--write');
  assert.match(stdout, "src/utils/log.js:1  '../services/cart'");
  const [, ...command] = /gatepost baseline.*/.exec(stdout)![0].split(' ');
  assert.is(sandbox.gatepost(...command).status, 0);
  assert.is(sandbox.stage().gatepost('check').status, 0);
  sandbox.commit().stage({ 'src/utils/money.js': imports('../routes/cart') });
  assert.is(sandbox.gatepost('check').status, 1);
});

test.run();
