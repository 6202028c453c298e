import { count } from '../../model/words.js';
import type { ProgramResult } from '../../repo/run-program.js';
import type { Project } from '../../syntax/project.js';
import { asObject } from '../../syntax/packages/json.js';
import { manifestIn } from '../packages.js';
import { isTestFile } from '../roles.js';
import { AXES, type Grade } from './axes.js';
import type { Runner } from './runner.js';
import { addCounts, readTestCounts, type TestCounts } from './test-counts.js';

export interface TestGrade extends Grade {
  passRatio: number;
}

export interface SuiteRun {
  /** Undefined where the output has no summary. */
  counts: TestCounts | undefined;
  /** Why it failed, if it did. */
  failure: string | undefined;
}

const WEIGHT = AXES.tests_pass.weight;
const PYTEST_FOUND_NO_TEST = 5;

function nothingEarned(problem: string, fix: string): TestGrade {
  return { passRatio: 0, failure: { problem, fix } };
}

export function gradeSuites(runs: SuiteRun[]): TestGrade {
  const fix = 'Run the tests, and fix what fails.';
  const uncounted = runs.filter(({ counts }) => !counts);
  const crash = uncounted.find(({ failure }) => failure)?.failure;
  if (crash) return nothingEarned(crash, fix);

  const counted = addCounts(runs.flatMap(({ counts }) => counts ?? []));
  // A suite that passes without saying how many tests it has counts as one test.
  const passed = counted.passed + uncounted.length;
  const total = passed + counted.failed;
  const failure = runs.find((run) => run.failure)?.failure;
  if (total === 0) {
    const advice = 'Give package.json a test script that runs some tests, or add tests for pytest.';
    return nothingEarned(failure ?? 'No test ran.', advice);
  }
  const passRatio = passed / total;
  const problem = passed < total ? `${counted.failed} of ${count(total, 'test')} failed.` : failure;
  if (problem === undefined) return { passRatio };
  const points = Math.min(WEIGHT - 1, Math.floor((WEIGHT * passed) / total));
  return { passRatio, points, failure: { problem, fix } };
}

function suiteRun(name: string, result: ProgramResult, runner: Runner, isOk: boolean): SuiteRun {
  return {
    counts: result.timedOut ? undefined : readTestCounts(result.output),
    failure: isOk ? undefined : `${name} failed: ${runner.describeFailure(result)}.`,
  };
}

export async function gradeTests(
  project: Project,
  sources: readonly string[],
  runner: Runner,
): Promise<TestGrade> {
  const runs: SuiteRun[] = [];
  const skipped: string[] = [];
  if (asObject((await manifestIn(project, '')).scripts).test) {
    const result = await runner.run('npm', ['test', '--silent']);
    if (result.notFound) skipped.push('npm test was skipped: npm is not installed.');
    else runs.push(suiteRun('npm test', result, runner, result.exitCode === 0));
  }
  if (sources.some((path) => path.endsWith('.py') && isTestFile(path))) {
    const python = await runner.findPython('pytest');
    const options = ['-p', 'no:cacheprovider', '--verbosity=0', '--continue-on-collection-errors'];
    const result = python ? await runner.run(python, ['-m', 'pytest', ...options]) : undefined;
    const isOk = result?.exitCode === 0 || result?.exitCode === PYTEST_FOUND_NO_TEST;
    if (result) runs.push(suiteRun('pytest', result, runner, isOk));
    else skipped.push('The Python tests were skipped: pytest is not installed.');
  }
  return { ...gradeSuites(runs), skipped };
}
