import leven from 'leven';

/** The candidate that is fewest edits away, if it is near enough to be a slip. */
function nearestSpelling(word: string, candidates: readonly string[]): string | undefined {
  const normalize = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const [nearest] = candidates
    .map((candidate) => ({ candidate, edits: leven(normalize(word), normalize(candidate)) }))
    .sort((left, right) => left.edits - right.edits);
  return nearest && nearest.edits <= Math.max(2, word.length / 3) ? nearest.candidate : undefined;
}

export function didYouMean(word: string, candidates: readonly string[]): string | undefined {
  const nearest = nearestSpelling(word, candidates);
  return nearest && `Did you mean ${nearest}?`;
}
