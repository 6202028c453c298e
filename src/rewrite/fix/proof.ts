// Scans the repaired files again: each finding must be gone, and none may be new.
import type { Outcome } from '../../checks/check.js';
import { Analysis } from '../../gate/analysis.js';
import { entriesOf, keyOfFinding, KnownFindings } from '../../gate/known-findings.js';
import { groupBy } from '../../model/collections.js';
import type { Finding } from '../../model/finding.js';
import { withEdits } from '../../model/memory-snapshot.js';
import { isScript } from '../../syntax/languages.js';
import { SourceFile } from '../../syntax/source-file.js';
import { countStrayUses } from './javascript/scopes.js';
import { openScript } from './javascript/script.js';
import { decline, Declined, sourceAt } from './repair.js';
import { openTree } from './tree.js';

export type Contents = ReadonlyMap<string, Uint8Array>;

/** What every check says about these files, whether it is suppressed or not. */
async function outcomeIn(
  analysis: Analysis,
  paths: Contents,
): Promise<Required<Omit<Outcome, 'parsed'>>> {
  const outcomes: Required<Outcome>[] = [];
  for (const check of analysis.engine.checks) {
    const subjects = await analysis.subjectsFor(check, (path) => paths.has(path));
    outcomes.push(await analysis.examine(check, subjects));
  }
  const findings = outcomes.flatMap((outcome) => outcome.findings);
  return {
    findings: findings.filter(({ ruleId }) => !ruleId.endsWith('/library-verified')),
    handlers: outcomes.flatMap((outcome) => outcome.handlers),
  };
}

/** The analysis takes an unknown name for a global, so it would not see such a break. */
async function refuseBroken(before: SourceFile, after: SourceFile): Promise<void> {
  if (!isScript(after.path)) {
    await openTree(after.language === 'php' ? 'php' : 'python', after);
  } else if (countStrayUses(await openScript(after)) > countStrayUses(await openScript(before))) {
    decline('a variable is out of its scope');
  }
}

async function breakIn({ view }: Analysis, contents: Contents): Promise<string | undefined> {
  try {
    for (const [path, bytes] of contents) {
      await refuseBroken(await sourceAt(view.project(), path), new SourceFile(path, bytes));
    }
    return undefined;
  } catch (error) {
    if (!(error instanceof Declined)) throw error;
    return `after the repair ${error.message}`;
  }
}

/** Two handlers in one file may share a route, so findings are counted. */
function remains(
  repaired: readonly Finding[],
  before: readonly Finding[],
  after: readonly Finding[],
): boolean {
  const countIn = (findings: readonly Finding[], key: string): number =>
    findings.filter((finding) => keyOfFinding(finding) === key).length;
  return [...groupBy(repaired, keyOfFinding)].some(
    ([key, same]) => countIn(after, key) > countIn(before, key) - same.length,
  );
}

/** Why these contents are no repair of the findings. Undefined if they are. */
export async function objectionTo(
  analysis: Analysis,
  contents: Contents,
  repaired: readonly Finding[],
): Promise<string | undefined> {
  const broken = await breakIn(analysis, contents);
  if (broken) return broken;
  const before = await outcomeIn(analysis, contents);
  const after = await outcomeIn(
    new Analysis(analysis.engine, withEdits(analysis.snapshot, contents)),
    contents,
  );
  if (after.handlers.length < before.handlers.length)
    return 'the repaired handler could not be analysed';
  if (remains(repaired, before.findings, after.findings))
    return 'the finding would remain after the repair';
  const known = new Set(new KnownFindings(entriesOf(before.findings)).cover(after.findings));
  const fresh = after.findings.find((finding) => !known.has(finding));
  return fresh && `the repaired code would have a new finding, ${fresh.ruleId}`;
}
