import type { Check } from '../checks/check.js';
import { unique } from '../model/collections.js';
import type { Analysis } from './analysis.js';
import { DIRECTIVES } from './directives.js';
import type { Parent } from './parent.js';

/** What a run has to look at. */
export interface Workload {
  /** The files that it answers for: they are counted, and named if they cannot be read. */
  files: readonly string[];
  subjectsOf(check: Check): Promise<readonly string[]>;
}

function commonTo(lists: readonly (readonly string[])[]): string[] {
  const [first = [], ...rest] = lists;
  const others = rest.map((list) => new Set(list));
  return first.filter((item) => others.every((other) => other.has(item)));
}

export function wholeWorkload(analysis: Analysis): Workload {
  const { isReported } = analysis.engine;
  return {
    files: analysis.snapshot.paths.filter(isReported),
    subjectsOf: (check) => analysis.subjectsFor(check, isReported),
  };
}

function affectedSince(
  analysis: Analysis,
  parent: Parent,
  check: Check,
): Promise<readonly string[]> {
  const after = analysis.view.project();
  if (parent.hasOtherRules) return check.subjects(after);
  return check.affected({ ...parent.difference, before: parent.analysis.view.project(), after });
}

/** A finding is new only if every parent lacks it, so the work is what differs from them all. */
export function changedWorkload(
  analysis: Analysis,
  parents: readonly Parent[],
  named: readonly string[],
): Workload {
  const { isReported } = analysis.engine;
  const changed = commonTo(
    parents.map(({ difference }) => [...difference.added, ...difference.modified]),
  );
  const files = unique([...changed, ...named]).filter(isReported);

  /** To call a comment stale, its file must be examined, affected or not. */
  async function wantedInFull(): Promise<Set<string>> {
    const directives = await analysis.view.facts.getAll(DIRECTIVES, files);
    const commented = files.filter((_, index) =>
      directives[index]?.some((found) => found.mustApply),
    );
    return new Set([...named, ...commented]);
  }

  async function subjectsOf(check: Check): Promise<readonly string[]> {
    const lists = await Promise.all(
      parents.map((parent) => affectedSince(analysis, parent, check)),
    );
    const wanted = await wantedInFull();
    const more =
      wanted.size > 0 ? await analysis.subjectsFor(check, (path) => wanted.has(path)) : [];
    if (check.reach === 'project') return unique([...lists.flat(), ...more]).sort();
    return unique([...commonTo(lists), ...more]).filter(isReported);
  }

  return { files, subjectsOf };
}
