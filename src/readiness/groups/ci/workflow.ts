import { joinPaths } from '../../../model/paths.js';
import { count } from '../../../model/words.js';
import { asObject } from '../../../syntax/packages/json.js';
import { managerCallOf } from '../../automation/command-line.js';
import type { Command } from '../../automation/trace.js';
import {
  permissionsOf,
  workflowsOf,
  type Job,
  type Workflows,
} from '../../automation/workflows.js';
import { allPackages, readDocument } from '../../checkout/checkout.js';
import { Document } from '../../checkout/document.js';
import { lockfileOf, managerOf, usesModernYarn } from '../../checkout/manager.js';
import { Package } from '../../checkout/package.js';
import type { Release, ReleaseCheck } from '../../release-context.js';
import { fail, pass, skip, warn, type Outcome } from '../../result.js';

const OTHER_SERVICES =
  /^(?:\.gitlab-ci\.ya?ml|\.circleci\/config\.ya?ml|\.?azure-pipelines(?:[./][^/]*)?\.ya?ml|\.travis\.ya?ml|\.buildkite\/[^/]+\.ya?ml|buildkite\.ya?ml|Jenkinsfile)$/;
const FROZEN_INSTALL = {
  npm: 'npm ci',
  pnpm: 'corepack enable && pnpm install',
  yarn: 'corepack enable && yarn install --frozen-lockfile',
  bun: 'npm install --global bun && bun install --frozen-lockfile',
};

/** Makes a check that reads the GitHub workflows, and skips where there is none. */
export function workflowCheck(
  check: Omit<ReleaseCheck, 'test'> & {
    test(workflows: Workflows, release: Release): Outcome | Promise<Outcome>;
  },
): ReleaseCheck {
  return {
    ...check,
    async test(_root, release) {
      const workflows = await workflowsOf(release);
      if (workflows.files.length === 0) return skip('There is no GitHub workflow to read.');
      return check.test(workflows, release);
    },
  };
}

function starterWorkflow(root: Package, release: Release): string {
  const { name } = managerOf(root, release);
  const scripts = ['build', 'typecheck', 'lint', 'test'].filter((script) => root.hasScript(script));
  const install = lockfileOf(root, release) ? FROZEN_INSTALL[name] : `${name} install`;
  return [
    'name: CI',
    'on: [push, pull_request]',
    'permissions:',
    '  contents: read',
    'jobs:',
    '  check:',
    '    runs-on: ubuntu-latest',
    '    steps:',
    '      - uses: actions/checkout@v4',
    '      - uses: actions/setup-node@v4',
    '        with:',
    '          node-version: lts/*',
    ...[install, ...scripts.map((script) => `${name} run ${script}`)].map(
      (run) => `      - run: ${run}`,
    ),
  ].join('\n');
}

export const workflow: ReleaseCheck = {
  id: 'ci/workflow',
  examines:
    'There is a GitHub workflow, or a GitLab, CircleCI, Azure, Travis, Buildkite or Jenkins config, and each of them parses.',
  unmet: 'fail, with a starter workflow to review',
  remedy: 'Review the starter workflow in the evidence, and save it under that name.',
  async test(root, release) {
    const { files, faults } = await workflowsOf(release);
    const others = release.snapshot.paths.filter((path) => OTHER_SERVICES.test(path));
    const parsed = await Promise.all(
      others.filter((path) => path !== 'Jenkinsfile').map((path) => readDocument(release, path)),
    );
    const broken = [...faults, ...parsed.flatMap(({ fault }) => fault ?? [])];
    if (broken.length > 0) return fail('A CI file does not parse.', broken, 'Correct that line.');
    if (files.length > 0)
      return pass(`${count(files.length, 'GitHub workflow parses', 'GitHub workflows parse')}.`);
    if (others.length > 0) return pass(`CI is set up in ${others[0]}.`);
    const starter = { file: '.github/workflows/ci.yml', detail: starterWorkflow(root, release) };
    return fail('There is no CI workflow.', [starter]);
  },
};

function isUnfrozen({ words }: Command, isModernYarn: boolean): boolean {
  const call = managerCallOf(words);
  if (call?.verb !== 'install' || call.operands.length > 0) return false;
  const has = (flag: RegExp): boolean => call.flags.some((each) => flag.test(each));
  if (has(/^(?:-g|--global|--(?:package-lock|lockfile)-only|--dry-run)$/)) return false;
  if (has(/^--(?:no-(?:frozen-lockfile|immutable)|(?:frozen-lockfile|immutable)=false)$/))
    return true;
  if (call.manager === 'npm') return true;
  if (call.manager === 'pnpm' || (call.manager === 'yarn' && isModernYarn)) return false;
  return !has(/^--(?:frozen-lockfile|immutable)(?:=true)?$/);
}

export const frozenInstall = workflowCheck({
  id: 'ci/frozen-install',
  examines:
    'With a lockfile, each install is frozen: `npm ci` or `--frozen-lockfile`, as pnpm and Yarn 2+ are by default. Installing a named tool is fine.',
  unmet: 'warn; no lockfile: skip',
  remedy: 'Install with `npm ci` or --frozen-lockfile, so that CI tests what is locked.',
  async test({ jobs }, release) {
    const path = lockfileOf(release.root, release);
    if (!path || !release.snapshot.has(path)) return skip('There is no lockfile.');
    const isModernYarn = await usesModernYarn(release);
    const isLocked = ({ folder }: Command): boolean =>
      allPackages(release).some((pkg) => pkg.folder === folder && pkg.role !== 'undeclared') ||
      release.snapshot.has(joinPaths(folder, path));
    const loose = jobs
      .flatMap(({ steps }) => steps)
      .flatMap(({ place, trace }) =>
        trace.commands
          .filter((command) => isLocked(command) && isUnfrozen(command, isModernYarn))
          .map(({ words }) => ({ ...place, command: words.join(' ') })),
      );
    return loose.length > 0
      ? warn('An install in CI can depart from the lockfile.', loose)
      : pass('Installs in CI are frozen.');
  },
});

const grantsWrite = (permissions: unknown): boolean =>
  Object.values(asObject(permissions)).includes('write');

export const permissions = workflowCheck({
  id: 'ci/permissions',
  examines:
    "Each job has `permissions`, its own or its workflow's. `{}` and `read-all` count, and a job may ask to write.",
  unmet: '`write-all`: fail; none, or a write granted to several jobs at once: warn',
  remedy:
    'Give the workflow `permissions: { contents: read }`, and grant a write only to the job that needs it.',
  test({ files, jobs }) {
    const writeAll = [
      ...files
        .filter(({ fields }) => fields.permissions === 'write-all')
        .map((file) => file.at(['permissions'])),
      ...jobs
        .filter(({ source }) => source.permissions === 'write-all')
        .map((job) => job.workflow.at(['jobs', job.id, 'permissions'])),
    ];
    if (writeAll.length > 0) return fail('A workflow asks for write-all.', writeAll);
    const unstated = jobs
      .filter((job) => permissionsOf(job, files).length === 0)
      .map((job) => job.workflow.at(['jobs', job.id], 'no permissions are stated'));
    const heirsOf = (file: Document): Job[] =>
      jobs.filter((job) => job.workflow === file && job.source.permissions === undefined);
    const broad = files
      .filter((file) => grantsWrite(file.fields.permissions) && heirsOf(file).length > 1)
      .map((file) => file.at(['permissions'], `${heirsOf(file).length} jobs may write`));
    if (unstated.length + broad.length === 0) return pass('Each job has stated permissions.');
    return warn('Some jobs may have more permissions than they need.', [...unstated, ...broad]);
  },
});
