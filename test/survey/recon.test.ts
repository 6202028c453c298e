import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { reconOf } from '../../src/survey/recon/recon.js';
import type { Files } from '../support/sandbox.js';
import { shortTiers, surveyFiles } from '../support/survey.js';

const FUNCTION = 'export const f = (x) => x;';
const STATEFUL = 'export class Cart { items = []; }';

const recon = async (...args: Parameters<typeof surveyFiles>) =>
  reconOf(await surveyFiles(...args));

async function tiersOf(...args: Parameters<typeof surveyFiles>) {
  const modules = (await recon(...args)).symbols.filter(({ kind }) => kind === 'module');
  return Object.fromEntries(modules.map(({ path, tier }) => [path, shortTiers(tier)]));
}

const ONE_FILE: [tier: string, path: string, code: string][] = [
  ['a4', 'run.js', `#!/usr/bin/env node\n${FUNCTION}`],
  ['a4', 'edge.ts', 'export default { async fetch() {} } satisfies Handler;'],
  ['a4', 'edge.js', 'const handlers = { scheduled() {} }; export default handlers;'],
  ['a4', 'web.js', 'createServer(handle).listen(80);'],
  ['a4', 'index.js', 'export const A = 1;'],
  ['a4', 'server.ts', STATEFUL],
  ['a4', 'tool.py', 'def go(): pass\nif __name__ == "__main__":\n  go()'],
  ['a1', 'web.js', 'export const start = (app) => app.listen(80);'],
  ['a1', 'domain.js', FUNCTION],
  [
    'a0',
    'store.js',
    'export const A = Object.freeze({ b: [1], c: new Set(["d"]) }), B = A.b.length * 2;',
  ],
  [
    'a0',
    'shapes.ts',
    'export enum E { A } export interface I { f(): void } export type T = () => 1;',
  ],
  ['a0', 'rates.cjs', '"use strict"; module.exports = { VAT: 0.25 };'],
  ['a0', 'rates.py', 'import re\nA = re.compile("a")\nclass C(Enum):\n  R = auto()'],
  ['a0', 'point.py', '@dataclass(frozen=True)\nclass P:\n  x: int'],
  ['a1', 'table.js', 'export const T = { double: (x) => x * 2 };'],
  ['a1', 'table.py', 'double = lambda x: x * 2'],
  ['a1', 'Hello.vue', '<template><p>Hello</p></template>'],
  ['a2', 'cart-service.js', STATEFUL],
  ['a2', 'feature.ts', 'export class K { constructor(private n: number) {} }'],
  ['a2', 'ids.js', 'let n = 0; export const next = () => ++n;'],
  ['a2', 'memo.js', 'const seen = new Map(); export function put(k) { seen.set(k, 1); }'],
  ['a2', 'service.py', 'class K:\n  def __init__(self): self.n = 0'],
  ['a2', 'ids.py', 'SEEN = []\ndef put(x): SEEN.append(x)'],
  ['a1', 'lookup.js', 'const T = {}; T.a = 1; export const get = (k) => T[k];'],
  ['a3', 'emailService.js', FUNCTION],
  ['a3', 'pay.workflow.ts', 'export class K { static f() {} }'],
  ['a3', 'etl_pipeline.py', 'def f(x): return x'],
  ['a1', 'gateway.js', FUNCTION],
  ['a2', 'maths.js', 'export class K { f() { return 1; } }'],
  ['a2', 'HTTPClient.js', FUNCTION],
  ['a1', 'restore-statement.js', FUNCTION],
  ['a0', 'a0_qk_constants/cli.js', STATEFUL],
];

for (const [tier, path, code] of ONE_FILE) {
  test(`${tier}: ${path}: ${code}`, async () => {
    assert.equal(await tiersOf({ [path]: code }), { [path]: tier });
  });
}

const TOGETHER: [name: string, files: Files, expected: Record<string, string>][] = [
  [
    'a bin is an entry point, through its build output too',
    { 'package.json': '{ "bin": { "t": "dist/t.js" } }', 'src/t.ts': FUNCTION },
    { 'src/t.ts': 'a4' },
  ],
  [
    'a barrel takes the tier of what it passes on',
    {
      'a/index.js': 'export * from "./f.js";',
      'a/f.js': FUNCTION,
      'index.cjs': 'module.exports = { f: require("./a") };',
    },
    { 'a/f.js': 'a1', 'a/index.js': 'a1', 'index.cjs': 'a1' },
  ],
  [
    'using a2 code makes a feature, and its importers rise too',
    {
      'a.js': 'import { f } from "./b.js"; export const A = f;',
      'b.js':
        'import { Cart } from "./c.js"; const cart = new Cart(); export const f = () => cart.add(1);',
      'c.js': STATEFUL,
    },
    { 'a.js': 'a3', 'b.js': 'a3', 'c.js': 'a2' },
  ],
  [
    'a cycle shares one tier',
    {
      'a.js': `import "./b.js"; ${FUNCTION}`,
      'b.js': 'import "./gate.js";',
      'gate.js': `import "./a.js"; ${FUNCTION}`,
    },
    { 'a.js': 'a3', 'b.js': 'a3', 'gate.js': 'a3' },
  ],
];

for (const [name, files, expected] of TOGETHER) {
  test(name, async () => assert.equal(await tiersOf(files), expected));
}

test('a type import raises a file only where the law counts it', async () => {
  const files = { 'a.ts': `import type { Cart } from "./c"; ${FUNCTION}`, 'c.ts': STATEFUL };
  assert.is((await tiersOf(files))['a.ts'], 'a2');
  assert.is((await tiersOf(files, { allow_type_imports: true }))['a.ts'], 'a1');
});

test('a file keeps a layer of the project, and paths start at the surveyed folder', async () => {
  const layers = [{ name: 'core', paths: ['app/core/**'] }];
  const files = { 'app/core/a.js': FUNCTION, 'app/b.js': STATEFUL, 'other.js': '' };
  assert.equal(await tiersOf(files, { layers }, 'app'), { 'b.js': 'a2', 'core/a.js': 'core' });
});

test('it counts files and symbols, and names what does not parse', async () => {
  const found = await recon({
    'a.py': 'def f(): print(1)',
    'b.ts': FUNCTION,
    'c.ts': 'const = ;',
    'dist/d.js': FUNCTION,
  });
  assert.equal(found.languages, { python: 1, javascript: 0, typescript: 2 });
  assert.is(found.primaryLanguage, 'typescript');
  assert.equal(Object.values(found.tiers), [0, 4, 0, 0, 0]);
  assert.equal(found.effects, { pure: 3, state: 0, io: 1 });
  assert.equal(found.unparsed, [{ path: 'c.ts', reason: 'syntax error on line 1' }]);
});

test('each recommendation has its cause', async () => {
  const advice = async (files: Files) => (await recon(files)).recommendations.join('\n');
  const noisy = await advice({ 'cli.js': 'console.log(1);' });
  for (const words of [
    'untiered',
    'a4 outnumbers a1',
    'a1 is empty',
    '100% of the symbols do io',
  ]) {
    assert.match(noisy, words);
  }
  assert.is(await advice({ 'a1_at_functions/f.js': FUNCTION, 'test/f.test.js': '' }), '');
  assert.is(await advice({}), '');
});

test.run();
