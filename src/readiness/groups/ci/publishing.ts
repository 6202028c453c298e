import semver from 'semver';
import { joinPaths } from '../../../model/paths.js';
import { asTexts } from '../../../syntax/packages/json.js';
import { managerCallOf, programOf } from '../../automation/command-line.js';
import { publishCallOf, publishes } from '../../automation/publishing.js';
import type { Command } from '../../automation/trace.js';
import { permissionsOf, type Job, type Step } from '../../automation/workflows.js';
import { Disk } from '../../checkout/disk.js';
import { Document } from '../../checkout/document.js';
import { textMapOf, textOf, valueAt } from '../../checkout/values.js';
import {
  fail,
  info,
  pass,
  skip,
  warn,
  worstFirst,
  type Evidence,
  type Outcome,
} from '../../result.js';
import { workflowCheck } from './workflow.js';

/** The first npm that can log in through OIDC, and the first Node that ships with such an npm. */
const OIDC_NPM = '11.5.1';
const OIDC_NODE = 24;
const SECRET = /\bsecrets(?:\.|\[['"])([\w-]+)/g;
const ABOUT_REGISTRY = /npm|node_auth|yarn|registry|_auth/i;

const isPacking = ({ words }: Command): boolean =>
  /^(?:publint|attw|@arethetypeswrong\/cli)$/.test(programOf(words)) ||
  words[0] === 'pack' ||
  managerCallOf(words)?.verb === 'pack' ||
  (managerCallOf(words)?.verb === 'publish' && words.includes('--dry-run')) ||
  words.some((word, index) => /gatepost/.test(word) && words[index + 1] === 'release');

export const releaseWorkflow = workflowCheck({
  id: 'ci/release-workflow',
  examines:
    "A step publishes, with a manager's `publish`, Changesets, semantic-release or lerna. A dry run or a preview does not count.",
  unmet: 'warn',
  remedy: 'Publish from a workflow, so that each release comes from a tested commit.',
  traits: ['publishing'],
  test({ jobs }) {
    const job = jobs.find(({ steps }) => steps.some(publishes));
    if (job) return pass(`The job ${job.id} in ${job.workflow.path} publishes.`);
    return warn('No workflow publishes the package.', [{ file: '.github/workflows' }]);
  },
});

export const packCheck = workflowCheck({
  id: 'ci/pack-check',
  examines: 'CI runs a pack, publint or `gatepost release`.',
  unmet: 'info',
  remedy: 'Add a step that runs `gatepost release --no-run --no-write` or `npm pack --dry-run`.',
  traits: ['publishing'],
  test({ jobs }) {
    const checks = jobs.some(({ steps }) =>
      steps.some(({ trace }) => trace.commands.some(isPacking)),
    );
    return checks
      ? pass('CI examines the tarball.')
      : info('CI never examines the tarball.', [{ file: '.github/workflows' }]);
  },
});

/** The secrets that reach the registry's login. A token for GitHub's API or for a chat is not one. */
function registrySecrets({ workflow, source, steps }: Job): string[] {
  const tables = [
    workflow.fields.env,
    source.env,
    ...steps.flatMap((step) => [step.source.env, step.source.with]),
  ];
  const settings = [
    ...tables.flatMap((table) => [...textMapOf(table)].map((pair) => pair.join('='))),
    ...steps.flatMap((step) => textOf(step.source.run)?.split('\n') ?? []),
  ].filter((setting) => ABOUT_REGISTRY.test(setting));
  const ofActions = steps
    .filter(publishes)
    .flatMap((step) => asTexts(valueAt(step.source, 'with', 'token')));
  return [...settings, ...ofActions].flatMap((setting) => [
    ...[...setting.matchAll(SECRET)].map(([, name = '']) => name),
    ...(setting.includes('github.token') ? ['GITHUB_TOKEN'] : []),
  ]);
}

function nodeVersionsOf(steps: Step[], disk: Disk): string[] {
  const setUp = steps.findLast(({ uses }) => uses.startsWith('actions/setup-node@'))?.inputs;
  const files = setUp?.get('with.node-version-file') ?? [];
  return setUp?.get('with.node-version') ?? files.map((path) => disk.text(joinPaths(path)) ?? '');
}

function hasOldNpm(job: Job, disk: Disk): boolean {
  const usesNpm = ({ trace }: Step): boolean =>
    trace.commands.some((command) => publishCallOf(command)?.manager === 'npm');
  const steps = job.steps.slice(0, job.steps.findLastIndex(usesNpm) + 1);
  const isUpgraded = steps
    .flatMap(({ trace }) => trace.commands.flatMap(({ words }) => words))
    .flatMap((word) => /^npm@(.+)/.exec(word)?.[1] ?? [])
    .some(
      (range) => semver.validRange(range) === null || semver.intersects(range, `>=${OIDC_NPM}`),
    );
  const isLatest = steps.some(({ trace }) =>
    trace.commands.some(({ words }) => managerCallOf(words)?.operands.includes('npm')),
  );
  const isOld = (version: string): boolean =>
    Number(/^(?:nodejs |[v^~])?(\d+)/.exec(version.trim())?.[1]) < OIDC_NODE;
  return !isUpgraded && !isLatest && nodeVersionsOf(steps, disk).some(isOld);
}

function judgeLogin(job: Job, files: Document[], disk: Disk): Outcome {
  const at = (detail: string): Evidence[] => [job.workflow.at(['jobs', job.id], detail)];
  const secrets = registrySecrets(job);
  const stored = secrets.find((name) => name !== 'GITHUB_TOKEN');
  if (stored) return warn('A job publishes with a stored token.', at(`it uses secrets.${stored}`));
  if (secrets.length > 0) return pass("The job publishes with the run's own GITHUB_TOKEN.");
  const hasIdToken = permissionsOf(job, files).some(
    (granted) => granted === 'write-all' || valueAt(granted, 'id-token') === 'write',
  );
  if (!hasIdToken) {
    return fail(
      'A job publishes with no way to log in.',
      at('it has neither a token nor id-token: write'),
    );
  }
  if (!hasOldNpm(job, disk)) return pass('Publishing logs in through OIDC.');
  const remedy = `Use Node ${OIDC_NODE}, or run \`npm install --global npm@latest\` before publishing.`;
  return warn(
    `OIDC needs npm ${OIDC_NPM}, which this Node does not ship.`,
    at(`it runs Node below ${OIDC_NODE}`),
    remedy,
  );
}

export const trustedPublishing = workflowCheck({
  id: 'ci/trusted-publishing',
  examines:
    'Each job that publishes has `id-token: write` in force and no stored token. `--provenance` is neither needed nor proof.',
  unmet:
    'a stored token other than GITHUB_TOKEN: warn; neither token nor `id-token`: fail; `npm publish` on Node below 24 with no upgrade to npm 11.5.1: warn; no such job: skip',
  remedy:
    'Register the workflow as a trusted publisher on npm, give the job `id-token: write`, and delete any stored token.',
  traits: ['publishing'],
  test({ files, jobs }, { disk }) {
    const outcomes = jobs
      .filter(({ steps }) => steps.some(publishes))
      .map((job) => judgeLogin(job, files, disk))
      .sort(worstFirst);
    const [worst] = outcomes;
    return worst
      ? { ...worst, evidence: outcomes.flatMap(({ evidence }) => evidence) }
      : skip('No job publishes.');
  },
});
