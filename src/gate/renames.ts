// git cannot compare files that it has no objects for, as in a work tree, and its answer depends
// on the user's settings. So renames are found here, by the same measure: shared lines.
import { getOrCreate, groupBy, mapLimited } from '../model/collections.js';
import { nameOf } from '../model/paths.js';
import type { Snapshot } from '../model/snapshot.js';
import { decodeText } from '../syntax/decode.js';

const MIN_SIMILARITY = 0.5;
/** A file that keeps its name has most likely been moved, however much else changed. */
const SAME_NAME_BONUS = 0.25;
/** A line in more files than this, such as a licence header, says nothing about any of them. */
const MAX_FILES_PER_LINE = 200;
const FILES_AT_ONCE = 16;

export interface Side {
  snapshot: Snapshot;
  paths: readonly string[];
}

interface Outline {
  path: string;
  lines: Set<string>;
  size: number;
}

interface Pair {
  from: string;
  to: string;
  score: number;
}

const stemOf = (path: string): string => nameOf(path).replace(/\.\w+$/, '');
const bonusFor = (from: string, to: string): number =>
  stemOf(from) === stemOf(to) ? SAME_NAME_BONUS : 0;

/** Lines without what a formatter or a move changes: spaces, quotes, punctuation and `../`. */
async function outlineOf(snapshot: Snapshot, path: string): Promise<Outline> {
  const content = await snapshot.read(path);
  const text = ('bytes' in content && decodeText(content.bytes)?.text) || '';
  const lines = new Set(text.replace(/[ \t'"`,()]|\.\.?\//g, '').split(/[\r\n;{}]+/));
  return { path, lines, size: [...lines].reduce((sum, line) => sum + line.length, 0) };
}

function identicalPairs(gone: Side, added: Side): Pair[] {
  const goneById = groupBy(gone.paths, (path) => gone.snapshot.contentId(path));
  const pairs: Pair[] = [];
  const pairUp = (to: string, fits: (from: string) => boolean): boolean => {
    const candidates = goneById.get(added.snapshot.contentId(to)) ?? [];
    const index = candidates.findIndex(fits);
    if (index === -1) return false;
    pairs.push(...candidates.splice(index, 1).map((from) => ({ from, to, score: 1 })));
    return true;
  };
  const rest = added.paths.filter((to) => !pairUp(to, (from) => nameOf(from) === nameOf(to)));
  for (const to of rest) pairUp(to, () => true);
  return pairs;
}

function pairsFor(from: Outline, byLine: Map<string, Outline[]>): Pair[] {
  const shared = new Map<Outline, number>();
  for (const line of from.lines) {
    const holders = byLine.get(line) ?? [];
    if (line === '' || holders.length > MAX_FILES_PER_LINE) continue;
    for (const holder of holders) shared.set(holder, (shared.get(holder) ?? 0) + line.length);
  }
  return [...shared]
    .map(([to, size]) => {
      const score = size / Math.max(from.size, to.size) + bonusFor(from.path, to.path);
      return { from: from.path, to: to.path, score };
    })
    .filter(({ score }) => score >= MIN_SIMILARITY);
}

async function similarPairs(gone: Side, added: Side): Promise<Pair[]> {
  if (gone.paths.length === 0 || added.paths.length === 0) return [];
  const byLine = new Map<string, Outline[]>();
  const targets = await mapLimited(added.paths, FILES_AT_ONCE, (path) =>
    outlineOf(added.snapshot, path),
  );
  for (const outline of targets) {
    for (const line of outline.lines) getOrCreate(byLine, line, () => []).push(outline);
  }
  const pairs = await mapLimited(gone.paths, FILES_AT_ONCE, async (path) =>
    pairsFor(await outlineOf(gone.snapshot, path), byLine),
  );
  return pairs.flat().sort((left, right) => right.score - left.score);
}

/** For each added file that is a gone one renamed, the gone one. A further copy has none. */
export async function findRenames(gone: Side, added: Side): Promise<Map<string, string>> {
  const formerPaths = new Map<string, string>();
  const taken = new Set<string>();
  const accept = ({ from, to }: Pair): void => {
    if (taken.has(from) || formerPaths.has(to)) return;
    taken.add(from);
    formerPaths.set(to, from);
  };
  identicalPairs(gone, added).forEach(accept);
  const similar = await similarPairs(
    { ...gone, paths: gone.paths.filter((path) => !taken.has(path)) },
    { ...added, paths: added.paths.filter((path) => !formerPaths.has(path)) },
  );
  similar.forEach(accept);
  return formerPaths;
}
