// Runs the scan step of action.yml as GitHub's runner would.
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parse } from 'yaml';
import { leak } from './support/hooks.js';
import { PROJECT, repository, Sandbox } from './support/sandbox.js';

interface Step {
  id?: string;
  run?: string;
  env?: Record<string, string>;
}

const action = parse(fs.readFileSync(path.join(PROJECT, 'action.yml'), 'utf8'));
const steps: Step[] = action.runs.steps;

function runScanStep(workspace: Sandbox, inputs: Record<string, string> = {}) {
  const runner = new Sandbox().write({ output: '' });
  const { run = '', env = {} } = steps.find(({ id }) => id === 'scan') ?? {};
  for (const [variable, expression] of Object.entries(env)) {
    const input = /inputs\.([\w-]+)/.exec(expression)?.[1] ?? '';
    workspace.env[variable] = inputs[input] ?? action.inputs[input].default;
  }
  workspace.env.GITHUB_ACTIONS = 'true';
  workspace.env.GITHUB_ACTION_PATH = PROJECT;
  workspace.env.GITHUB_OUTPUT = runner.path('output');
  workspace.env.RUNNER_TEMP = runner.dir;
  const result = workspace.run('bash', ['-eo', 'pipefail', '-c', run]);
  const outputs = runner
    .read('output')
    .split('\n')
    .map((line) => line.split('='));
  return { ...result, outputs: Object.fromEntries(outputs) };
}

function filesInSarif(file: string): string[] {
  const { results } = JSON.parse(fs.readFileSync(file, 'utf8')).runs[0];
  return results.map(
    (result: { locations: { physicalLocation: { artifactLocation: { uri: string } } }[] }) =>
      decodeURIComponent(result.locations[0]?.physicalLocation.artifactLocation.uri ?? ''),
  );
}

test('no script has an expression in it', () => {
  for (const { run = '' } of steps) assert.not.match(run, '${{');
});

test('a finding leaves the step running, with an annotation and a report to upload', () => {
  const folder = '-a $(touch b)';
  const workspace = repository({ [`${folder}/leak.js`]: leak(), 'other.js': leak() });
  const { status, stdout, outputs } = runScanStep(workspace, { path: folder });
  assert.is(status, 0);
  assert.is(outputs['exit-code'], '1');
  // GitHub looks for both from the top of the repository.
  assert.match(stdout, `::error file=${folder}/leak.js`);
  assert.equal(filesInSarif(outputs['sarif-file']), [`${folder}/leak.js`]);
  assert.not.ok(workspace.exists('b'));
});

test("diff-only compares with the pull request's base", () => {
  const workspace = repository({ 'old.js': leak() });
  workspace.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
  workspace.commit({ 'clean.js': '' }).env.GITHUB_BASE_REF = 'main';
  assert.is(runScanStep(workspace, { 'diff-only': 'true' }).outputs['exit-code'], '0');
});

test('a bad input is exit 3, with nothing to upload', () => {
  const { outputs } = runScanStep(repository(), { 'fail-on': 'severe' });
  assert.equal([outputs['exit-code'], outputs['sarif-file']], ['3', undefined]);
  assert.is(runScanStep(repository(), { 'diff-only': 'yes' }).status, 3);
});

test.run();
