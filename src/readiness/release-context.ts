import type { GateResult, JudgedFinding } from '../gate/result.js';
import { runScan } from '../gate/scan.js';
import { nameOf } from '../model/paths.js';
import { gitFields } from '../repo/git-process.js';
import type { Project } from '../syntax/project.js';
import { projectOf } from '../syntax/snapshot-view.js';
import type { Group, ReadinessCheck } from './check.js';
import type { WorkTreeCheckout } from './checkout/open.js';
import { Package } from './checkout/package.js';
import type { Evidence } from './result.js';
import { shared } from './shared-work.js';

export const REPORT_NAME = 'release-readiness-report.md';
export const STATE_FOLDER = '.gatepost';

/** A command that a check has run. */
export interface CommandRun {
  /** The check that ran it. */
  id: string;
  command: string;
  folder: string;
  succeeded: boolean;
  /** With secrets masked. */
  output: string;
}

/** What the checks of `release` see. */
export interface Release extends WorkTreeCheckout {
  /** False under `--no-run`. */
  mayRun: boolean;
  commands: CommandRun[];
}

export type ReleaseCheck = ReadinessCheck<Release>;
export type ReleaseGroup = Group<Release>;

/** The report and the state that `release` writes are never findings. */
export function isOwnOutput(path: string): boolean {
  return nameOf(path) === REPORT_NAME || path.split('/').includes(STATE_FOLDER);
}

/** One scan serves every check that asks about secrets, tiers or webhooks. */
export const scanOf = shared(async ({ disk, configPath }: Release): Promise<GateResult> => {
  const result = await runScan(disk.root, { configPath });
  return { ...result, findings: result.findings.filter(({ path }) => !isOwnOutput(path)) };
});

export function findingEvidence({ path, location, ruleId, message }: JudgedFinding): Evidence {
  return { file: path, line: location.line, detail: `${ruleId}: ${message}` };
}

/** Outside a repository, nothing is tracked. */
export const trackedFiles = shared(async ({ repository, disk }: Release): Promise<Set<string>> => {
  return new Set(repository ? await gitFields(disk.root, ['ls-files', '-z']) : []);
});

/** The work tree as the import resolver sees it. */
export const sourcesOf = shared(({ snapshot }: Release): Project => projectOf(snapshot));

export function publishedPackages({ packages }: Release): Package[] {
  return packages.filter(({ isPublishable }) => isPublishable);
}

/** A baseline only puts a finding off. A comment or the ignore file says that it is none. */
export function isUnexcused({ suppressed }: JudgedFinding): boolean {
  return suppressed === null || suppressed === 'baseline';
}
