// The routes of `config/routes.*` and `config/routes/`, in YAML, XML or PHP.
import { foldersAbove, isInside, joinPaths, parentOf } from '../../../../../../model/paths.js';
import {
  asObject,
  asText,
  asTexts,
  type JsonObject,
} from '../../../../../../syntax/packages/json.js';
import type { Project } from '../../../../../../syntax/project.js';
import { yamlEntries } from './yaml.js';

export interface RouteConfiguration {
  /** `controller` is `Class::method` or only the class, with or without its namespace. */
  routes: { name: string; path: string; methods: string[]; controller: string }[];
  /** What is put before the paths of the attributes in a file or a folder. */
  prefixes: { resource: string; prefix: string }[];
}

type Entry = [name: string, options: JsonObject];

const XML_ROUTE = /<route\s([^>]{0,2000}?)(?:\/>|>([^]{0,2000}?)<\/route>)/g;
const PHP_ROUTE =
  /->add\(\s*['"]([^'"]*)['"],\s*['"]([^'"]*)['"]\s*\)((?:(?!->add\()[^;]){0,2000})/g;

function xmlEntries(text: string): Entry[] {
  return [...text.matchAll(XML_ROUTE)].map(([, attributes = '', content = '']) => {
    const pairs = [...attributes.matchAll(/(\w+)="([^"]*)"/g)].map(([, key, value]) => [
      key,
      value,
    ]);
    const controller = /key="_controller">\s*([^<\s]+)/.exec(content)?.[1];
    const options: JsonObject = { controller, ...Object.fromEntries(pairs) };
    return [asText(options.id) ?? '', options];
  });
}

/** `$routes->add('name', '/path')->controller([A::class, 'method'])->methods(['POST'])`. */
function phpEntries(text: string): Entry[] {
  return [...text.matchAll(PHP_ROUTE)].map(([, name = '', path, chain = '']) => {
    const wordsIn = (call: string): string[] =>
      new RegExp(`->${call}\\(([^)]*)`).exec(chain)?.[1]?.match(/[\w\\]+/g) ?? [];
    const controller = wordsIn('controller').filter((word) => word !== 'class');
    const methods = wordsIn('methods').map((word) => word.replace('METHOD_', ''));
    return [name, { path, controller: controller.join('::'), methods }];
  });
}

async function entriesIn(project: Project, path: string): Promise<Entry[]> {
  if (/\.ya?ml$/.test(path)) return yamlEntries(project, path);
  const text = (await project.source(path))?.text ?? '';
  return path.endsWith('.xml') ? xmlEntries(text) : phpEntries(text);
}

/** Symfony 3 wrote `SomeBundle:Name:action`. */
function controllerIn(entry: JsonObject): string | undefined {
  const written = asText(entry.controller ?? asObject(entry.defaults)._controller);
  return written?.replace(/^\w+:(?:\w+[/\\])*(\w+):(\w+)$/, '$1Controller::$2Action');
}

async function readFolder(project: Project, folder: string): Promise<RouteConfiguration> {
  const found: RouteConfiguration = { routes: [], prefixes: [] };
  const files = project
    .filesUnder(folder)
    .filter((path) => /\/rout(?:es|ing)\b.*\.(?:ya?ml|xml|php)$/.test(path.slice(folder.length)));
  for (const file of files) {
    for (const [name, entry] of await entriesIn(project, file)) {
      const controller = controllerIn(entry);
      const resource = asText(asObject(entry.resource).path ?? entry.resource);
      const methods = asTexts(entry.methods).flatMap((one) => one.split(/[|, ]+/));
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
