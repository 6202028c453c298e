import { isBuiltin } from 'node:module';
import { firstFound } from '../../model/collections.js';
import { extensionOf, joinPaths, parentOf } from '../../model/paths.js';
import { isNeverSource } from '../generated-paths.js';
import { isScript } from '../languages.js';
import { findBuilt } from '../packages/build-output.js';
import { findInPackage, findMain } from '../packages/entry-points.js';
import { dependencyRange, nearestPackage, type Package } from '../packages/manifest.js';
import { conditionalTargets, matchPattern } from '../packages/subpath-maps.js';
import { tsconfigFor, type Tsconfig } from '../packages/tsconfig.js';
import { localPackage, splitPackageName } from '../packages/workspaces.js';
import type { Project } from '../project.js';
import { EXTERNAL, fileOr, UNRESOLVED, type Resolution } from '../resolution.js';
import { extensionsFor, findFile, findIndex, withExtension } from './find-file.js';
import { isRelative } from './specifier.js';

/** All that a bare specifier's meaning depends on. */
interface Scope {
  project: Project;
  owner: Package | undefined;
  tsconfig: Tsconfig | undefined;
  extensions: readonly string[];
  conditions: readonly string[];
}

/** Aliases that bundlers and frameworks set up in code, and the folders that they usually mean. */
export const CUSTOMARY_ALIASES: Record<string, string[]> = {
  '@/*': ['src/*', '*'],
  '~/*': ['src/*', '*'],
  $lib: ['src/lib'],
  '$lib/*': ['src/lib/*'],
};

async function findModule(
  project: Project,
  path: string,
  extensions: readonly string[],
  isFolder = false,
): Promise<string | undefined> {
  return (
    (isFolder ? undefined : findFile(project, path, extensions)) ??
    (await findMain(project, path)) ??
    findIndex(project, path, extensions) ??
    (isFolder ? undefined : withExtension(project, path, ['.json']))
  );
}

async function resolveRelative(
  project: Project,
  from: string,
  specifier: string,
): Promise<Resolution> {
  const path = joinPaths(parentOf(from), specifier);
  if (isNeverSource(`${path}/`)) return EXTERNAL;
  const isFolder = /(?:^|\/)\.{0,2}$/.test(specifier);
  return fileOr(await findModule(project, path, extensionsFor(from), isFolder), UNRESOLVED);
}

function findAny({ project, extensions }: Scope, paths: string[]): Promise<string | undefined> {
  return firstFound(paths, (path) => findModule(project, joinPaths(path), extensions));
}

async function findByBaseUrl(scope: Scope, specifier: string): Promise<string | undefined> {
  const baseUrl = scope.tsconfig?.baseUrl;
  if (baseUrl === undefined) return undefined;
  const found = await findAny(scope, [joinPaths(baseUrl, specifier)]);
  // `firebase` means the package, even beside a firebase.json.
  return found && (isScript(found) || extensionOf(specifier) !== '') ? found : undefined;
}

async function resolveSubpathImport(scope: Scope, specifier: string): Promise<Resolution> {
  const { project, owner, conditions } = scope;
  if (!owner) return UNRESOLVED;
  const targets = conditionalTargets(owner.manifest.imports, specifier, conditions);
  const resolution = await firstFound(targets, async (target) => {
    if (!isRelative(target)) return (await resolvePackage(scope, target)) ?? EXTERNAL;
    const path = await findBuilt(project, owner.folder, target);
    return path === undefined ? undefined : fileOr(path, UNRESOLVED);
  });
  return resolution ?? UNRESOLVED;
}

async function resolvePackage(scope: Scope, specifier: string): Promise<Resolution | undefined> {
  const { project, owner, conditions } = scope;
  if (isBuiltin(specifier)) return EXTERNAL;
  const { name, subpath } = splitPackageName(specifier);
  const local = await localPackage(project, owner?.folder ?? '', name);
  return local && fileOr(await findInPackage(project, local, subpath, conditions), UNRESOLVED);
}

function isDependency({ owner }: Scope, specifier: string): boolean {
  return dependencyRange(owner?.manifest ?? {}, splitPackageName(specifier).name) !== undefined;
}

async function resolveCustomary(scope: Scope, specifier: string): Promise<Resolution | undefined> {
  const match = matchPattern(CUSTOMARY_ALIASES, specifier);
  if (!match) return undefined;
  const paths = match.value.map((path) => joinPaths(scope.owner?.folder ?? '', match.fill(path)));
  return fileOr(await findAny(scope, paths), UNRESOLVED);
}

async function resolveBare(scope: Scope, specifier: string): Promise<Resolution> {
  const alias = matchPattern(scope.tsconfig?.paths ?? {}, specifier);
  const aliased = alias?.value.map(alias.fill) ?? [];
  if (aliased[0] !== undefined && isNeverSource(`${aliased[0]}/`)) return EXTERNAL;
  const found = alias ? await findAny(scope, aliased) : await findByBaseUrl(scope, specifier);
  if (found !== undefined) return fileOr(found, UNRESOLVED);
  if (specifier.startsWith('#')) return resolveSubpathImport(scope, specifier);
  const known =
    (await resolvePackage(scope, specifier)) ?? (await resolveCustomary(scope, specifier));
  // A catch-all pattern matches packages too, so a miss there says nothing.
  const isLocal = alias !== undefined && alias.key !== '*' && !isDependency(scope, specifier);
  return known ?? (isLocal ? UNRESOLVED : EXTERNAL);
}

/** Finds the file that `specifier` means in the file `from`. */
export async function resolveImport(
  project: Project,
  from: string,
  specifier: string,
  loader: 'import' | 'require' = 'import',
): Promise<Resolution> {
  if (isRelative(specifier)) return resolveRelative(project, from, specifier);
  if (specifier.startsWith('node:') || specifier.startsWith('/')) return EXTERNAL;
  const owner = await nearestPackage(project, parentOf(from));
  const tsconfig = await tsconfigFor(project, from);
  const extensions = extensionsFor(from);
  const conditions = [loader, ...(tsconfig?.customConditions ?? [])];
  const key = ['resolve', owner?.folder, tsconfig?.path, extensions[0], loader, specifier];
  // The key names the package and the tsconfig, whose contents the caller has just asked for.
  return project.memo(JSON.stringify(key), (shared) =>
    resolveBare({ project: shared, owner, tsconfig, extensions, conditions }, specifier),
  );
}
