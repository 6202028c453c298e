import type { Analysis } from './analysis.js';
import { suppressInline } from './inline-suppression.js';
import { entriesOf, homeOf, KnownFindings, pathsOf, type FormerPaths } from './known-findings.js';
import { findingsOfParent, type Parent } from './parent.js';
import { isActive, type JudgedFinding } from './result.js';

async function formerPathsOf(
  analysis: Analysis,
  parent: Parent,
  findings: readonly JudgedFinding[],
): Promise<FormerPaths> {
  const { added, removed } = parent.difference;
  const involved = new Set(findings.flatMap(pathsOf));
  const arrivals = added.filter((path) => involved.has(path));
  if (removed.length === 0 || arrivals.length === 0) return new Map();
  const { findRenames } = await import('./renames.js');
  return findRenames(
    { snapshot: parent.analysis.snapshot, paths: removed },
    { snapshot: analysis.snapshot, paths: arrivals },
  );
}

/** Those of the findings that a parent has too, occurrence by occurrence. */
export async function findingsInParent(
  analysis: Analysis,
  parent: Parent,
  findings: readonly JudgedFinding[],
): Promise<JudgedFinding[]> {
  const open = findings.filter(isActive);
  if (open.length === 0) return [];
  const formerPaths = await formerPathsOf(analysis, parent, findings);
  const paths = new Set(open.map(homeOf).map((path) => formerPaths.get(path) ?? path));
  const earlier = (await findingsOfParent(parent, open, paths)).map((finding): JudgedFinding => ({
    ...finding,
    suppressed: null,
  }));
  await suppressInline(parent.analysis, earlier, []);

  // An occurrence that a comment excuses, then and now, must not also excuse a bare copy.
  const excused = findings.filter((finding) => finding.suppressed === 'inline');
  const stillExcused = new Set(
    new KnownFindings(entriesOf(excused)).cover(earlier.filter((finding) => !isActive(finding))),
  );
  const known = new KnownFindings(
    entriesOf(earlier.filter((finding) => !stillExcused.has(finding))),
  );
  const candidates = findings.filter((finding) => finding.suppressed !== 'inline');
  const inPlace = new Set(known.cover(candidates));
  const moved = known.coverRenamed(
    candidates.filter((finding) => !inPlace.has(finding)),
    formerPaths,
  );
  return [...inPlace, ...moved];
}
