import type { ParseAttempt } from '../checks/check.js';
import { compareText } from '../model/collections.js';
import type { Analysis } from './analysis.js';
import type { PathTest } from './path-filter.js';
import type { Judgement } from './result.js';
import { SYNTAX } from './syntax-fact.js';

type Coverage = Pick<Judgement, 'skipped' | 'parseCandidates' | 'parsedFiles'>;

export async function scriptAttempts(
  { view }: Analysis,
  files: readonly string[],
): Promise<ParseAttempt[]> {
  const scripts = files.filter((path) => SYNTAX.appliesTo(path));
  const facts = await view.facts.getAll(SYNTAX, scripts);
  // A file that could not be read at all is named for that, and is no matter of syntax.
  return scripts.flatMap((path, index) => (facts[index] ? [{ path, ...facts[index] }] : []));
}

/** Counts the files that had to be parsed, and names each that could not be read or parsed. */
export function coverageOf(
  { view }: Analysis,
  attempts: readonly ParseAttempt[],
  counts: PathTest,
): Coverage {
  const relevant = attempts.filter(({ path }) => counts(path) && !view.unreadable.has(path));
  const candidates = new Set(relevant.map(({ path }) => path));
  const errors = new Map(relevant.flatMap(({ path, error }) => (error ? [[path, error]] : [])));
  const skipped = [
    ...[...errors].map(([path, error]) => ({
      path,
      reason: `searched for secrets only: ${error}`,
    })),
    ...[...view.unreadable].map(([path, cause]) => ({ path, reason: `not checked: ${cause}` })),
  ];
  return {
    skipped: skipped.filter(({ path }) => counts(path)).sort((a, b) => compareText(a.path, b.path)),
    parseCandidates: candidates.size,
    parsedFiles: candidates.size - errors.size,
  };
}
