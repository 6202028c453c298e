import { firstFound } from '../../model/collections.js';
import { foldersAbove, isInside, joinPaths, parentOf } from '../../model/paths.js';
import type { FactKind } from '../facts.js';
import { isNeverSource } from '../generated-paths.js';
import { compileGlobs } from '../globs.js';
import type { Project } from '../project.js';
import { asTexts, isObject } from './json.js';
import { dependencyRange, packageAt, type Package } from './manifest.js';

export const PNPM_WORKSPACE = 'pnpm-workspace.yaml';

/** A fact, so that a hook with a warm cache need not load the YAML parser. */
export const pnpmGlobs: FactKind<string[]> = {
  id: 'pnpm-globs',
  appliesTo: (path) => path.endsWith(PNPM_WORKSPACE),
  async extract({ text }) {
    const { parseDocument } = await import('yaml');
    const packages = parseDocument(text).get('packages');
    return asTexts(JSON.parse(JSON.stringify(packages ?? [])));
  },
};

async function workspaceGlobs(project: Project, root: string): Promise<string[]> {
  const pnpmFile = joinPaths(root, PNPM_WORKSPACE);
  const fromPnpm = project.has(pnpmFile) ? await project.facts(pnpmGlobs, pnpmFile) : undefined;
  if (fromPnpm?.length) return fromPnpm;
  const declared = (await packageAt(project, root))?.manifest.workspaces;
  return asTexts(isObject(declared) ? declared.packages : declared);
}

/** The packages that the npm, yarn or pnpm workspace in the folder `root` lists, by folder. */
export function workspacePackages(project: Project, root: string): Promise<readonly Package[]> {
  return project.memo(`workspace ${root}`, async (shared) => {
    const globs = await workspaceGlobs(shared, root);
    if (globs.length === 0) return [];
    const isListed = await compileGlobs(globs);
    const folders = shared
      .filesNamed('package.json')
      .filter((path) => isInside(path, root) && !isNeverSource(path))
      .map(parentOf)
      .filter((folder) =>
        isListed(folder === root ? '.' : folder.slice(root ? root.length + 1 : 0)),
      );
    const packages = await Promise.all(folders.map((folder) => packageAt(shared, folder)));
    return packages.filter((found) => found !== undefined);
  });
}

/** `@scope/name/a/b` is the package `@scope/name` and the subpath `./a/b`. */
export function splitPackageName(specifier: string): { name: string; subpath: string } {
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
  return { name, subpath: `.${specifier.slice(name.length)}` };
}

/** The package of this repository that code in `folder` gets under `name`, once it is installed. */
export async function localPackage(
  project: Project,
  folder: string,
  name: string,
): Promise<Package | undefined> {
  const own = await packageAt(project, folder);
  if (own?.manifest.name === name && own.manifest.exports) return own;
  const range = (own && dependencyRange(own.manifest, name)) ?? '';
  if (range.startsWith('npm:')) return undefined;
  const linked = /^(?:file:|link:|portal:|workspace:(?=\.))(.+)/.exec(range)?.[1];
  if (linked) return packageAt(project, joinPaths(folder, linked));
  const realName = /^workspace:(@?[^@]+)@/.exec(range)?.[1] ?? name;
  return firstFound([folder, ...foldersAbove(folder)], async (root) => {
    const packages = await workspacePackages(project, root);
    return packages.find(({ manifest }) => manifest.name === realName);
  });
}
