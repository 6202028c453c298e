import { mapLimited } from '../../model/collections.js';
import { stronglyConnected } from '../../model/graph.js';
import { lockfileOf, managerOf, usesModernYarn } from '../checkout/manager.js';
import { Package } from '../checkout/package.js';
import type { ReleaseCheck, ReleaseGroup } from '../release-context.js';
import { fail, pass, skip, unavailable, type Outcome } from '../result.js';
import { failureEvidence } from '../running/diagnostics.js';
import {
  IMPATIENT,
  inCopy,
  lacksNetwork,
  runCommand,
  type Finished,
} from '../running/run-command.js';

/** Members that others depend on come first, so that each build finds what it needs. */
function inBuildOrder(packages: Package[]): Package[] {
  const needs = (pkg: Package): Package[] =>
    packages.filter((other) => pkg.dependencies().some(({ name }) => name === other.name));
  return stronglyConnected(new Map(packages.map((pkg) => [pkg, needs(pkg)]))).flat();
}

export function outcomeOfRuns(runs: Finished[], success: string): Outcome {
  const failed = runs.filter(({ succeeded }) => !succeeded);
  const [first] = failed;
  if (!first) return pass(success);
  const place = first.folder && ` in ${first.folder}`;
  const others = failed.length > 1 ? `, and ${failed.length - 1} more failed` : '';
  const subject = first.ending === 'is not installed' ? first.command.split(' ')[0] : first.command;
  return fail(`\`${subject}\`${place} ${first.ending}${others}.`, failed.flatMap(failureEvidence));
}

function scriptCheck(...names: [string, ...string[]]): ReleaseCheck {
  const id = `run/${names[0]}`;
  const scriptOf = (pkg: Package): string | undefined => names.find((name) => pkg.hasScript(name));
  return {
    id,
    examines: `The ${names.map((name) => `\`${name}\``).join(' or ')} script succeeds.`,
    unmet: 'fail; no such script: skip',
    remedy: 'Run the command, and fix what it reports.',
    traits: ['runs'],
    async test(root, release) {
      const isAtRoot = release.packages.includes(root) && scriptOf(root) !== undefined;
      const owners = isAtRoot ? [root] : inBuildOrder(release.packages.filter(scriptOf));
      if (owners.length === 0) return skip(`There is no ${names[0]} script.`);
      const runs: Finished[] = [];
      for (const pkg of owners) {
        const command = [managerOf(pkg, release).name, 'run', scriptOf(pkg) ?? names[0]];
        runs.push(await runCommand({ id, command, folder: pkg.folder }, release));
      }
      return outcomeOfRuns(runs, `The ${names[0]} script succeeds.`);
    },
  };
}

const extra: ReleaseCheck = {
  id: 'run/extra',
  examines: 'Each of `release.commands` succeeds, such as a performance budget or a smoke test.',
  unmet: 'fail; none: skip',
  remedy: 'Run the command, and fix what it reports.',
  traits: ['runs'],
  async test(_root, release) {
    const { commands } = release.config.release;
    if (commands.length === 0) return skip('No commands are configured.');
    const runs = await mapLimited(commands, 1, (command) =>
      runCommand({ id: extra.id, command }, release),
    );
    return outcomeOfRuns(runs, 'Each configured command succeeds.');
  },
};

const install: ReleaseCheck = {
  id: 'run/install',
  examines: 'A frozen install succeeds in a temporary copy.',
  unmet: 'fail; no lockfile: skip; no network: unavailable',
  remedy: 'Install again, and commit the lockfile.',
  traits: ['runs', 'comprehensive'],
  async test(root, release) {
    const lockfile = lockfileOf(root, release);
    if (lockfile === undefined) return skip('There is no lockfile.');
    const { name } = managerOf(root, release);
    const flag = (await usesModernYarn(release)) ? '--immutable' : '--frozen-lockfile';
    const command = name === 'npm' ? ['npm', 'ci', '--no-audit'] : [name, 'install', flag];
    const run = await inCopy(release.disk, [...release.snapshot.paths, lockfile], (copy) =>
      runCommand({ id: install.id, command, root: copy, env: IMPATIENT }, release),
    );
    if (lacksNetwork(run)) return unavailable('the registry cannot be reached.', run.command);
    return outcomeOfRuns([run], 'A frozen install succeeds.');
  },
};

export const runGroup: ReleaseGroup = {
  title: 'Scripts',
  about:
    "Each script is run with the project's manager and `CI=true`: the root's or, where the root has none, each member's. The evidence is the command, the end of its output, and the places and tests that it names. After `script_timeout` seconds a script is ended with its children.",
  scope: 'root',
  checks: [
    scriptCheck('build'),
    scriptCheck('typecheck', 'type-check'),
    scriptCheck('test'),
    scriptCheck('lint'),
    extra,
    install,
  ],
};
