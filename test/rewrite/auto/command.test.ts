import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PROJECT, repository, Sandbox, type Files } from '../../support/sandbox.js';
import { testWith } from '../../support/skip.js';

const json = (value: unknown) => JSON.stringify(value, null, 2);
const manifestOf = (box: Sandbox) => JSON.parse(box.read('package.json'));

/** Sorts a project, and checks that `run` prints the same before and after. */
function sortAndCompare(files: Files, run: (box: Sandbox) => { output: string }, printed: string) {
  const box = repository(files);
  assert.is(run(box).output.trim(), printed);
  const { report } = box.json('auto', '--apply');
  assert.is(report.applied, true);
  assert.is(report.wire.verdict, 'PASS');
  assert.is(run(box).output.trim(), printed);
  return { box, stayed: report.skipped.map(({ file }: { file: string }) => file) };
}

const SMALL = {
  'src/rates.js': 'export const VAT = 0.25;\n',
  'src/price.js': "import { VAT } from './rates.js';\nexport const gross = (n) => n + n * VAT;\n",
};

test('an ES module project still runs, and keeps every other byte', () => {
  const price =
    '\ufeff// é\r\nimport { VAT } from "#rates";\r\nimport { id } from \'./a/util.js\';\r\nexport const gross = (n) => id(n + n * VAT);';
  const files = {
    'package.json': json({
      name: 'till',
      type: 'module',
      bin: { till: 'bin/till.js' },
      exports: { './price': './src/price.js' },
      imports: { '#rates': './src/rates.js' },
    }),
    'bin/till.js': `#!/usr/bin/env node
      import { gross } from 'till/price';
      import { label } from '../src/label.js';
      console.log(await label('en'), gross(8));`,
    'src/rates.js': `import { createRequire } from 'node:module';
      export const { VAT } = createRequire(import.meta.url)('./rates.json');`,
    'src/rates.json': '{ "VAT": 0.25 }',
    'src/price.js': price,
    'src/a/util.js': 'export const id = (x) => x;',
    'src/b/util.js': 'export const upper = (x) => x.toUpperCase();',
    'src/label.js': `import { upper } from './b/util.js';
      export const label = async (l) => upper((await import(\`./words/\${l}.js\`)).TOTAL);`,
    'src/words/en.js': 'export const TOTAL = "total";',
  };
  const run = (box: Sandbox) => box.run(process.execPath, [manifestOf(box).bin.till]);
  const { box, stayed } = sortAndCompare(files, run, 'TOTAL 10');
  assert.equal(stayed, ['src/label.js', 'src/words/en.js']);
  assert.is(box.read('src/a1_at_functions/price.js'), price);
  assert.not(box.exists('bin'));
});

test('a CommonJS project still runs, and can still be required', () => {
  const files = {
    'package.json': json({ name: 'till' }),
    'index.js': 'const lib = require("./lib"); exports.total = () => new lib.Cart().add(8);',
    'lib/index.js': 'module.exports = { Cart: require("./cart") };',
    'lib/cart.js': Buffer.from(
      '// \xe9\nconst rate = require("./rate"); module.exports = class { add(n) { return (this.n = n * rate); } };',
      'latin1',
    ),
    'lib/rate.js': 'module.exports = require("../data/rate");',
    'data/rate.json': '2',
  };
  const run = (box: Sandbox) => box.run(process.execPath, ['-p', 'require(".").total()']);
  const { box, stayed } = sortAndCompare(files, run, '16');
  assert.equal(stayed, []);
  assert.is(fs.readFileSync(box.path('lib/a2_mo_composites/cart.js'))[3], 0xe9);
});

test('a TypeScript project still builds and runs', () => {
  const compilerOptions = {
    module: 'nodenext',
    outDir: 'dist',
    types: [],
    noLib: true,
    noCheck: true,
  };
  const files = {
    '.gitignore': 'dist',
    'package.json': json({ main: 'dist/index.js', scripts: { build: 'tsc' } }),
    'tsconfig.json': json({ compilerOptions, include: ['src/*.ts', 'src/core'] }),
    'src/index.ts': 'import { gross } from "./core/price.js"; export const total = gross(8);',
    'src/core/price.ts': SMALL['src/price.js'],
    'src/core/rates.ts': SMALL['src/rates.js'],
  };
  const run = (box: Sandbox) => {
    fs.rmSync(box.path('dist'), { recursive: true, force: true });
    box.run(process.execPath, [`${PROJECT}/node_modules/typescript/bin/tsc`]);
    return box.run(process.execPath, ['-p', 'require(".").total']);
  };
  assert.equal(sortAndCompare(files, run, '10').stayed, []);
});

testWith(test, 'python3', 'a Python package still runs, and its mocks still bite', () => {
  const files = {
    'shop/__init__.py': 'from .price import gross\n',
    'shop/rates.py': 'VAT = 0.25\n',
    'shop/price.py': 'from . import rates\n\ndef gross(n):\n    return n + n * rates.VAT\n',
    'shop/sale/__init__.py': '',
    'shop/sale/cart.py':
      'import shop.price\n\nclass Cart:\n    def add(self, n):\n        self.n = shop.price.gross(n)\n        return self.n\n',
    'tests/check.py': `from unittest import mock
from shop import gross, rates
from shop.sale import cart
with mock.patch("shop.rates.VAT", 1):
    print(cart.Cart().add(8), gross(1), rates.VAT)
`,
  };
  const run = (box: Sandbox) => box.run('python3', ['-B', '-m', 'tests.check']);
  const { stayed } = sortAndCompare(files, run, '16 2 1');
  assert.equal(stayed, ['shop/__init__.py', 'shop/sale/__init__.py', 'tests/check.py']);
});

test('the plan writes nothing, and --apply refuses a dirty tree', () => {
  const box = repository(SMALL);
  assert.match(box.gatepost('auto').stdout, 'src/rates.js -> src/a0_qk_constants/rates.js');
  assert.is(box.git('status', '--porcelain'), '');
  const { status, stderr } = box.write({ 'notes.txt': '' }).gatepost('auto', '--apply');
  assert.is(status, 3);
  assert.match(stderr, /clean work tree.*notes\.txt/);
  assert.ok(box.exists('src/rates.js'));
});

test('an ignored file in the way stops everything', () => {
  const box = repository({ ...SMALL, '.gitignore': 'a0_*' });
  box.write({ 'src/a0_qk_constants/rates.js': 'mine' });
  assert.is(box.gatepost('auto', '--apply').status, 3);
  assert.is(box.read('src/a0_qk_constants/rates.js'), 'mine');
  assert.is(box.git('status', '--porcelain'), '');
});

test('--out sorts a copy, with no need for git, and a link holds its target', () => {
  const [box, copy] = [new Sandbox().write(SMALL), new Sandbox()];
  fs.symlinkSync('src/price.js', box.path('link.js'));
  assert.is(box.gatepost('auto', '--apply').status, 3);
  assert.is(box.json('auto', '--out', copy.dir).report.moves.length, 1);
  assert.match(copy.read('link.js'), './a0_qk_constants/rates.js');
  assert.is(box.read('src/price.js'), SMALL['src/price.js']);
  assert.match(box.gatepost('auto', '--out', copy.dir).stderr, 'not an empty folder');
});

test('a project with layers of its own is refused', () => {
  const box = repository({ ...SMALL, 'gatepost.config.yaml': 'tiers: { preset: feature-sliced }' });
  assert.match(box.gatepost('auto').stderr, 'the config has its own');
});

test.run();
