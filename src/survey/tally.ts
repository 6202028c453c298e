/** How often each item occurs. The `expected` ones come first, and are there even at zero. */
export function tally(
  expected: readonly string[],
  items: Iterable<string>,
): Record<string, number> {
  const counts = new Map(expected.map((name) => [name, 0]));
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return Object.fromEntries(counts);
}
