import { getOrCreate, once } from '../../model/collections.js';
import type { Graph } from '../../model/graph.js';
import { nameOf } from '../../model/paths.js';
import { MAY_HAVE_STAR, starMarker } from '../../syntax/mentions.js';
import { isModule, moduleFacts, type ModuleFacts } from '../../syntax/module-facts.js';
import type { Project } from '../../syntax/project.js';
import { PACKAGE_FILE, packageOf } from '../../syntax/python/resolve.js';
import type { Change } from '../check.js';
import { mentionsOf, targetOf } from './importers.js';
import { isBarrel, type Tiers } from './tiers.js';

/** Up to here, searching every barrel for stars costs less than parsing a few files' old versions. */
const FEW_BARRELS = 50;

/** Where the names that a module passes on come from, with no offset or index in it. */
function routesOf({ imports, reexports, stars }: ModuleFacts): string {
  const sourceOf = (index: number): unknown[] => {
    const { specifier, form, typeOnly, typeNames } = imports[index] ?? {};
    return [specifier, form, typeOnly, typeNames];
  };
  const named = reexports.map((reexport) => ({ ...reexport, from: sourceOf(reexport.from) }));
  return JSON.stringify([named, stars.map(sourceOf)]);
}

/** Whether a name that the module does not define can still lead somewhere from it. */
function passesOnUnknownNames(path: string, { stars, reexports }: ModuleFacts): boolean {
  return (
    stars.length > 0 ||
    nameOf(path) === PACKAGE_FILE ||
    reexports.some(({ as }) => as === 'default')
  );
}

/** `routes`: a name may now lead elsewhere. `names`: only the set of names differs. */
async function exportChange(
  { before, after }: Change,
  path: string,
): Promise<'routes' | 'names' | undefined> {
  const [old, now] = await Promise.all(
    [before, after].map((side) => side.facts(moduleFacts, path)),
  );
  if (!old || !now) return old === now ? undefined : 'routes';
  if (routesOf(old) !== routesOf(now) || String(old.listed) !== String(now.listed)) return 'routes';
  if (String(old.defined) === String(now.defined)) return undefined;
  return passesOnUnknownNames(path, now) ? 'routes' : 'names';
}

/** For each file whose names may reach a barrel by a star or a chain of stars, those that star it. */
async function starImporters(project: Project, barrels: readonly string[]): Promise<Graph<string>> {
  const wanted = new Set(barrels);
  const inBarrels = { ...starMarker, appliesTo: (path: string) => wanted.has(path) };
  const reached = new Set(await project.filesMarked(inBarrels, MAY_HAVE_STAR));
  const importers = new Map<string, string[]>();
  for (const file of reached) {
    if (!(await project.facts(starMarker, file))) continue;
    for (const request of await mentionsOf(project, file)) {
      const target = await targetOf(project, file, request);
      if (target === undefined || !isModule(target)) continue;
      getOrCreate(importers, target, () => []).push(file);
      reached.add(target);
    }
  }
  return importers;
}

function filesStarring(importers: Graph<string>, files: readonly string[]): string[] {
  const starring = new Set(files.flatMap((file) => importers.get(file) ?? []));
  for (const file of starring) importers.get(file)?.forEach((importer) => starring.add(importer));
  return [...starring];
}

/** The barrels in which a name may lead elsewhere than it did. */
export async function changedBarrels(
  tiers: Tiers,
  change: Change,
  redirected: readonly string[],
): Promise<string[]> {
  const { after, added, modified, removed } = change;
  const isOne = (path: string): boolean => isBarrel(tiers, after, path);
  const barrels = after.filesUnder('').filter(isOne);
  if (barrels.length === 0) return [];
  const stars = once(() => starImporters(after, barrels));

  // A file matters only if it is starred and its exports changed. The cheaper question goes first.
  const starred = barrels.length <= FEW_BARRELS ? await stars() : undefined;
  const modules = modified.filter(
    (path) => isModule(path) && (isOne(path) || (starred?.has(path) ?? true)),
  );
  const changes = await Promise.all(modules.map((path) => exportChange(change, path)));
  const rerouted = modules.filter((_, index) => changes[index] === 'routes');
  const renamed = [...modules.filter((_, index) => changes[index] !== undefined), ...redirected];
  const starring = renamed.length > 0 ? filesStarring(await stars(), renamed) : [];
  // A Python package gains or loses a name with each module in it.
  const packages = [...added, ...removed].flatMap(packageOf).filter((path) => after.has(path));
  return [...rerouted, ...redirected, ...starring, ...packages].filter(isOne);
}
