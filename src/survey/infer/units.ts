import { groupBy, unique } from '../../model/collections.js';
import type { Graph } from '../../model/graph.js';
import { foldersAbove, isInside, joinPaths, nameOf } from '../../model/paths.js';
import { workspacePackages } from '../../syntax/packages/workspaces.js';
import type { Project } from '../../syntax/project.js';

/** A folder, or a lone file, that goes into a layer as a whole. */
export interface Unit {
  name: string;
  path: string;
  files: readonly string[];
}

/** A folder that imports no neighbour is a project of its own from this share of the files. */
const DOMINANT_SHARE = 0.6;
/** The same for a folder that no neighbour imports either. */
const SEPARATE_SHARE = 0.2;
/** Left out of the tiers, so that names are followed through it. */
const BARREL = /^(?:index|__init__)\.\w+$/;

export const isLoneFile = ({ path, files }: Unit): boolean => files[0] === path;

function partsOf({ path, files }: Pick<Unit, 'path' | 'files'>): Unit[] {
  const start = path === '' ? 0 : path.length + 1;
  const byName = groupBy(files, (file) => file.slice(start).split('/', 1)[0] ?? '');
  return [...byName].map(([name, inside]) => ({
    name,
    path: joinPaths(path, name),
    files: inside,
  }));
}

const fileCount = (units: readonly Unit[]): number => units.flatMap(({ files }) => files).length;

function importsFrom(
  graph: Graph<string>,
  importers: readonly Unit[],
  imported: readonly Unit[],
): boolean {
  const targets = new Set(imported.flatMap(({ files }) => files));
  return importers.some(({ files }) =>
    files.some((file) => graph.get(file)?.some((to) => targets.has(to))),
  );
}

/** Whether a folder only holds the project, so that its parts are the layers rather than itself. */
function isContainer(unit: Unit, neighbours: readonly Unit[], graph: Graph<string>): boolean {
  if (unit.name === 'src') return true;
  if (importsFrom(graph, [unit], neighbours)) return false;
  const share = unit.files.length / graph.size;
  if (!importsFrom(graph, neighbours, [unit])) return share >= SEPARATE_SHARE;
  const subfolders = partsOf(unit).filter((part) => !isLoneFile(part));
  return share >= DOMINANT_SHARE && subfolders.length > 1;
}

function openContainers(units: readonly Unit[], graph: Graph<string>): Unit[] {
  const folders = units.filter((unit) => !isLoneFile(unit));
  const containers = folders.filter((unit) =>
    isContainer(
      unit,
      folders.filter((other) => other !== unit),
      graph,
    ),
  );
  if (containers.length === 0) return [...units];
  return openContainers(
    units.flatMap((unit) => (containers.includes(unit) ? partsOf(unit) : [unit])),
    graph,
  );
}

const areLinked = (units: readonly Unit[], graph: Graph<string>): boolean =>
  units.some((unit) =>
    importsFrom(
      graph,
      [unit],
      units.filter((other) => other !== unit),
    ),
  );

function folderUnits(scope: string, graph: Graph<string>): Unit[] {
  const units = openContainers(partsOf({ path: scope, files: [...graph.keys()] }), graph);
  const folders = units.filter((unit) => !isLoneFile(unit));
  const isMostlyFolders = fileCount(folders) * 2 >= graph.size && areLinked(folders, graph);
  return isMostlyFolders ? folders : units.filter(({ name }) => !BARREL.test(name));
}

async function packageUnits(
  project: Project,
  scope: string,
  graph: Graph<string>,
): Promise<Unit[]> {
  const roots = unique([scope, ...foldersAbove(scope)]);
  const packages = await Promise.all(roots.map((root) => workspacePackages(project, root)));
  const folders = new Set(
    packages
      .flat()
      .map(({ folder }) => folder)
      .filter((folder) => folder !== scope && isInside(folder, scope)),
  );
  // A package inside another belongs to the outer one, whose glob takes it in.
  const byPackage = groupBy(graph.keys(), (file) =>
    foldersAbove(file).findLast((folder) => folders.has(folder)),
  );
  return [...byPackage].flatMap(([folder, files]) => {
    if (folder === undefined) return [];
    const sources = joinPaths(folder, 'src');
    const path = files.every((file) => isInside(file, sources)) ? sources : folder;
    return [{ name: nameOf(folder), path, files }];
  });
}

/** The workspace's packages, or else the project's folders. `graph` has the imports of its files. */
export async function findUnits(
  project: Project,
  scope: string,
  graph: Graph<string>,
): Promise<Unit[]> {
  const packages = await packageUnits(project, scope, graph);
  const isMonorepo = fileCount(packages) * 2 >= graph.size && areLinked(packages, graph);
  const units = isMonorepo ? packages : folderUnits(scope, graph);
  const byName = groupBy(units, ({ name }) => name);
  return units.map((unit) =>
    byName.get(unit.name)?.length === 1 ? unit : { ...unit, name: unit.path },
  );
}
