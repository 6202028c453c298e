/** Worst first. */
export const STATUSES = ['fail', 'warn', 'info', 'pass', 'skip'] as const;

export type Status = (typeof STATUSES)[number];

export interface Evidence {
  file: string;
  line?: number;
  field?: string;
  command?: string;
  detail?: string;
}

/** What a check's test says. */
export interface Outcome {
  status: Status;
  message: string;
  evidence: Evidence[];
  /** Replaces the check's usual remedy. */
  remedy?: string;
  /** The check applies, but could not be carried out. */
  unavailable?: true;
}

/** One check's outcome for one package, as it is reported. Secrets in it are masked. */
export interface CheckResult {
  id: string;
  status: Status;
  message: string;
  /** The package's folder. The root is `.`. */
  package: string;
  evidence: Evidence[];
  fix: { text: string; auto: boolean } | null;
  unavailable?: true;
}

export type Verdict = 'Ready' | 'Ready with warnings' | 'Not ready';

export type Summary = Record<Status, number>;

export interface ReadinessReport {
  verdict: Verdict;
  summary: Summary;
  checks: CheckResult[];
}

export function pass(message: string): Outcome {
  return { status: 'pass', message, evidence: [] };
}

export function skip(reason: string): Outcome {
  return { status: 'skip', message: reason, evidence: [] };
}

export function info(message: string, evidence: Evidence[] = []): Outcome {
  return { status: 'info', message, evidence };
}

export function warn(message: string, evidence: Evidence[], remedy?: string): Outcome {
  return { status: 'warn', message, evidence, remedy };
}

export function fail(message: string, evidence: Evidence[], remedy?: string): Outcome {
  return { status: 'fail', message, evidence, remedy };
}

export function unavailable(reason: string, command: string): Outcome {
  return {
    status: 'skip',
    message: `Unavailable: ${reason}`,
    evidence: [{ file: 'package.json', command }],
    remedy: `Try it by hand: ${command}`,
    unavailable: true,
  };
}

export function isProblem({ status }: { status: Status }): boolean {
  return status === 'fail' || status === 'warn';
}

export function worstFirst(left: { status: Status }, right: { status: Status }): number {
  return STATUSES.indexOf(left.status) - STATUSES.indexOf(right.status);
}

export function groupOf(id: string): string {
  return id.slice(0, id.indexOf('/'));
}

export function summarize(checks: readonly CheckResult[]): Summary {
  const summary = { pass: 0, info: 0, warn: 0, fail: 0, skip: 0 };
  for (const { status } of checks) summary[status]++;
  return summary;
}

export function reportOf(checks: CheckResult[]): ReadinessReport {
  const summary = summarize(checks);
  if (summary.fail > 0) return { verdict: 'Not ready', summary, checks };
  return { verdict: summary.warn > 0 ? 'Ready with warnings' : 'Ready', summary, checks };
}
