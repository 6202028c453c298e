import { getOrCreate } from '../../model/collections.js';
import { foldersAbove, joinPaths, parentOf } from '../../model/paths.js';
import type { Layer, TiersSettings } from '../../model/settings.js';
import { isGenerated, isNeverSource } from '../../syntax/generated-paths.js';
import { isModule } from '../../syntax/module-facts.js';
import type { Project } from '../../syntax/project.js';
import { compileLayer } from './layers.js';

export const FIVE_TIERS = [
  'a0_qk_constants',
  'a1_at_functions',
  'a2_mo_composites',
  'a3_og_features',
  'a4_sy_orchestration',
] as const;

const SLICED_LAYERS = ['shared', 'entities', 'features', 'widgets', 'pages', 'app'];

export interface Tier {
  name: string;
  /** The lowest is 0. */
  rank: number;
}

export interface Tiers {
  /** Lowest first. */
  readonly all: readonly Tier[];
  /** Whether adding or removing a package.json can change a file's tier. */
  readonly followPackages: boolean;
  /** Any file can have a tier: a JSON file or a style sheet as well as a module. */
  tierOf(project: Project, path: string): Tier | undefined;
  /** False where the path alone shows that `tierOf` is undefined. */
  mayHaveTier(path: string): boolean;
}

const toTiers = (names: readonly string[]): Tier[] => names.map((name, rank) => ({ name, rank }));

function byPath(all: Tier[], tierAt: (path: string) => Tier | undefined): Tiers {
  return {
    all,
    followPackages: false,
    tierOf: (_project, path) => tierAt(path),
    mayHaveTier: (path) => tierAt(path) !== undefined,
  };
}

function fiveTiers(): Tiers {
  const all = toTiers(FIVE_TIERS);
  const tierFolder = new RegExp(`(?<=^|/)(?:${FIVE_TIERS.join('|')})(?=/|$)`, 'g');
  const tierOfFolder = (folder: string): Tier | undefined => {
    const nearest = folder.match(tierFolder)?.at(-1);
    if (nearest === undefined || isNeverSource(`${folder}/`)) return undefined;
    const isOutput = isGenerated(folder.slice(0, folder.search(tierFolder)));
    return isOutput ? undefined : all.find(({ name }) => name === nearest);
  };
  const known = new Map<string, Tier | undefined>();
  return byPath(all, (path) => {
    const folder = parentOf(path);
    return getOrCreate(known, folder, () => tierOfFolder(folder));
  });
}

async function customTiers(layers: readonly Layer[]): Promise<Tiers> {
  const matchers = await Promise.all(layers.map(compileLayer));
  const all = toTiers(layers.map(({ name }) => name));
  return byPath(all, (path) => {
    const tier = all.find(({ rank }) => matchers[rank]?.(path));
    return tier && !isNeverSource(path) ? tier : undefined;
  });
}

function featureSliced(): Tiers {
  const all = toTiers(SLICED_LAYERS);
  const layer = `(${SLICED_LAYERS.join('|')})/`;
  const anywhere = new RegExp(`(?:^|/)${layer}`);
  const underRoot = new RegExp(`^(?:[^/]+/)*?(?:^|(?<=^|/)src/)${layer}`);
  const mayHaveTier = (path: string): boolean => anywhere.test(path) && !isNeverSource(path);

  const tierOf = (project: Project, path: string): Tier | undefined => {
    if (!mayHaveTier(path)) return undefined;
    for (const root of foldersAbove(path)) {
      if (root !== '' && !project.has(joinPaths(root, 'package.json'))) continue;
      const [above, name] = underRoot.exec(path.slice(root === '' ? 0 : root.length + 1)) ?? [];
      if (above === undefined) continue;
      const isOutput = isGenerated(joinPaths(root, above, 'file'));
      return isOutput ? undefined : all.find((tier) => tier.name === name);
    }
    return undefined;
  };
  return { all, followPackages: true, tierOf, mayHaveTier };
}

export async function loadTiers({ layers, preset }: TiersSettings): Promise<Tiers> {
  if (layers) return customTiers(layers);
  return preset === 'feature-sliced' ? featureSliced() : fiveTiers();
}

/** A module of the project's own: in a tier, or else neither build output nor vendored. */
export function isSource(tiers: Tiers, project: Project, path: string): boolean {
  return isModule(path) && (!isGenerated(path) || tiers.tierOf(project, path) !== undefined);
}

/** An untiered source file. Names that it re-exports are followed to where they come from. */
export function isBarrel(tiers: Tiers, project: Project, path: string): boolean {
  return tiers.tierOf(project, path) === undefined && isSource(tiers, project, path);
}

/** Reads no file, so it is cheap. */
export function hasTieredFile(tiers: Tiers, project: Project): boolean {
  return project.filesUnder('').some((path) => isModule(path) && tiers.tierOf(project, path));
}
