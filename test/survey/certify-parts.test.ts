import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { memorySnapshot } from '../../src/model/memory-snapshot.js';
import { findStubs } from '../../src/survey/certify/find-stubs.js';
import { readTestCounts } from '../../src/survey/certify/test-counts.js';
import { gradeSuites, type SuiteRun } from '../../src/survey/certify/tests-pass.js';
import { projectOf } from '../../src/syntax/snapshot-view.js';

const SUMMARIES: [runner: string, output: string, passed: number, failed: number][] = [
  ['node, TAP', '# tests 5\n# suites 0\n# pass 2\n# fail 1\n# cancelled 1\n# skipped 1\n', 2, 2],
  ['node, spec', '\u001b[34mℹ pass 3\u001b[39m\r\nℹ fail 0\r\n', 3, 0],
  ['node, no test', '# tests 0\n# pass 0\n# fail 0\n', 0, 0],
  ['two workspaces', '# pass 1\n# fail 0\n> b\n# pass 2\n# fail 1\n', 3, 1],
  ['tape', '# tests 3\n# pass  2\n# fail  1\n', 2, 1],
  [
    'jest',
    'Test Suites: 1 failed, 1 total\nTests:       1 failed, 1 skipped, 4 passed, 6 total\n',
    4,
    1,
  ],
  ['jest, no test', 'No tests found, exiting with code 0\n', 0, 0],
  ['vitest', ' Test Files  1 failed (1)\n      Tests  2 failed | 7 passed (9)\n', 7, 2],
  ['mocha', '\n  3 passing (12ms)\n  1 pending\n  2 failing\n', 3, 2],
  ['uvu', '  Total:     5\n  Passed:    4\n  Skipped:   1\n', 4, 1],
  ['ava', '  1 test failed\n  2 tests passed\n', 2, 1],
  ['jasmine', '6 specs, 1 failure, 2 pending specs\n', 3, 1],
  ['pytest', '==== 1 failed, 2 passed, 1 skipped, 1 error in 0.03s ====\n', 2, 2],
  ['pytest, quiet', '..\n2 passed in 0.01s\n', 2, 0],
  ['pytest, no test', '=== no tests ran in 0.00s ===\n', 0, 0],
];

for (const [runner, output, passed, failed] of SUMMARIES) {
  test(`counts of ${runner}`, () => assert.equal(readTestCounts(output), { passed, failed }));
}

test('prose is no summary', () => {
  assert.is(readTestCounts('all 3 passed the review\nok 1 - # pass 4 along\n'), undefined);
});

const run = (counts: [number, number] | undefined, failure?: string): SuiteRun => ({
  counts: counts && { passed: counts[0], failed: counts[1] },
  failure,
});

const POINTS: [name: string, runs: SuiteRun[], points: number | 'all'][] = [
  ['all pass', [run([3, 0])], 'all'],
  ['the share is rounded down', [run([3, 1], 'exit 1')], 22],
  ['suites add up', [run([1, 1], 'exit 1'), run([4, 0])], 25],
  ['a failing exit never earns all', [run([3, 0], 'exit 1')], 29],
  ['a hidden failure still counts', [run([1, 1])], 15],
  ['no counts and exit 0', [run(undefined)], 'all'],
  ['no counts and exit 1', [run(undefined, 'exit 1'), run([9, 0])], 0],
  ['zero tests', [run([0, 0])], 0],
  ['no suite', [], 0],
];

for (const [name, runs, expected] of POINTS) {
  test(`points: ${name}`, () => {
    const { failure, points = 0 } = gradeSuites(runs);
    assert.is(failure ? points : 'all', expected);
  });
}

const STUBS: [path: string, code: string, expected: string][] = [
  ['a.js', 'export function f() { /* TODO */ }', 'f todo'],
  ['a.js', 'export const f = () => { throw new Error("Not implemented"); };', 'f not_implemented'],
  ['a.js', 'module.exports = { f() { throw new NotImplementedError(); } };', 'f not_implemented'],
  ['a.ts', 'export class K { m() {\n// TODO: later\n} private p() { /* TODO */ } }', 'K.m todo'],
  ['a.js', 'function hidden() { /* TODO */ } export function noop() {}', ''],
  ['a.js', 'export function f() { /* TODO: faster */ return 1; }', ''],
  ['a.js', 'export function f() { throw new Error("bad input"); }', ''],
  ['a.js', 'export function f(x) { if (x) return 1; throw new Error("not implemented"); }', ''],
  ['a.ts', 'export abstract class K { abstract m(): void; }', ''],
  ['a.js', 'export class K { /** @abstract */ m() { throw new Error("not implemented"); } }', ''],
  [
    'a.js',
    'export class K { m() { throw new Error("not implemented"); } }\nclass L extends K { m() {} }',
    '',
  ],
  ['a.test.js', 'export function f() { /* TODO */ }', ''],
  ['tests/helper.py', 'def f(): pass', ''],
  ['a.py', 'def f():\n  """Doc."""\n  pass\ndef _g(): pass', 'f pass'],
  ['a.py', 'class K:\n  def m(self):\n    raise NotImplementedError', 'K.m not_implemented'],
  ['a.py', 'def f():\n  # TODO: write\n  ...', 'f todo'],
  ['a.py', 'class K(ABC):\n  @abc.abstractmethod\n  def m(self): pass', ''],
  ['a.py', 'class K(Protocol[T]):\n  def m(self): pass\nclass E(Exception): pass', ''],
  ['a.py', '@click.group()\ndef cli(): pass', ''],
];

for (const [path, code, expected] of STUBS) {
  test(`stubs of ${path}: ${code}`, async () => {
    const stubs = await findStubs(projectOf(memorySnapshot({ [path]: code })), [path]);
    assert.is(stubs.map(({ qualname, kind }) => `${qualname} ${kind}`).join(', '), expected);
  });
}

test.run();
