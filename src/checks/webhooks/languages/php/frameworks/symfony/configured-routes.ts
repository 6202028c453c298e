// The routes of `config/routes.yaml` and `config/routes/*.yaml`.
import { foldersAbove, isInside, joinPaths, parentOf } from '../../../../../../model/paths.js';
import {
  asObject,
  asText,
  asTexts,
  type JsonObject,
} from '../../../../../../syntax/packages/json.js';
import type { Project } from '../../../../../../syntax/project.js';

export interface RouteConfiguration {
  /** `controller` is `Full\Class::method`, or only the class. */
  routes: { name: string; path: string; methods: string[]; controller: string }[];
  /** What is put before the paths of the attributes in a file or a folder. */
  prefixes: { resource: string; prefix: string }[];
}

async function entriesIn(project: Project, path: string): Promise<[string, JsonObject][]> {
  const { parseDocument } = await import('yaml');
  const document = parseDocument((await project.source(path))?.text ?? '');
  try {
    return Object.entries(asObject(document.toJS())).map(([name, entry]) => [
      name,
      asObject(entry),
    ]);
  } catch {
    // Aliases that multiply past the library's limit.
    return [];
  }
}

async function readFolder(project: Project, folder: string): Promise<RouteConfiguration> {
  const found: RouteConfiguration = { routes: [], prefixes: [] };
  const files = project
    .filesUnder(folder)
    .filter((path) => /\/rout(?:es|ing)\b.*\.ya?ml$/.test(path.slice(folder.length)));
  for (const file of files) {
    for (const [name, entry] of await entriesIn(project, file)) {
      const controller = asText(entry.controller ?? asObject(entry.defaults)._controller);
      const resource = asText(asObject(entry.resource).path ?? entry.resource);
      const methods = asTexts(entry.methods).flatMap((one) => one.split('|'));
      if (controller)
        found.routes.push({ name, path: asText(entry.path) ?? '', methods, controller });
      if (resource)
        found.prefixes.push({
          resource: joinPaths(parentOf(file), resource),
          prefix: asText(entry.prefix) ?? '',
        });
    }
  }
  return found;
}

/** Of the nearest application or bundle around a file. */
export async function routeConfigurationFor(
  project: Project,
  path: string,
): Promise<RouteConfiguration> {
  const folder = foldersAbove(path)
    .flatMap((above) => ['config', 'Resources/config'].map((name) => joinPaths(above, name)))
    .find((one) => project.isFolder(one));
  if (!folder) return { routes: [], prefixes: [] };
  return project.memo(`symfony-routes ${folder}`, (inner) => readFolder(inner, folder));
}

export function prefixFor({ prefixes }: RouteConfiguration, path: string): string | undefined {
  return prefixes.findLast(({ resource }) => resource === path || isInside(path, resource))?.prefix;
}
