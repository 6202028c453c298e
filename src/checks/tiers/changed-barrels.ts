import { getOrCreate } from '../../model/collections.js';
import { nameOf } from '../../model/paths.js';
import { MAY_HAVE_STAR, starMarker } from '../../syntax/mentions.js';
import { isModule, moduleFacts, type ModuleFacts } from '../../syntax/module-facts.js';
import type { Project } from '../../syntax/project.js';
import { PACKAGE_FILE, packageOf } from '../../syntax/python/resolve.js';
import type { Change } from '../check.js';
import { mentionsOf, targetOf } from './importers.js';
import { isBarrel, type Tiers } from './tiers.js';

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

/** The barrels that may pass on the names of these files by a star, or by a chain of stars. */
async function barrelsStarring(
  tiers: Tiers,
  project: Project,
  files: readonly string[],
): Promise<string[]> {
  if (files.length === 0) return [];
  const inBarrels = { ...starMarker, appliesTo: (path: string) => isBarrel(tiers, project, path) };
  const barrels = await project.filesMarked(inBarrels, MAY_HAVE_STAR);
  const importers = new Map<string, string[]>();
  const reached = new Set(barrels);
  for (const file of reached) {
    if (!(await project.facts(starMarker, file))) continue;
    for (const request of await mentionsOf(project, file)) {
      const target = await targetOf(project, file, request);
      if (target === undefined || !isModule(target)) continue;
      getOrCreate(importers, target, () => []).push(file);
      reached.add(target);
    }
  }
  const starring = new Set(files.flatMap((file) => importers.get(file) ?? []));
  for (const file of starring) importers.get(file)?.forEach((importer) => starring.add(importer));
  return barrels.filter((barrel) => starring.has(barrel));
}

/** The barrels in which a name may lead elsewhere than it did. */
export async function changedBarrels(
  tiers: Tiers,
  change: Change,
  redirected: readonly string[],
): Promise<string[]> {
  const { after, added, modified, removed } = change;
  const modules = modified.filter(isModule);
  const changes = await Promise.all(modules.map((path) => exportChange(change, path)));
  const rerouted = modules.filter((_, index) => changes[index] === 'routes');
  const renamed = modules.filter((_, index) => changes[index] !== undefined);
  // A Python package gains or loses a name with each module in it.
  const packages = [...added, ...removed].flatMap(packageOf);
  const direct = [...rerouted, ...redirected, ...packages];
  return [
    ...direct.filter((path) => after.has(path) && isBarrel(tiers, after, path)),
    ...(await barrelsStarring(tiers, after, [...renamed, ...redirected])),
  ];
}
