import { firstFound } from '../../model/collections.js';
import { joinPaths } from '../../model/paths.js';
import { findFile, findIndex } from '../javascript/find-file.js';
import type { Project } from '../project.js';
import { findBuilt } from './build-output.js';
import { asTexts } from './json.js';
import { packageAt, type Package } from './manifest.js';
import { exportTargets } from './subpath-maps.js';

export const MAIN_FIELDS = ['main', 'module', 'source', 'types', 'typings', 'browser', 'svelte'];

/** What the `main` field, or one like it, of a package.json in `folder` leads to. */
export async function findMain(project: Project, folder: string): Promise<string | undefined> {
  const found = await packageAt(project, folder);
  const targets = MAIN_FIELDS.flatMap((field) => asTexts(found?.manifest[field]));
  return firstFound(targets, (target) => findBuilt(project, folder, target));
}

/** The file that another package gets when it imports `subpath`, which is `.` or starts with `./`. */
export async function findInPackage(
  project: Project,
  { folder, manifest }: Package,
  subpath: string,
  conditions: readonly string[],
): Promise<string | undefined> {
  // A bundler may give its output any name, but its input is nearly always this.
  const usualEntry = (): string | undefined =>
    subpath === '.' ? findIndex(project, joinPaths(folder, 'src')) : undefined;
  if (manifest.exports) {
    const targets = exportTargets(manifest.exports, subpath, conditions);
    const found = await firstFound(targets, (target) => findBuilt(project, folder, target));
    return found ?? (targets.length > 0 ? usualEntry() : undefined);
  }
  if (subpath === '.') {
    return (await findMain(project, folder)) ?? findIndex(project, folder) ?? usualEntry();
  }
  const path = joinPaths(folder, subpath);
  return (
    findFile(project, path) ??
    (await findMain(project, path)) ??
    findBuilt(project, folder, subpath)
  );
}
