import { count } from '../model/words.js';
import type { Snapshot } from '../model/snapshot.js';
import { blobSnapshot } from '../repo/blob-snapshot.js';
import {
  streamChanges,
  type Commit,
  type CommitChanges,
  type Subtree,
} from '../repo/commit-changes.js';
import { differenceOf, listSide } from '../repo/raw-diff.js';
import { Analysis } from './analysis.js';
import { limitedTo, type Engine } from './engine.js';
import { judgeInFull, present } from './judge.js';
import { keyOfFinding } from './known-findings.js';
import { plainParent } from './parent.js';
import { NO_POLICY, type Policy } from './policy.js';
import { isActive, mergeJudgements, type JudgedFinding, type Judgement } from './result.js';

/** Commits under way at once, so that git unpacks the next while this one is searched. */
const COMMITS_AT_ONCE = 16;

export interface CommitRange extends Subtree {
  commits: readonly Commit[];
  /** The newest state, whose comments and baseline speak for the commits before it. */
  tip: Snapshot;
}

/** A secret depends on its file alone, so a commit and its parents need only the changed files. */
async function judgeCommit(
  engine: Engine,
  policy: Policy,
  range: Subtree,
  commit: CommitChanges,
): Promise<Judgement> {
  const sideOf = (changes: CommitChanges['changes'][number], side: 'before' | 'after'): Snapshot =>
    blobSnapshot(range.repository, listSide(changes, side), engine.config.max_file_size);
  const analysis = new Analysis(engine, sideOf(commit.changes[0] ?? [], 'after'));
  const parents = commit.changes.map((changes) =>
    plainParent(engine, sideOf(changes, 'before'), differenceOf(changes)),
  );
  const judgement = await judgeInFull(analysis, { policy, parents, countsCoverage: false });
  const findings = judgement.findings
    .filter(({ suppressed }) => suppressed !== 'parent')
    .map((finding) => ({ ...finding, commit: commit.id }));
  const { skipped, files } = judgement;
  return present(analysis, { ...mergeJudgements([]), findings, skipped, files });
}

/** A false alarm that a later commit marked with a comment need not be rewritten out of history. */
async function excuseAtTip(
  engine: Engine,
  tip: Snapshot,
  findings: JudgedFinding[],
): Promise<void> {
  const paths = [...new Set(findings.map(({ path }) => path))].filter((path) => tip.has(path));
  const analysis = new Analysis(engine, tip);
  const parents = [plainParent(engine, tip, { added: [], modified: [], removed: [] })];
  const policy = NO_POLICY;
  const atTip = await judgeInFull(analysis, {
    policy,
    parents,
    named: paths,
    countsCoverage: false,
  });
  const excused = new Set(atTip.findings.filter((found) => !isActive(found)).map(keyOfFinding));
  for (const found of atTip.findings.filter(isActive)) excused.delete(keyOfFinding(found));
  for (const finding of findings)
    if (excused.has(keyOfFinding(finding))) finding.suppressed = 'inline';
}

/** The baseline knows a secret by the path that it had later. */
function excuseRenamed({ baseline }: Policy, tip: Snapshot, findings: JudgedFinding[]): void {
  const accepted = new Set(baseline.map(({ value }) => value));
  for (const finding of findings) {
    if (!tip.has(finding.path) && accepted.has(finding.identity.value))
      finding.suppressed ??= 'baseline';
  }
}

/** The first report of a secret in a file stands for the later ones, as on another branch. */
function firstOfEach(findings: readonly JudgedFinding[]): JudgedFinding[] {
  const firstCommits = new Map<string, string | undefined>();
  return findings.filter((finding) => {
    const key = `${keyOfFinding(finding)} ${finding.suppressed}`;
    if (!firstCommits.has(key)) firstCommits.set(key, finding.commit);
    return firstCommits.get(key) === finding.commit;
  });
}

/** Judges the secrets of each commit against all its parents. */
export async function judgeCommits(
  fullEngine: Engine,
  policy: Policy,
  range: CommitRange,
): Promise<Judgement> {
  const { progress } = fullEngine.options;
  const quiet = { ...fullEngine, options: { ...fullEngine.options, progress: undefined } };
  const engine = limitedTo(quiet, ['secrets']);
  if (engine.checks.length === 0) return mergeJudgements([]);
  const underWay: Promise<Judgement>[] = [];
  const judged: Judgement[] = [];
  for await (const commit of streamChanges(range, range.commits)) {
    const judgement = judgeCommit(engine, policy, range, commit);
    judgement.catch(() => undefined);
    underWay.push(judgement);
    if (underWay.length >= COMMITS_AT_ONCE)
      judged.push(...(await Promise.all(underWay.splice(0, 1))));
    progress?.(`Searching ${count(range.commits.length, 'commit')}: ${judged.length} done`);
  }
  const merged = mergeJudgements([...judged, ...(await Promise.all(underWay))]);
  const findings = firstOfEach(merged.findings);
  const open = findings.filter(isActive);
  if (open.length > 0) await excuseAtTip(engine, range.tip, open);
  excuseRenamed(policy, range.tip, open);
  return { ...merged, findings };
}
