import { groupBy } from '../../model/collections.js';
import { foldersAbove, joinPaths, nameOf, parentOf } from '../../model/paths.js';
import { packageRootOf } from '../../survey/packages.js';
import type { Survey } from '../../survey/survey.js';
import { isDeclarationFile } from '../../syntax/languages.js';
import { PACKAGE_FILE } from '../../syntax/python/resolve.js';
import { isPython, relativePath, withoutExtension } from '../../survey/source-paths.js';
import type { Pin } from './relocation.js';

export interface Destinations {
  moves: Map<string, string>;
  pins: Pin[];
}

/** The top package, or the file's own folder, which is where Python looks for its neighbours. */
function pythonRootOf({ project }: Survey, path: string): string {
  const folders = foldersAbove(path);
  const outside = folders.findIndex((folder) => !project.has(joinPaths(folder, PACKAGE_FILE)));
  return (outside === -1 ? '' : folders[Math.max(0, outside - 1)]) ?? '';
}

/** A file never leaves its package or its tsconfig, as these decide how it is read. */
function scriptRootOf({ project, scope }: Survey, path: string): string {
  const packageRoot = packageRootOf(project, path);
  const isBoundary = (folder: string): boolean =>
    folder === packageRoot ||
    folder === scope ||
    ['tsconfig.json', 'jsconfig.json'].some((name) => project.has(joinPaths(folder, name)));
  const boundary = foldersAbove(path).find(isBoundary) ?? '';
  const source = /^(?:lib|source|app)(?=\/)|^(?:[^/]+\/)*?src(?=\/)/;
  return joinPaths(boundary, source.exec(relativePath(boundary, path))?.[0] ?? '');
}

function sourceRootOf(survey: Survey, path: string): string {
  return isPython(path) ? pythonRootOf(survey, path) : scriptRootOf(survey, path);
}

/** Paths with one key would be one module to an import, or one file to a disk that ignores case. */
function moduleKey(path: string): string {
  const family = isPython(path) ? 'python' : 'script';
  return `${family} ${withoutExtension(path).normalize().toLowerCase()}`;
}

/** Where each file would go: straight into its tier's folder, or with its subfolder on a clash. */
export function destinationsOf(survey: Survey, tiers: ReadonlyMap<string, string>): Destinations {
  const taken = new Set(survey.snapshot.paths.map(moduleKey));
  const choices = [...tiers].map(([path, tier]) => {
    const root = sourceRootOf(survey, path);
    const flat = joinPaths(root, tier, nameOf(path));
    return { path, flat, nested: joinPaths(root, tier, relativePath(root, path)) };
  });
  const rivals = groupBy(
    choices.filter(({ path }) => !isDeclarationFile(path)),
    ({ flat }) => moduleKey(flat),
  );
  const moves = new Map<string, string>();
  const pins: Pin[] = [];
  for (const { path, flat, nested } of choices) {
    const isFree = rivals.get(moduleKey(flat))?.length === 1 && !taken.has(moduleKey(flat));
    const destination = isFree ? flat : nested;
    if (!taken.has(moduleKey(destination))) moves.set(path, destination);
    else pins.push({ path, reason: `its name is taken in ${parentOf(destination)}` });
  }
  return { moves, pins };
}
