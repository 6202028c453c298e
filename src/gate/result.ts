import type { Config } from '../config/schema.js';
import { EXIT, type ExitCode } from '../model/errors.js';
import type { Finding, Handler, Skipped } from '../model/finding.js';
import { isAtLeast } from '../model/severity.js';

export type SuppressionSource = 'inline' | 'ignorefile' | 'baseline' | 'parent';

export interface JudgedFinding extends Finding {
  suppressed: SuppressionSource | null;
  /** Its line, with secrets hidden. */
  excerpt?: string;
  /** The commit that brought it in, where commits are judged one by one. */
  commit?: string;
}

/** A comment or a baseline entry that suppresses nothing. */
export interface StaleSuppression {
  source: 'inline' | 'baseline';
  path: string;
  line: number | null;
  ruleId: string;
}

export interface Judgement {
  findings: JudgedFinding[];
  handlers: Handler[];
  skipped: Skipped[];
  stale: StaleSuppression[];
  files: number;
  parseCandidates: number;
  parsedFiles: number;
}

export type Mode = 'check' | 'pre-push' | 'scan' | 'history';

export interface GateResult extends Judgement {
  mode: Mode;
  config: Config;
  /** About the run itself, such as a config that CI will not see. */
  warnings: string[];
  /** Milliseconds for each stage. */
  timings: ReadonlyMap<string, number>;
  strictSuppressions: boolean;
}

export function mergeJudgements(parts: readonly Judgement[]): Judgement {
  const sum = (key: 'files' | 'parseCandidates' | 'parsedFiles'): number =>
    parts.reduce((total, part) => total + part[key], 0);
  return {
    findings: parts.flatMap((part) => part.findings),
    handlers: parts.flatMap((part) => part.handlers),
    skipped: parts.flatMap((part) => part.skipped),
    stale: parts.flatMap((part) => part.stale),
    files: sum('files'),
    parseCandidates: sum('parseCandidates'),
    parsedFiles: sum('parsedFiles'),
  };
}

export const isActive = (finding: JudgedFinding): boolean => finding.suppressed === null;

/** Notes and open questions never block, and so are never baselined. */
export function isFault({ severity, state }: Finding): boolean {
  return severity !== 'info' && state !== 'manual-review';
}

export function isBlocking(finding: JudgedFinding, config: Config): boolean {
  return isActive(finding) && isFault(finding) && isAtLeast(finding.severity, config.fail_on);
}

export function isBelowCoverageFloor(result: GateResult): boolean {
  const { mode, parsedFiles, parseCandidates, config } = result;
  return mode === 'scan' && parsedFiles / parseCandidates < config.parse_coverage_min;
}

export function exitCodeOf(result: GateResult): ExitCode {
  if (isBelowCoverageFloor(result)) return EXIT.coverage;
  if (result.strictSuppressions && result.stale.length > 0) return EXIT.findings;
  const isBlocked = result.findings.some((finding) => isBlocking(finding, result.config));
  return isBlocked ? EXIT.findings : EXIT.clean;
}
