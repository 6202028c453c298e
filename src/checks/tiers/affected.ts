import { once, unique } from '../../model/collections.js';
import { nameOf } from '../../model/paths.js';
import { resolvedImportsOf } from '../../syntax/import-targets.js';
import { isModule } from '../../syntax/module-facts.js';
import { mayConfigureResolution } from '../../syntax/packages/resolution-inputs.js';
import type { Project } from '../../syntax/project.js';
import { packageOf } from '../../syntax/python/resolve.js';
import type { Change } from '../check.js';
import { changedBarrels } from './changed-barrels.js';
import { importersOf } from './importers.js';
import { runTimeTargets, tangleOf } from './loops.js';
import { comingsAndGoings, redirectedFiles } from './redirected.js';
import { isBarrel, isSource, type Tiers } from './tiers.js';
import { isSubject, subjectsOf, type Law } from './violations.js';

/** The files that import one of these barrels, directly or through other barrels. */
async function usersOf(
  tiers: Tiers,
  project: Project,
  barrels: readonly string[],
  sources: () => readonly string[],
): Promise<string[]> {
  const found = new Set(barrels);
  for (let wave = [...found]; wave.length > 0;) {
    const importers = await importersOf(
      project,
      sources().filter((path) => !found.has(path)),
      wave,
    );
    // `package.module.name` reaches a module through its package, with no import of it.
    const packages = wave
      .flatMap(packageOf)
      .filter((path) => project.has(path) && !found.has(path));
    for (const path of importers) found.add(path);
    wave = [...importers, ...packages].filter((path) => isBarrel(tiers, project, path));
    for (const path of wave) found.add(path);
  }
  return [...found];
}

async function runTimeImportsOf(project: Project, file: string): Promise<string[]> {
  return (await resolvedImportsOf(project, file)).flatMap(runTimeTargets);
}

/** A new loop runs along an import that is new, and can take in any file of its tangle. */
async function filesOnNewLoops(
  tiers: Tiers,
  { before, after }: Change,
  files: readonly string[],
): Promise<string[]> {
  const onLoops = new Set<string>();
  for (const file of files) {
    if (onLoops.has(file)) continue;
    const tangle = await tangleOf(after, tiers, file);
    const inside = tangle.get(file) ?? [];
    const old = inside.length > 0 ? await runTimeImportsOf(before, file) : [];
    if (inside.every((target) => old.includes(target))) continue;
    for (const member of tangle.keys()) onLoops.add(member);
  }
  return [...onLoops];
}

function isRelevant(tiers: Tiers, change: Change): boolean {
  const edited = [...change.added, ...change.modified];
  if (edited.some((path) => isModule(path) || mayConfigureResolution(path))) return true;
  return comingsAndGoings(tiers, change).length > 0;
}

/**
 * The subjects that may have a new finding: those that changed, those with an import that now leads
 * elsewhere, those that use a barrel which changed, and those on a new loop.
 */
export async function affectedBy(law: Law, change: Change): Promise<string[]> {
  const { tiers, settings } = law;
  const { after, added, modified, removed } = change;
  const isWanted = (path: string): boolean => isSubject(law, after, path);
  if (!isRelevant(tiers, change) || !after.filesUnder('').some(isWanted)) return [];
  const movesPackage = [...added, ...removed].some((path) => nameOf(path) === 'package.json');
  if (tiers.followPackages && movesPackage) return subjectsOf(law, after);

  const sources = once(() => after.filesUnder('').filter((path) => isSource(tiers, after, path)));
  const redirected = await redirectedFiles(tiers, change, sources);
  const barrels = await changedBarrels(tiers, change, redirected);
  const changed = unique([...added, ...modified, ...redirected]).filter(isWanted);
  const users = await usersOf(tiers, after, barrels, sources);
  const onLoops = settings.cycles ? await filesOnNewLoops(tiers, change, changed) : [];
  return unique([...changed, ...users.filter(isWanted), ...onLoops]).sort();
}
