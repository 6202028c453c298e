import { foldersAbove, joinPaths } from '../model/paths.js';
import type { JsonObject } from '../syntax/packages/json.js';
import { packageAt } from '../syntax/packages/manifest.js';
import type { Project } from '../syntax/project.js';

const PACKAGE_MARKERS = ['package.json', 'pyproject.toml', 'setup.py', 'manage.py'];

/** Every string in a JSON value, at any depth. */
export function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value ? Object.values(value).flatMap(stringsIn) : [];
}

/** The folder of the nearest JS or Python package, or the root. */
export function packageRootOf(project: Project, path: string): string {
  const isPackage = (folder: string): boolean =>
    PACKAGE_MARKERS.some((marker) => project.has(joinPaths(folder, marker)));
  return foldersAbove(path).find(isPackage) ?? '';
}

/** The package.json in a folder. Empty where there is none. */
export async function manifestIn(project: Project, folder: string): Promise<JsonObject> {
  return (await packageAt(project, folder))?.manifest ?? {};
}
