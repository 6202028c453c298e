import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { TiersSettings } from '../../src/model/settings.js';
import { certify } from '../../src/survey/certify/certify.js';
import { Runner } from '../../src/survey/certify/runner.js';
import { DEFAULT_PRESET } from '../../src/survey/demo/presets.js';
import { Sandbox, type Files } from '../support/sandbox.js';
import { testWith } from '../support/skip.js';
import { surveyFiles } from '../support/survey.js';

const json = JSON.stringify;

async function read(files: Files, settings?: Partial<TiersSettings>, runner?: Runner) {
  const survey = await surveyFiles(files, settings);
  return certify(survey, await survey.wire(), runner, () => {});
}

async function runAxis(name: string, files: Files, timeout = 60) {
  const runner = new Runner(new Sandbox().write(files).dir, timeout);
  const { axes } = await read(files, {}, runner);
  return axes.find((axis) => axis.name === name)!;
}

const EARNED: [axes: string, files: Files][] = [
  ['', {}],
  ['documentation', { 'readme.rst': 'x' }],
  ['documentation', { 'docs/a.md': '', 'docs/b/c.md': '' }],
  ['', { 'docs/a.md': '', 'docs/a.png': '', 'lib/README.md': '' }],
  [
    'wire_clean',
    { 'a0_qk_constants/a.js': '', 'a1_at_functions/b.js': '', 'a2_mo_composites/c.txt': '' },
  ],
  ['', { 'a0_qk_constants/a.js': 'import "../a1_at_functions/b.js";', 'a1_at_functions/b.js': '' }],
  ['tests_present', { 'src/__tests__/a.js': '' }],
  ['tests_present', { 'a_test.py': '' }],
  ['', { 'contest_a.py': '', 'latest.js': '', 'dist/a.test.js': '' }],
  ['ci_workflow', { '.gitlab-ci.yml': 'test: {}' }],
  ['', { '.github/workflows/ci.yml': '\n# later\n', 'CHANGELOG.md': 'x'.repeat(199) }],
  ['changelog', { 'CHANGELOG.md': 'é'.repeat(100) }],
];

for (const [expected, files] of EARNED) {
  test(`${Object.keys(files).join(', ')} earns "${expected}"`, async () => {
    const passed = (await read(files)).axes.filter(({ failure }) => !failure);
    assert.is(passed.map(({ name }) => name).join(), expected);
  });
}

test('two configured layers are a whole layout', async () => {
  const layers = ['a', 'b'].map((name) => ({ name, paths: [`${name}/**`] }));
  assert.is((await read({ 'a/x.js': '', 'b/x.js': '' }, { layers })).score, 20);
});

test('stubs cost 8 each and 40 at most, and the score stops at 0', async () => {
  const stubs = (amount: number) => ({
    'a.py': Array.from({ length: amount }, (_, index) => `def f${index}(): pass\n`).join(''),
  });
  assert.is((await read({ ...DEFAULT_PRESET.files, ...stubs(2) })).score, 45 - 16);
  assert.is((await read({ ...DEFAULT_PRESET.files, ...stubs(6) })).score, 45 - 40);
  assert.is((await read(stubs(1))).score, 0);
});

const withMain = (main: string, files: Files) => ({
  'package.json': json({ type: 'module', main }),
  ...files,
});

const ENTRIES: [name: string, files: Files, problem?: string][] = [
  ['a timer is not waited for', withMain('a.js', { 'a.js': 'setInterval(() => {}, 1e3);' })],
  [
    'a main guard works',
    withMain('a.js', { 'a.js': 'if (process.argv[1].endsWith("a.js")) throw 1;' }),
  ],
  ['a throw', withMain('a.js', { 'a.js': 'require("x");' }), 'require is not defined'],
  ['an exit', withMain('a.js', { 'a.js': 'process.exit(2);' }), 'exited with 2'],
  [
    'a bin may print its usage',
    { 'package.json': json({ bin: 'a.js' }), 'a.js': 'process.exit(2);' },
  ],
  [
    'a bin may not throw',
    { 'package.json': json({ bin: 'a.js' }), 'a.js': 'x();' },
    'x is not defined',
  ],
  [
    'unbuilt source',
    withMain('dist/a.js', { 'src/a.ts': 'import "./b.js"; import "pkg";', 'src/b.ts': '' }),
  ],
  [
    'unbuilt and broken',
    withMain('dist/a.js', { 'src/a.ts': 'import "./b";', 'src/b.ts': 'import "./c";' }),
    'src/b.ts imports ./c',
  ],
  ['a Worker', { 'wrangler.toml': 'main = "w.js"', 'w.js': 'import "cloudflare:workers";' }],
  ['a missing entry', withMain('a.js', {}), 'a.js is not there'],
  ['no entry', { 'a.js': '' }, 'no entry'],
];

for (const [name, files, problem] of ENTRIES) {
  test(`importable: ${name}`, async () => {
    const { failure } = await runAxis('importable', files);
    if (problem) assert.match(failure?.problem ?? 'it loaded', problem);
    else assert.is(failure, undefined);
  });
}

testWith(test, 'python3', 'importable: a Python package that raises', async () => {
  const { failure } = await runAxis('importable', { 'src/p/__init__.py': 'import absent_module' });
  assert.match(failure?.problem ?? '', "No module named 'absent_module'");
});

testWith(test, 'pytest', 'npm test and pytest are counted together', async () => {
  const { points } = await runAxis('tests_pass', {
    'package.json': json({ scripts: { test: 'node --test' } }),
    'a.test.js': 'const t = require("node:test"); t("a", () => {}); t("b", () => x); t.skip("c");',
    'test_a.py': 'def test_a(): pass\ndef test_b(): pass\n',
  });
  assert.is(points, 22);
});

test('tests that hang are ended, and earn nothing', async () => {
  const files = {
    'package.json': json({ scripts: { test: 'node hang.js' } }),
    'hang.js': 'console.log("# pass 1"); setInterval(() => {}, 1e3);',
  };
  const { points, failure } = await runAxis('tests_pass', files, 0.5);
  assert.is(points, 0);
  assert.match(failure?.problem ?? '', 'timed out after 0.5 s');
});

test('--no-run runs nothing, and --fail-under decides the exit code', () => {
  const trap = 'import fs from "node:fs"; fs.writeFileSync("ran", "");';
  const box = new Sandbox().write({
    ...DEFAULT_PRESET.files,
    'src/a4_sy_orchestration/worker.js': trap,
  });
  const { status, stdout } = box.gatepost('certify', '--no-run');
  assert.is(status, 1);
  assert.match(stdout, /^score: 45\/100\n {2}PASS {2}documentation/);
  assert.is(box.gatepost('certify', '--no-run', '--fail-under', '45').status, 0);
  assert.not(box.exists('ran'));
});

test('certify excuses the imports that wire excuses', () => {
  const box = new Sandbox().write({
    'a0_qk_constants/a.js':
      '// gatepost-disable-next-line tiers/*\nimport "../a1_at_functions/b.js";',
    'a1_at_functions/b.js': '',
  });
  assert.is(box.json('certify', '--no-run').report.axes.wire_clean.ok, true);
});

test('a demo writes its sample and sums it up, but never into a folder in use', () => {
  const box = new Sandbox();
  const { status, report } = box.json('demo', 'run', '--preset', 'js-bad-wire');
  assert.equal([status, report.wire.violation_count, report.certify.score], [0, 1, 90]);
  assert.match(box.read(`${report.output_root}/DEMO.md`), 'score: 90/100');
  assert.is(box.gatepost('demo', 'run', '--out', '.').status, 3);
});

test('the mixed demo scores 100 in both languages', () => {
  const { status, report } = new Sandbox().json('demo', 'run', '--preset', 'mixed-py-js');
  assert.equal([status, report.wire.verdict, report.certify.score], [0, 'PASS', 100]);
  assert.ok(report.recon.language_distribution.python > 0);
});

test.run();
