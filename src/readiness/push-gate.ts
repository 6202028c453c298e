import { resolveConfig } from '../config/load.js';
import { olderConfigsIn, withOlderConfigs } from '../config/older-tools.js';
import type { PushedTip } from '../gate/pre-push.js';
import { groupBy } from '../model/collections.js';
import type { Progress } from '../model/progress.js';
import type { Snapshot } from '../model/snapshot.js';
import { gitBytes } from '../repo/git-process.js';
import type { Repository } from '../repo/repository.js';
import type { ReadinessCheck } from './check.js';
import type { IgnoreTest, Origin } from './checkout/checkout.js';
import { Disk } from './checkout/disk.js';
import { loadCheckout } from './checkout/load.js';
import { preflightGroup } from './groups/preflight/group.js';
import { isProblem, worstFirst, type CheckResult, type Evidence } from './result.js';
import { PREFLIGHT_PLAN, runChecks } from './run-checks.js';

/** The files on which a fail of preflight can depend. */
const DECISIVE =
  /(?:^|\/)(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|pnpm-[\w-]+\.yaml|yarn\.lock|bun\.lockb?|\.npmrc|index\.html)$/;

/** What readiness has to say of a push: only warns and fails. A fail refuses it. */
export interface PushReadiness {
  checks: CheckResult[];
  notices: string[];
}

export interface PushOptions {
  configPath?: string;
  progress?: Progress;
}

const isOfMachine = (check: ReadinessCheck): boolean => check.traits?.includes('machine') ?? false;

async function problemsIn(origin: Origin, checks: ReadinessCheck[]): Promise<CheckResult[]> {
  const settings = origin.config.preflight;
  const checkout = await loadCheckout(origin, settings.workspaces ? 'members' : 'root');
  const group = { ...preflightGroup(settings), checks };
  const examined = await runChecks([group], checkout, PREFLIGHT_PLAN);
  return examined.map(({ result }) => result).filter(isProblem);
}

function decisiveContent(snapshot: Snapshot): string {
  const paths = snapshot.paths.filter((path) => DECISIVE.test(path));
  return paths.map((path) => `${path} ${snapshot.contentId(path)}`).join('\0');
}

/** A second dependency that drifts is new, though the check failed already. */
function keyOf({ id, package: folder }: CheckResult, { file, field }: Evidence): string {
  // A dependency keeps its identity when it moves to devDependencies.
  return [id, folder, file, field?.replace(/^\w*ependencies\./, '')].join('\0');
}

async function newFails(
  origin: Origin,
  boundary: Snapshot[],
  checks: ReadinessCheck[],
): Promise<CheckResult[]> {
  // Most pushes change no manifest or lockfile, and need not pay for parsing them.
  const content = decisiveContent(origin.snapshot);
  if (boundary.some((snapshot) => decisiveContent(snapshot) === content)) return [];
  const failsIn = async (snapshot: Snapshot): Promise<CheckResult[]> =>
    (await problemsIn({ ...origin, snapshot }, checks)).filter(({ status }) => status === 'fail');
  const fails = await failsIn(origin.snapshot);
  if (fails.length === 0) return [];

  const withManifest = boundary.filter((snapshot) => snapshot.has('package.json'));
  const older = (await Promise.all(withManifest.map(failsIn))).flat();
  const known = new Set(older.flatMap((old) => old.evidence.map((item) => keyOf(old, item))));
  return fails
    .map((each) => ({
      ...each,
      evidence: each.evidence.filter((item) => !known.has(keyOf(each, item))),
    }))
    .filter(({ evidence }) => evidence.length > 0);
}

async function preflightOfTip(repository: Repository, tip: PushedTip): Promise<CheckResult[]> {
  const { snapshot, boundary, configFile } = tip;
  const config = resolveConfig(withOlderConfigs(configFile, await olderConfigsIn(snapshot)));
  // What a commit holds reaches every clone, whatever .gitignore says.
  const ignored: IgnoreTest = async () => new Set();
  const origin = { snapshot, disk: new Disk(repository.root), isCommit: true, ignored, config };
  const { checks } = preflightGroup(config.preflight);
  const fails = await newFails(
    origin,
    boundary,
    checks.filter((check) => !isOfMachine(check)),
  );
  const isBare = repository.root === repository.gitDir;
  const ofMachine = isBare ? [] : await problemsIn(origin, checks.filter(isOfMachine));
  return [...fails, ...ofMachine.map((result) => ({ ...result, status: 'warn' as const }))];
}

async function releaseOfWorkTree(
  { root, head, gitDir }: Repository,
  tips: PushedTip[],
  options: PushOptions,
): Promise<PushReadiness> {
  if (root === gitDir || !new Disk(root).isFile('package.json')) {
    return { checks: [], notices: ['release was not run: the work tree has no package.json.'] };
  }
  const changes = await gitBytes(root, ['--no-optional-locks', 'status', '--porcelain']);
  const isTip = changes.length === 0 && tips.every(({ commit }) => commit === head);
  const { release } = await import('./release.js');
  const { report } = await release(root, { ...options, run: true, comprehensive: false });
  return {
    checks: report.checks.filter(isProblem),
    notices: isTip ? [] : ['release judged the work tree, which is not the pushed commit.'],
  };
}

/** The readiness step of a push, for the tips that have a package.json and have not turned it off. */
export async function judgeReadiness(
  repository: Repository,
  tips: PushedTip[],
  options: PushOptions,
): Promise<PushReadiness> {
  const byMode = groupBy(tips, ({ config }) => config.pre_push.readiness);
  const releaseTips = byMode.get('release');
  const { checks, notices }: PushReadiness = releaseTips
    ? await releaseOfWorkTree(repository, releaseTips, options)
    : { checks: [], notices: [] };
  for (const tip of byMode.get('preflight') ?? [])
    checks.push(...(await preflightOfTip(repository, tip)));
  const distinct = new Map(checks.map((check) => [JSON.stringify(check), check]));
  return { checks: [...distinct.values()].sort(worstFirst), notices };
}
