import { joinPaths, parentOf } from '../../model/paths.js';
import type { Project } from '../project.js';
import { asObject, asText, readJsonObject, type JsonObject } from './json.js';

export interface Package {
  folder: string;
  /** Its package.json, which may hold anything. */
  manifest: JsonObject;
}

export const DEPENDENCY_FIELDS = [
  'dependencies',
  'devDependencies',
  'optionalDependencies',
  'peerDependencies',
];

export async function packageAt(project: Project, folder: string): Promise<Package | undefined> {
  const manifest = await readJsonObject(project, joinPaths(folder, 'package.json'));
  return manifest && { folder, manifest };
}

/** The package in `folder`, or else the closest one above it. */
export function nearestPackage(project: Project, folder: string): Promise<Package | undefined> {
  return project.memo(`nearest package ${folder}`, async (shared) => {
    const here = await packageAt(shared, folder);
    return here ?? (folder === '' ? undefined : nearestPackage(shared, parentOf(folder)));
  });
}

export function dependencyRange(manifest: JsonObject, name: string): string | undefined {
  return DEPENDENCY_FIELDS.map((field) => asText(asObject(manifest[field])[name])).find(
    (range) => range !== undefined,
  );
}
