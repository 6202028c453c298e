import { unique } from '../../model/collections.js';
import { foldersAbove, joinPaths, nameOf, parentOf } from '../../model/paths.js';
import type { Project } from '../project.js';
import { EXTERNAL, fileOr, UNRESOLVED, type Resolution } from '../resolution.js';
import { STANDARD_LIBRARY } from './standard-library.js';

export const PACKAGE_FILE = '__init__.py';
export const PROJECT_FILES = ['pyproject.toml', 'setup.py', 'setup.cfg', 'manage.py'];

interface SearchPath {
  /** Where Python would look. */
  roots: string[];
  /** Other folders above the file, any of which may be the parent of a namespace package. */
  possibleRoots: string[];
}

function isPackage(project: Project, folder: string): boolean {
  return project.has(joinPaths(folder, PACKAGE_FILE));
}

function findModule(project: Project, path: string): string | undefined {
  return [joinPaths(path, PACKAGE_FILE), `${path}.py`].find((file) => project.has(file));
}

function searchPathOf(project: Project, from: string): SearchPath {
  const above = foldersAbove(from);
  const topPackage = above.findLast((folder) => folder !== '' && isPackage(project, folder));
  const projects = above.filter(
    (folder) => folder === '' || PROJECT_FILES.some((name) => project.has(joinPaths(folder, name))),
  );
  const roots = unique([
    parentOf(topPackage ?? from),
    ...projects.flatMap((folder) => [joinPaths(folder, 'src'), folder]),
  ]);
  const possibleRoots = above.filter((dir) => !roots.includes(dir) && !isPackage(project, dir));
  return { roots, possibleRoots };
}

function resolveRelative(project: Project, from: string, path: string, level: number): Resolution {
  const folder = foldersAbove(from)[level - 1];
  if (folder === undefined) return UNRESOLVED;
  if (path !== '') return fileOr(findModule(project, joinPaths(folder, path)), UNRESOLVED);
  return fileOr(
    isPackage(project, folder) ? joinPaths(folder, PACKAGE_FILE) : undefined,
    UNRESOLVED,
  );
}

function resolveAbsolute(
  project: Project,
  from: string,
  path: string,
  { roots, possibleRoots }: SearchPath,
): Resolution {
  const [top = ''] = path.split('/');
  const findUnder = (folders: string[]): string | undefined =>
    folders.map((root) => findModule(project, joinPaths(root, path))).find(Boolean);

  const owners = roots.filter((root) => findModule(project, joinPaths(root, top)));
  if (owners.length > 0) {
    return fileOr(findUnder(owners), STANDARD_LIBRARY.has(top) ? EXTERNAL : UNRESOLVED);
  }
  // A folder with no __init__.py is a package only where no real one has its name.
  if (STANDARD_LIBRARY.has(top)) return EXTERNAL;
  const ownRoots = foldersAbove(from)
    .filter((folder) => nameOf(folder) === top)
    .map(parentOf);
  const found = findUnder([...roots, ...ownRoots, ...possibleRoots]);
  // A lone module in a folder further up is more likely a namesake of a library than meant.
  if (found !== undefined && top === path && nameOf(found) !== PACKAGE_FILE) return EXTERNAL;
  return fileOr(found, ownRoots.length > 0 && top !== path ? UNRESOLVED : EXTERNAL);
}

/** `resolvePythonModule` for code that cannot wait, and so shares no work with other files. */
export function resolvePythonModuleAtOnce(
  project: Project,
  from: string,
  specifier: string,
  searchPath?: SearchPath,
): Resolution {
  const dotted = specifier.replace(/^\.+/, '');
  const level = specifier.length - dotted.length;
  const path = dotted.replaceAll('.', '/');
  return level > 0
    ? resolveRelative(project, from, path, level)
    : resolveAbsolute(project, from, path, searchPath ?? searchPathOf(project, from));
}

/**
 * Finds the file of a module: `a.b`, or with leading dots `..a.b` or `.`. A namespace package has
 * no file, so for `from p import n` try `submoduleOf(p, n)` first.
 */
export async function resolvePythonModule(
  project: Project,
  from: string,
  specifier: string,
): Promise<Resolution> {
  const searchPath = specifier.startsWith('.')
    ? undefined
    : await project.memo(`python roots ${parentOf(from)}`, (shared) => searchPathOf(shared, from));
  return resolvePythonModuleAtOnce(project, from, specifier, searchPath);
}

export function submoduleOf(specifier: string, name: string): string {
  return specifier.endsWith('.') ? specifier + name : `${specifier}.${name}`;
}

/** The `__init__.py` of the package that a Python module would be an attribute of. It may not exist. */
export function packageOf(path: string): string[] {
  const folder = foldersAbove(path)[nameOf(path) === PACKAGE_FILE ? 1 : 0];
  return path.endsWith('.py') && folder !== undefined ? [joinPaths(folder, PACKAGE_FILE)] : [];
}
