import { firstFound } from '../../model/collections.js';
import { joinPaths, parentOf } from '../../model/paths.js';
import { compileGlobs, withContents, type Matcher } from '../globs.js';
import { isRelative } from '../javascript/specifier.js';
import type { Project } from '../project.js';
import { asObject, asTexts, isJsonFile, readJsonObject, type JsonObject } from './json.js';
import { nearestPackage } from './manifest.js';
import { exportTargets } from './subpath-maps.js';
import { localPackage, splitPackageName } from './workspaces.js';

/** A tsconfig or jsconfig with all that it extends. Its paths start at the snapshot's root. */
export interface Tsconfig {
  path: string;
  /** The file itself and every base that was found. */
  chain: string[];
  baseUrl?: string;
  paths?: Record<string, string[]>;
  outDir?: string;
  declarationDir?: string;
  rootDir?: string;
  customConditions: string[];
  /** Globs of its files, where `!` marks those that it leaves out. */
  globs: string[];
  references: string[];
}

interface ConfigFile {
  path: string;
  json: JsonObject;
}

/** A value, and the folder of the file that gave it. */
interface Setting {
  value: unknown;
  folder: string;
}

export const CONFIG_NAMES = ['tsconfig.json', 'jsconfig.json'];

const FILE_KEYS = ['extends', 'files', 'include', 'exclude', 'references'] as const;
const OPTION_KEYS = [
  'baseUrl',
  'paths',
  'outDir',
  'declarationDir',
  'rootDir',
  'customConditions',
] as const;

/** All that is read from a config file. */
export function tsconfigInputs(json: JsonObject): unknown[] {
  const options = asObject(json.compilerOptions);
  return [...FILE_KEYS.map((key) => json[key]), ...OPTION_KEYS.map((key) => options[key])];
}

async function findBase(project: Project, from: string, name: string): Promise<string | undefined> {
  const firstPresent = (folder: string, paths: string[]): string | undefined =>
    paths
      .flatMap((path) => [path, `${path}.json`, `${path}/tsconfig.json`])
      .map((path) => joinPaths(folder, path))
      .find((path) => isJsonFile(path) && project.has(path));
  // Through node_modules, a path names a package as well as its bare name does.
  const specifier = name.replaceAll('\\', '/').replace(/^.*\bnode_modules\//, '');
  if (isRelative(specifier)) return firstPresent(parentOf(from), [specifier]);
  const { name: packageName, subpath } = splitPackageName(specifier);
  const owner = await nearestPackage(project, parentOf(from));
  const base = await localPackage(project, owner?.folder ?? '', packageName);
  if (!base) return undefined;
  const exported = exportTargets(base.manifest.exports, subpath, ['require']);
  const declared = subpath === '.' ? asTexts(base.manifest.tsconfig) : [];
  return firstPresent(base.folder, [...exported, ...declared, subpath]);
}

/** The file and its bases, each before those that it overrides. */
async function readChain(project: Project, path: string, seen: Set<string>): Promise<ConfigFile[]> {
  if (seen.has(path)) return [];
  seen.add(path);
  const json = (await readJsonObject(project, path)) ?? {};
  const chain = [{ path, json }];
  for (const name of asTexts(json.extends).reverse()) {
    const base = await findBase(project, path, name);
    if (base !== undefined) chain.push(...(await readChain(project, base, seen)));
  }
  return chain;
}

function referencesOf({ path, json }: ConfigFile): string[] {
  return [json.references]
    .flat()
    .flatMap((reference) => asTexts(asObject(reference).path))
    .map((target) => (target.endsWith('.json') ? target : `${target}/tsconfig.json`))
    .map((target) => joinPaths(parentOf(path), target));
}

function merge(path: string, chain: ConfigFile[]): Tsconfig {
  const home = parentOf(path);
  const setting = (read: (json: JsonObject) => unknown): Setting => {
    const giver = chain.find(({ json }) => read(json) !== undefined);
    return { value: giver && read(giver.json), folder: parentOf(giver?.path ?? path) };
  };
  const option = (name: (typeof OPTION_KEYS)[number]): Setting =>
    setting((json) => asObject(json.compilerOptions)[name]);
  const locate = ({ value, folder }: Setting): string[] =>
    asTexts(value)
      .map((text) => text.replaceAll('\\', '/'))
      .map((text) => {
        const rest = /^\$\{configDir\}(.*)/.exec(text)?.[1];
        return rest === undefined ? joinPaths(folder, text) : joinPaths(home, `./${rest}`);
      });
  const listed = (name: (typeof FILE_KEYS)[number]): Setting => setting((json) => json[name]);

  const [baseUrl] = locate(option('baseUrl'));
  const paths = option('paths');
  const aliases = Object.entries(asObject(paths.value)).map(
    ([key, value]) => [key, locate({ value, folder: baseUrl ?? paths.folder })] as const,
  );
  const [files, include] = [listed('files'), listed('include')];
  const included = files.value || include.value ? [files, include].flatMap(locate) : [home];
  const excluded = locate(listed('exclude')).flatMap(withContents);
  return {
    path,
    chain: chain.map((file) => file.path),
    baseUrl,
    paths: aliases.length > 0 ? Object.fromEntries(aliases) : undefined,
    outDir: locate(option('outDir'))[0],
    declarationDir: locate(option('declarationDir'))[0],
    rootDir: locate(option('rootDir'))[0],
    customConditions: asTexts(option('customConditions').value),
    globs: [...included.flatMap(withContents), ...excluded.map((glob) => `!${glob}`)],
    references: chain.slice(0, 1).flatMap(referencesOf),
  };
}

export async function readTsconfig(project: Project, path: string): Promise<Tsconfig | undefined> {
  if (!project.has(path)) return undefined;
  return project.memo(`tsconfig ${path}`, async (shared) =>
    merge(path, await readChain(shared, path, new Set())),
  );
}

interface Candidates {
  nearest?: Tsconfig;
  referenced: { tsconfig: Tsconfig; includes: Matcher }[];
}

const affectsResolution = ({ paths, baseUrl, customConditions }: Tsconfig): boolean =>
  paths !== undefined || baseUrl !== undefined || customConditions.length > 0;

async function referencedBy(project: Project, root: Tsconfig): Promise<Candidates['referenced']> {
  const referenced: Candidates['referenced'] = [];
  const paths = new Set(root.references);
  for (const path of paths) {
    const tsconfig = path === root.path ? undefined : await readTsconfig(project, path);
    if (!tsconfig) continue;
    for (const next of tsconfig.references) paths.add(next);
    if (!affectsResolution(tsconfig)) continue;
    referenced.push({ tsconfig, includes: await compileGlobs(tsconfig.globs) });
  }
  return referenced;
}

function candidatesIn(project: Project, folder: string): Promise<Candidates> {
  return project.memo(`tsconfigs in ${folder}`, async (shared) => {
    const nearest = await firstFound(CONFIG_NAMES, (name) =>
      readTsconfig(shared, joinPaths(folder, name)),
    );
    if (nearest) return { nearest, referenced: await referencedBy(shared, nearest) };
    return folder === '' ? { referenced: [] } : candidatesIn(shared, parentOf(folder));
  });
}

/** The nearest config, or the project among its references that includes the file. */
export async function tsconfigFor(project: Project, path: string): Promise<Tsconfig | undefined> {
  const { nearest, referenced } = await candidatesIn(project, parentOf(path));
  return referenced.find(({ includes }) => includes(path))?.tsconfig ?? nearest;
}
