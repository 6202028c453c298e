import { unique } from '../../model/collections.js';
import { nameOf } from '../../model/paths.js';
import type { Project } from '../project.js';
import { MAIN_FIELDS } from './entry-points.js';
import { asObject, isJsonFile, readJsonObject, type JsonObject } from './json.js';
import { DEPENDENCY_FIELDS, dependencyRange } from './manifest.js';
import { tsconfigInputs } from './tsconfig.js';
import { PNPM_WORKSPACE, pnpmGlobs } from './workspaces.js';

const MANIFEST_FIELDS = ['name', 'exports', 'imports', 'workspaces', 'tsconfig', ...MAIN_FIELDS];
/** A plain version has no bearing on which file an import means. */
const REDIRECTING_RANGE = /^(?:npm|file|link|portal|workspace):/;
const LOCKFILE = /(?:[-.]lock|shrinkwrap)\.json$/;
const TSCONFIG_KEY = /"(?:extends|compilerOptions|files|include|exclude|references)"/;

export function redirectedDependencies(manifest: JsonObject): (readonly [string, string])[] {
  const names = DEPENDENCY_FIELDS.flatMap((field) => Object.keys(asObject(manifest[field])));
  return unique(names)
    .map((name) => [name, dependencyRange(manifest, name) ?? ''] as const)
    .filter(([, range]) => REDIRECTING_RANGE.test(range));
}

function manifestInputs(manifest: JsonObject): unknown[] {
  return [MANIFEST_FIELDS.map((field) => manifest[field]), redirectedDependencies(manifest)];
}

/** Any JSON file can be the base of a tsconfig. */
export function mayConfigureResolution(path: string): boolean {
  return (isJsonFile(path) && !LOCKFILE.test(path)) || nameOf(path) === PNPM_WORKSPACE;
}

/** All that resolution can read from such a file. Undefined where that is nothing. */
export async function resolutionInputs(project: Project, path: string): Promise<unknown> {
  const name = nameOf(path);
  if (name === PNPM_WORKSPACE) return project.facts(pnpmGlobs, path);
  const file = await project.source(path);
  const isKnown = name === 'package.json' || /^[jt]sconfig\b/.test(name);
  if (!file || !(isKnown || TSCONFIG_KEY.test(file.text))) return undefined;
  const json = await readJsonObject(project, path);
  return name === 'package.json' ? json && manifestInputs(json) : tsconfigInputs(json ?? {});
}
