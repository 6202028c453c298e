// The public API. Nothing here prints or exits: a failure rejects with a GatepostError.
import type { GateOptions } from './gate/options.js';
import type { ReadinessReport } from './readiness/result.js';
import { envelopeOf, type Envelope } from './report/envelope.js';

export type { GateOptions } from './gate/options.js';
export type { CheckName, HandlerState, Location } from './model/finding.js';
export type { Severity } from './model/severity.js';
export type { CheckResult, Evidence, ReadinessReport } from './readiness/result.js';
export type { Envelope, ReportedFinding, ReportedHandler } from './report/envelope.js';
export { EngineError, GatepostError, UsageError } from './model/errors.js';

export interface ScanOptions extends GateOptions {
  /** Mark as old whatever the merge base with `diffBase` has. */
  diffOnly?: boolean;
  diffBase?: string;
  /** Search every commit for secrets, in place of the work tree. */
  history?: boolean;
}

export interface CheckOptions extends GateOptions {
  /** Files to judge even if they are not staged, relative to `dir`. */
  files?: string[];
}

/** Runs every check on the work tree in `dir`, as `gatepost scan --format json` does. */
export async function scan(dir = '.', options: ScanOptions = {}): Promise<Envelope> {
  const { runScan } = await import('./gate/scan.js');
  return envelopeOf(await runScan(dir, { ...options, excerpts: 'all' }));
}

/** Judges the index of the repository around `dir`, as `gatepost check --format json` does. */
export async function check(dir = '.', options: CheckOptions = {}): Promise<Envelope> {
  const { requireFolder } = await import('./repo/disk-paths.js');
  const { readStaged } = await import('./repo/staged.js');
  const { runCheck } = await import('./gate/check.js');
  const cwd = requireFolder(dir);
  return envelopeOf(await runCheck(await readStaged(cwd), { ...options, cwd, excerpts: 'all' }));
}

export interface PreflightOptions {
  /** Check the members of a workspace too. By default the config decides. */
  workspaces?: boolean;
  /** Accepted for callers of repo-preflight. The result is the same with or without it. */
  json?: boolean;
  configPath?: string;
}

/** Whether the repository in `dir` is ready to work in, as `gatepost preflight --json` says. */
export async function runPreflight(
  dir = '.',
  options: PreflightOptions = {},
): Promise<ReadinessReport & { exitCode: number }> {
  const { preflight } = await import('./readiness/preflight.js');
  const { exitCodeOfReport } = await import('./readiness/inspection.js');
  const { report } = await preflight(dir, options);
  return { ...report, exitCode: exitCodeOfReport(report) };
}
