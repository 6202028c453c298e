import type { Outcome } from '../checks/check.js';
import { compareFindings, comparePlaces, type Handler } from '../model/finding.js';
import type { Analysis } from './analysis.js';
import { coverageOf, scriptAttempts } from './coverage.js';
import { dropEchoed } from './echoes.js';
import { timed, type Engine } from './engine.js';
import { factKindsOf } from './extract.js';
import { suppressInline } from './inline-suppression.js';
import { KnownFindings } from './known-findings.js';
import type { Parent } from './parent.js';
import type { Policy } from './policy.js';
import { isActive, isFault, type JudgedFinding, type Judgement } from './result.js';
import type { StaleSuppression, SuppressionSource } from './result.js';
import { SYNTAX } from './syntax-fact.js';
import { changedWorkload, wholeWorkload, type Workload } from './workload.js';

export interface Trial {
  policy: Policy;
  /** With none, every finding is new. */
  parents?: readonly Parent[];
  /** Unchanged files that are judged too, against the baseline alone. */
  named?: readonly string[];
  /** False spares the parse whose only use is to say that a file does not parse. */
  countsCoverage?: boolean;
}

/** A judgement before echoes are dropped, with the baseline as the run left it. */
export interface FullJudgement extends Judgement {
  baseline: KnownFindings;
}

export function isInScope(
  { isReported, config }: Engine,
  item: Pick<Handler, 'path'> & { provider?: string },
): boolean {
  const { providers } = config.webhooks;
  const hasProvider = providers.length === 0 || !item.provider || providers.includes(item.provider);
  return hasProvider && isReported(item.path);
}

async function examineAll(
  analysis: Analysis,
  workload: Workload,
  trial: Trial,
): Promise<Required<Outcome>> {
  const { engine, view } = analysis;
  const { countsCoverage = true } = trial;
  const kinds = factKindsOf(engine.checks).filter((kind) => countsCoverage || kind !== SYNTAX);
  await timed(engine, 'reading', () => view.facts.prefetch(kinds, workload.files));
  const outcomes: Required<Outcome>[] = [];
  for (const check of engine.checks) {
    const examine = async (): Promise<Required<Outcome>> =>
      analysis.examine(check, await workload.subjectsOf(check));
    outcomes.push(await timed(engine, check.name, examine));
  }
  const scripts = countsCoverage ? await scriptAttempts(analysis, workload.files) : [];
  return {
    findings: outcomes.flatMap((outcome) => outcome.findings),
    handlers: outcomes.flatMap((outcome) => outcome.handlers),
    parsed: [...scripts, ...outcomes.flatMap((outcome) => outcome.parsed)],
  };
}

function mark(findings: readonly JudgedFinding[], source: SuppressionSource): void {
  for (const finding of findings) finding.suppressed ??= source;
}

async function markOld(
  analysis: Analysis,
  findings: JudgedFinding[],
  trial: Trial,
): Promise<KnownFindings> {
  const { policy, parents = [], named = [] } = trial;
  mark(
    findings.filter(({ path }) => policy.isIgnored(path)),
    'ignorefile',
  );
  const baseline = new KnownFindings(policy.baseline);
  const openFaults = (): JudgedFinding[] => findings.filter(isActive).filter(isFault);
  mark(baseline.cover(openFaults()), 'baseline');

  const isNamed = new Set(named);
  const comparable = findings.filter(({ path }) => !isNamed.has(path));
  for (const parent of comparable.some(isActive) ? parents : []) {
    const { findingsInParent } = await import('./old-findings.js');
    mark(await findingsInParent(analysis, parent, comparable), 'parent');
  }
  // Where a parent has spoken, an entry under a former path could only excuse a second copy.
  const unmatched = openFaults().filter(({ path }) => parents.length === 0 || isNamed.has(path));
  if (policy.baseline.length > 0 && unmatched.length > 0) {
    const { followBaseline } = await import('./baseline-renames.js');
    const formerPaths = await followBaseline(
      analysis.snapshot,
      policy,
      baseline.unused(),
      unmatched,
    );
    mark(baseline.coverRenamed(unmatched, formerPaths), 'baseline');
  }
  return baseline;
}

/** Finds what the snapshot has, and marks what is suppressed or old. */
export async function judgeInFull(analysis: Analysis, trial: Trial): Promise<FullJudgement> {
  const { engine } = analysis;
  const { policy, parents = [], named = [] } = trial;
  const workload =
    parents.length > 0 ? changedWorkload(analysis, parents, named) : wholeWorkload(analysis);
  const outcome = await examineAll(analysis, workload, trial);
  const found = outcome.findings
    .map((finding): JudgedFinding => ({ ...finding, suppressed: null }))
    .sort(compareFindings);
  const unusedComments = await suppressInline(analysis, found, workload.files);
  const findings = found.filter((finding) => isInScope(engine, finding));
  const baseline = await timed(engine, 'old or new', () => markOld(analysis, findings, trial));

  const counts = (path: string): boolean => engine.isReported(path) && !policy.isIgnored(path);
  const coverage = coverageOf(analysis, outcome.parsed, counts);
  const skipped = new Set(coverage.skipped.map(({ path }) => path));
  const isCertain = ({ path }: StaleSuppression): boolean => counts(path) && !skipped.has(path);
  return {
    ...coverage,
    findings,
    handlers: outcome.handlers.filter((handler) => isInScope(engine, handler)).sort(comparePlaces),
    stale: unusedComments.filter(isCertain),
    files: workload.files.length,
    baseline,
  };
}

/** Makes a judgement fit to report: one finding for one secret, each with its excerpt. */
export async function present(analysis: Analysis, judgement: Judgement): Promise<Judgement> {
  const { excerpts } = analysis.engine.options;
  const findings = dropEchoed(judgement.findings);
  const isShown = (finding: JudgedFinding): boolean => isActive(finding) && isFault(finding);
  const wanted = excerpts === 'all' ? findings : findings.filter(isShown);
  if (excerpts && wanted.length > 0) {
    const { addExcerpts } = await import('./excerpts.js');
    await addExcerpts(analysis, wanted, judgement.findings);
  }
  return { ...judgement, findings };
}

export async function judge(analysis: Analysis, trial: Trial): Promise<Judgement> {
  return present(analysis, await judgeInFull(analysis, trial));
}
