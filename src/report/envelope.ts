import { keyOfFinding } from '../gate/known-findings.js';
import {
  isActive,
  type GateResult,
  type JudgedFinding,
  type SuppressionSource,
} from '../gate/result.js';
import { BUILD } from '../model/build.js';
import { compareText } from '../model/collections.js';
import type { CheckName, HandlerState, Location, Place } from '../model/finding.js';
import { compareFindings, comparePlaces } from '../model/finding.js';
import { shortHash } from '../model/hash.js';
import { SEVERITIES, type Severity } from '../model/severity.js';

export interface ReportedPlace {
  file_path: string;
  location: Location;
}

export interface ReportedFinding extends ReportedPlace {
  check: CheckName;
  rule_id: string;
  severity: Severity;
  /** Null outside webhooks, as `provider` is. */
  state: HandlerState | null;
  provider: string | null;
  /** It survives a move of the line, and differs for a second copy. */
  finding_id: string;
  message: string;
  fix: string;
  docs: string | null;
  redacted_snippet: string;
  related: ReportedPlace[];
  /** The commit that brought a secret in, for `pre-push` and `scan --history`. */
  commit?: string;
  suppressed: { source: SuppressionSource } | null;
}

export interface ReportedHandler extends ReportedPlace {
  route: string | null;
  framework: string;
  provider: string;
  state: HandlerState;
}

export interface ReportedSuppression {
  source: SuppressionSource;
  file_path: string;
  line: number | null;
  rule_id: string;
}

export type Counts = Record<Severity, number>;

/** The JSON report of `check`, `pre-push`, `scan` and `inventory`. */
export interface Envelope {
  schema_version: '1.0';
  engine: { version: string };
  rule_pack: { content_hash: string };
  scan: {
    counts: { active: Counts; suppressed: Counts };
    findings: ReportedFinding[];
    handlers: ReportedHandler[];
    skipped: { file_path: string; reason: string }[];
    parsed_files_count: number;
    parse_candidates_count: number;
    scanned_at: string;
  };
  suppressions: { applied: ReportedSuppression[]; stale: ReportedSuppression[] };
}

const placeOf = ({ path, location }: Place): ReportedPlace => ({ file_path: path, location });

function reportedFindings(findings: readonly JudgedFinding[]): ReportedFinding[] {
  const copies = new Map<string, number>();
  return findings.toSorted(compareFindings).map((finding) => {
    const key = keyOfFinding(finding);
    copies.set(key, (copies.get(key) ?? 0) + 1);
    return {
      ...placeOf(finding),
      check: finding.check,
      rule_id: finding.ruleId,
      severity: finding.severity,
      state: finding.state ?? null,
      provider: finding.provider ?? null,
      finding_id: `${finding.ruleId}@${shortHash(`${key} ${copies.get(key)}`)}`,
      message: finding.message,
      fix: finding.fix,
      docs: finding.docs ?? null,
      redacted_snippet: finding.excerpt ?? '',
      related: (finding.related ?? []).map(placeOf),
      ...(finding.commit && { commit: finding.commit }),
      suppressed: finding.suppressed && { source: finding.suppressed },
    };
  });
}

function countsOf(findings: readonly JudgedFinding[]): Counts {
  const counts = SEVERITIES.map((level) => [
    level,
    findings.filter(({ severity }) => severity === level).length,
  ]);
  return Object.fromEntries(counts) as Counts;
}

function appliedSuppressions(findings: readonly ReportedFinding[]): ReportedSuppression[] {
  return findings.flatMap(({ suppressed, file_path, location, rule_id }) =>
    suppressed ? [{ source: suppressed.source, file_path, line: location.line, rule_id }] : [],
  );
}

function withSortedKeys<T>(value: T): T {
  if (Array.isArray(value)) return value.map(withSortedKeys) as T;
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).sort(([left], [right]) => compareText(left, right));
  return Object.fromEntries(entries.map(([key, item]) => [key, withSortedKeys(item)])) as T;
}

export function envelopeOf(result: GateResult): Envelope {
  const findings = reportedFindings(result.findings);
  return withSortedKeys<Envelope>({
    schema_version: '1.0',
    engine: { version: BUILD.version },
    rule_pack: { content_hash: BUILD.rulesHash },
    scan: {
      counts: {
        active: countsOf(result.findings.filter(isActive)),
        suppressed: countsOf(result.findings.filter((finding) => !isActive(finding))),
      },
      findings,
      handlers: result.handlers.toSorted(comparePlaces).map((handler) => {
        const { route, framework, provider, state } = handler;
        return { ...placeOf(handler), route, framework, provider, state };
      }),
      skipped: result.skipped.map(({ path, reason }) => ({ file_path: path, reason })),
      parsed_files_count: result.parsedFiles,
      parse_candidates_count: result.parseCandidates,
      scanned_at: new Date().toISOString(),
    },
    suppressions: {
      applied: appliedSuppressions(findings),
      stale: result.stale.map(({ source, path, line, ruleId }) => ({
        source,
        file_path: path,
        line,
        rule_id: ruleId,
      })),
    },
  });
}
