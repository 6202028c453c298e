import { FIVE_TIERS } from '../../checks/tiers/tiers.js';
import { mapLimited } from '../../model/collections.js';
import { parentOf } from '../../model/paths.js';
import { filesOf, resolvedImportsOf } from '../../syntax/import-targets.js';
import { findBuilt } from '../../syntax/packages/build-output.js';
import { nearestPackage } from '../../syntax/packages/manifest.js';
import type { Project } from '../../syntax/project.js';
import { stringsIn } from '../packages.js';
import type { Survey } from '../survey.js';
import { classify, type Candidate } from './classify.js';
import { OUTLINE } from './outline-fact.js';
import type { Outline } from './outline.js';

export interface PlacedFile {
  outline: Outline;
  /** The tier that it is in, or else the one that it belongs in. */
  tier: string;
  rationale: string;
}

async function isBin(project: Project, path: string): Promise<boolean> {
  const owner = await nearestPackage(project, parentOf(path));
  if (!owner) return false;
  const bins = stringsIn(owner.manifest.bin).map((bin) => findBuilt(project, owner.folder, bin));
  return (await Promise.all(bins)).includes(path);
}

async function candidateOf(survey: Survey, path: string): Promise<Candidate[]> {
  const { project, settings } = survey;
  const outline = await project.facts(OUTLINE, path);
  if (!outline) return [];
  const imports = (await resolvedImportsOf(project, path)).flatMap((resolved) => {
    const { typeOnly } = resolved.entry;
    if (typeOnly && settings.allow_type_imports) return [];
    return filesOf(resolved).map((target) => ({ path: target, typeOnly }));
  });
  const tier = survey.tierOf(path);
  // A layer of the project's own has no rank among the five, so it raises nothing.
  const rank =
    tier === undefined
      ? undefined
      : Math.max(
          0,
          FIVE_TIERS.findIndex((name) => name === tier),
        );
  return [{ path, outline, imports, rank, isBin: await isBin(project, path) }];
}

/** Every source file that parses, in the order of their paths. */
export async function placeFiles(survey: Survey): Promise<Map<string, PlacedFile>> {
  const found = await mapLimited(survey.sources, 16, (path) => candidateOf(survey, path));
  const candidates = found.flat();
  const placements = classify(candidates);
  const placed = candidates.map(({ path, outline }): [string, PlacedFile] => {
    const { rank = 0, rationale = '' } = placements.get(path) ?? {};
    return [path, { outline, rationale, tier: survey.tierOf(path) ?? FIVE_TIERS[rank] ?? '' }];
  });
  return new Map(placed);
}
