import { mapLimited, unique } from '../../model/collections.js';
import { stronglyConnected, type Graph } from '../../model/graph.js';
import { filesOf, resolvedImportsOf, type ResolvedImport } from '../../syntax/import-targets.js';
import { isScript } from '../../syntax/languages.js';
import type { Project } from '../../syntax/project.js';
import { isSource, type Tiers } from './tiers.js';

const FILES_AT_ONCE = 32;
/** The way back is only for the message, and is sought for every import of a tangle. */
const MAX_FILES_SEARCHED = 500;

/** Files that can all reach each other, and the run-time imports between them. */
export type Tangle = Graph<string>;

/**
 * The import graph is explored forward, on demand, so that a hook parses only what its files
 * import. Each exploration is a memo that stops at files which an earlier one has covered.
 */
interface Explorations {
  /** For each covered file, where the exploration that covered it started. */
  starts: Map<string, string>;
  /** They take turns, or two could each see half of one loop. */
  queue: Promise<unknown>;
}

/** Python lets a package import a name from itself, and that is no loop. */
export function runTimeTargets(resolved: ResolvedImport): string[] {
  if (resolved.entry.typeOnly) return [];
  return filesOf(resolved).filter((path) => path !== resolved.file || isScript(path));
}

function tanglesIn(graph: Graph<string>): Map<string, Tangle> {
  const tangles = new Map<string, Tangle>();
  for (const files of stronglyConnected(graph)) {
    const members = new Set(files);
    const inside = (file: string): string[] =>
      (graph.get(file) ?? []).filter((to) => members.has(to));
    const tangle = new Map(files.map((file) => [file, inside(file)]));
    for (const file of files) tangles.set(file, tangle);
  }
  return tangles;
}

function explore(
  outer: Project,
  tiers: Tiers,
  explorations: Explorations,
  start: string,
): Promise<Map<string, Tangle>> {
  return outer.memo(`tangles from ${start}`, async (project) => {
    const graph = new Map<string, string[]>();
    const earlier = new Set<string>();
    for (let wave = [start]; wave.length > 0;) {
      const targets = await mapLimited(wave, FILES_AT_ONCE, async (file) => {
        const imports = await resolvedImportsOf(project, file);
        const files = imports.flatMap(runTimeTargets).filter((to) => isSource(tiers, project, to));
        graph.set(file, unique(files));
        return files;
      });
      wave = [];
      for (const file of unique(targets.flat())) {
        const coveredFrom = explorations.starts.get(file);
        if (coveredFrom !== undefined) earlier.add(coveredFrom);
        else if (!graph.has(file)) wave.push(file);
      }
    }
    // A change in what those covered could close a loop through these files.
    for (const other of earlier) await explore(project, tiers, explorations, other);
    for (const file of graph.keys()) explorations.starts.set(file, start);
    return tanglesIn(graph);
  });
}

/** The tangle that a source file is in. A file on no loop is alone in it, with no import. */
export async function tangleOf(project: Project, tiers: Tiers, file: string): Promise<Tangle> {
  const explorations = await project.memo<Explorations>('tangle explorations', () => ({
    starts: new Map(),
    queue: Promise.resolve(),
  }));
  const turn = explorations.queue.then(() =>
    explore(project, tiers, explorations, explorations.starts.get(file) ?? file),
  );
  explorations.queue = turn;
  return (await turn).get(file) ?? new Map();
}

/** A shortest way from `start` up to, but without, `home`. Empty if it is too far to find. */
export function wayBack(tangle: Tangle, start: string, home: string): string[] {
  const cameFrom = new Map<string, string | undefined>([[start, undefined]]);
  for (const file of cameFrom.keys()) {
    if (cameFrom.has(home) || cameFrom.size > MAX_FILES_SEARCHED) break;
    for (const next of tangle.get(file) ?? []) if (!cameFrom.has(next)) cameFrom.set(next, file);
  }
  const way: string[] = [];
  for (let file = cameFrom.get(home); file !== undefined; file = cameFrom.get(file)) way.push(file);
  return way.reverse();
}
