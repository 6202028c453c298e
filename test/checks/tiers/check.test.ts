import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadTiers } from '../../../src/checks/tiers/tiers.js';
import { memorySnapshot } from '../../../src/model/memory-snapshot.js';
import type { TiersSettings } from '../../../src/model/settings.js';
import { projectOf } from '../../../src/syntax/snapshot-view.js';
import { DEFAULT_SETTINGS, examine } from '../../support/examine.js';

type Tree = Record<string, string>;

const layers = (...paths: string[][]) => ({
  layers: paths.map((globs, rank) => ({ name: `l${rank}`, paths: globs })),
});

const TIERS: [Partial<TiersSettings>, Record<string, string | undefined>][] = [
  [
    {},
    {
      'x/a3_og_features/a1_at_functions/a.ts': 'a1_at_functions',
      'a1_at_functions/build/a.ts': 'a1_at_functions',
      'build/a1_at_functions/a.ts': undefined,
      'a1_at_functions/node_modules/a.js': undefined,
      'my_a1_at_functions/a.ts': undefined,
      'a1_at_functions.ts': undefined,
    },
  ],
  [
    layers(
      ['./src/core/', '!**/*.test.*'],
      ['**/ui/**', 'src/build/**', 'app/(shop)/**/*.ts'],
      ['src/**'],
    ),
    {
      'src/core/env/a.ts': 'l0',
      'src/core/a.test.ts': 'l2',
      'src/corer/a.ts': 'l2',
      'web/ui/out/.a.ts': 'l1',
      'dist/ui/a.js': undefined,
      'src/build/a.ts': 'l1',
      'app/(shop)/a.ts': 'l1',
      'app/shop/a.ts': undefined,
    },
  ],
  [
    { preset: 'feature-sliced' },
    {
      'shared/app/a.ts': 'shared',
      'src/shared/src/app/a.ts': 'shared',
      'app/src/entities/a.ts': 'entities',
      'packages/kit/widgets/a.ts': 'widgets',
      'packages/shared/a.ts': undefined,
      'src/lib/pages/a.ts': undefined,
      'dist/src/pages/a.js': undefined,
    },
  ],
];

for (const [settings, expected] of TIERS) {
  test(`tiers of files under ${JSON.stringify(settings)}`, async () => {
    const tiers = await loadTiers({ ...DEFAULT_SETTINGS.tiers, ...settings });
    const project = projectOf(
      memorySnapshot({ 'app/package.json': '{}', 'packages/kit/package.json': '{}' }),
    );
    for (const [path, name] of Object.entries(expected))
      assert.is(tiers.tierOf(project, path)?.name, name, path);
  });
}

async function findingsIn(files: Tree, settings: Partial<TiersSettings> = {}) {
  const tiers = {
    ...DEFAULT_SETTINGS.tiers,
    ...layers(['**/low/**'], ['**/high/**']),
    ...settings,
  };
  return (await examine('tiers', files, { tiers })).findings;
}

const SCRIPTS: Tree = {
  'low/tax.ts': 'export const tax = 1;',
  'high/index.ts': "export * from './till'; export { tax as borrowed } from '../low/tax';",
  'high/till.ts': 'export const open = 1; export type Till = 1; export default 1;',
  'high/old.js': 'exports.close = 1;',
  'stars.ts':
    "export * from './loop'; export * from './low/tax'; export * from './high'; export const own = 1;",
  'loop.ts': "export * from './stars'; export { ring } from './loop';",
  'named.ts': `import till, { open } from './high/till'; import * as all from './stars';
    export { open as start, all }; export default till; export type { Till } from './high/till';
    export const wrapped = () => open;`,
  'common.js':
    "const { close } = require('./high/old'); module.exports = { ...require('./low/tax'), close, start: require('./high/till').open };",
  'forward.js': "module.exports = require('./high/old');",
};

const PYTHON: Tree = {
  'p/__init__.py':
    'from .low.tax import *\nfrom .high.till import *\nfrom .high.till import close as stop, hidden\ndef hidden(): pass',
  'p/shim.py':
    'try:\n  from p.high.till import close\nexcept ImportError:\n  close = None\ndef own(): pass',
  'p/low/tax.py': 'tax = 1',
  'p/high/__init__.py': '',
  'p/high/till.py': '__all__ = ["start"]\nstart = close = hidden = 1',
};

/** The text of a file in the lower tier, and the higher files that it is found to depend on. */
const USES: [string, ...string[]][] = [
  [
    "import { tax, own, ring, gone } from '../stars'; import other from '../stars'; import '../stars';",
  ],
  ["import { open } from '../stars';", 'high/index.ts'],
  ["import { borrowed } from '../stars';", 'high/index.ts'],
  ["import { open, borrowed } from '../loop';", 'high/index.ts'],
  ["import { wrapped } from '../named';"],
  ["import { start } from '../named';", 'high/till.ts'],
  ["import till from '../named';", 'high/till.ts'],
  ["import { all } from '../named'; all.tax;"],
  ["import { all } from '../named'; all.open;", 'high/index.ts'],
  [
    "import * as all from '../stars'; all.tax; const { own } = all; ((all) => all.open)({ all: 1 });",
  ],
  ["import * as all from '../stars'; let till: all.Till;", 'high/index.ts'],
  ["import * as all from '../stars'; use({ all });", 'high/index.ts'],
  ["export * from '../stars';", 'high/index.ts'],
  ["import('../stars').then((all) => all.tax);"],
  ["const { tax } = require('../common'); const all = require('../common'); all.tax;"],
  ["const { close, start } = require('../common');", 'high/old.js', 'high/till.ts'],
  ["import all from '../common'; all.close;", 'high/old.js'],
  ["require('../forward').anything;", 'high/old.js'],
  ['from p import tax, hidden, close'],
  ['from p import start', 'p/high/till.py'],
  ['from .. import stop', 'p/high/till.py'],
  ['from p import high', 'p/high/__init__.py'],
  ['from p.high import till, other', 'p/high/till.py', 'p/high/__init__.py'],
  ['from p.shim import close', 'p/high/till.py'],
  ['from p import shim\nshim.own()\npatch(shim)'],
  ['from p import shim\nshim.close()', 'p/high/till.py'],
  ['import p as q\nq.tax'],
  ['import p\np.start', 'p/high/till.py'],
];

for (const [text, ...expected] of USES) {
  test(`barrels: ${text}`, async () => {
    const files = text.endsWith(';')
      ? { ...SCRIPTS, 'low/user.ts': text }
      : { ...PYTHON, 'p/low/user.py': text };
    assert.equal(
      (await findingsIn(files)).map(({ identity }) => identity.value),
      expected,
    );
  });
}

test('a long chain of barrels is followed to its end', async () => {
  const chain = Array.from({ length: 300 }, (_, at) => [
    `${at}.ts`,
    `export * from './${at + 1}';`,
  ]);
  const ends = {
    '300.ts': "export * from './high';",
    'low/user.ts': "import { open } from '../0';",
  };
  const [finding] = await findingsIn({ ...SCRIPTS, ...Object.fromEntries(chain), ...ends });
  assert.match(
    finding.message,
    'l0 imports high/index.ts (through 0.ts), which is in the higher tier l1',
  );
});

test('allow_type_imports goes by the names that come from the higher tier', async () => {
  const lines = [
    "import { type Till, tax } from '../stars';",
    "import { Till as Other } from '../named';",
    "import { type Till as Third, open } from '../high/till';",
  ];
  const files = { ...SCRIPTS, 'low/user.ts': lines.join('\n') };
  const linesFound = async (allow_type_imports: boolean) =>
    (await findingsIn(files, { allow_type_imports })).map(({ location }) => location.line);
  assert.equal(await linesFound(false), [1, 2, 3]);
  assert.equal(await linesFound(true), [3]);
});

test('a loop counts run-time imports only, in any source file, and names its files', async () => {
  const files = {
    'low/a.ts': "import './b'; import type { C } from './c';",
    'low/b.ts': "import('../index');",
    'low/c.ts': "import './a';",
    'index.ts': "export * from './low/a';",
    'p/__init__.py': 'x = 1\nfrom . import x',
  };
  assert.equal(await findingsIn(files), []);
  const findings = await findingsIn(files, { cycles: true });
  assert.equal(
    findings.map(({ path }) => path),
    ['index.ts', 'low/a.ts', 'low/b.ts'],
  );
  assert.match(findings[1].message, 'a.ts → low/b.ts → index.ts → a.ts');
});

test('an import is on a loop exactly when its target leads back', async () => {
  const graphs = fc.array(fc.uniqueArray(fc.nat(6), { maxLength: 2 }), {
    minLength: 7,
    maxLength: 7,
  });
  const property = fc.asyncProperty(graphs, async (graph) => {
    const leadsTo = (start: number, goal: number) => {
      const reached = new Set([start]);
      for (const node of reached) graph[node].forEach((next) => reached.add(next));
      return reached.has(goal);
    };
    const expected = graph.flatMap((targets, from) =>
      targets.filter((to) => leadsTo(to, from)).map((to) => `${from}.js ${to}.js`),
    );
    const files = graph.map((targets, from) => [
      `${from}.js`,
      targets.map((to) => `import './${to}';`).join(''),
    ]);
    const findings = await findingsIn(Object.fromEntries(files), { cycles: true });
    assert.equal(
      findings.map(({ path, identity }) => `${path} ${identity.value}`),
      expected,
    );
  });
  await fc.assert(property, { seed: 4, numRuns: 100 });
});

test('Python files, and scripts in folders named like output, count towards coverage', async () => {
  const files = {
    'a1_at_functions/a.py': 'def (:',
    'a1_at_functions/b.js': '',
    'a1_at_functions/out/c.js': '',
  };
  assert.equal((await examine('tiers', files)).parsed, [
    { path: 'a1_at_functions/a.py', error: 'syntax error on line 1' },
    { path: 'a1_at_functions/out/c.js' },
  ]);
});

test.run();
