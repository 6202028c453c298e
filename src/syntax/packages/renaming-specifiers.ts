import { getOrCreate } from '../../model/collections.js';
import { parentOf } from '../../model/paths.js';
import { CUSTOMARY_ALIASES } from '../javascript/resolve.js';
import type { Project } from '../project.js';
import { packageAt } from './manifest.js';
import { redirectedDependencies } from './resolution-inputs.js';
import { matchPattern } from './subpath-maps.js';
import { CONFIG_NAMES, readTsconfig } from './tsconfig.js';
import { splitPackageName } from './workspaces.js';

type Alias = [key: string, targets: string[]];

const keepsLastName = ([key, targets]: Alias): boolean =>
  [key, ...targets].every((pattern) => /(?:^|\/)\*$/.test(pattern));

async function allAliases(project: Project): Promise<Alias[]> {
  const aliases: Alias[] = Object.entries(CUSTOMARY_ALIASES);
  const paths = new Set(CONFIG_NAMES.flatMap((name) => project.filesNamed(name)));
  for (const path of paths) {
    const tsconfig = await readTsconfig(project, path);
    aliases.push(...Object.entries(tsconfig?.paths ?? {}));
    tsconfig?.references.forEach((reference) => paths.add(reference));
  }
  return aliases;
}

async function localPackageNames(project: Project): Promise<Set<unknown>> {
  const folders = project.filesNamed('package.json').map(parentOf);
  const packages = await Promise.all(folders.map((folder) => packageAt(project, folder)));
  const manifests = packages.flatMap((found) => (found ? [found.manifest] : []));
  const linked = manifests.flatMap(redirectedDependencies).map(([name]) => name);
  return new Set([...manifests.map(({ name }) => name), ...linked]);
}

/**
 * Passes each bare specifier that, somewhere in the project, may lead to a file whose name it does
 * not spell. `@/cart/total` spells `total.ts`; `#db` and `@shop/ui` could be any file.
 */
export function renamingSpecifiers(outer: Project): Promise<(specifier: string) => boolean> {
  return outer.memo('renaming specifiers', async (project) => {
    const names = await localPackageNames(project);
    const aliases = Object.fromEntries(
      (await allAliases(project)).filter((alias) => !keepsLastName(alias)),
    );
    const known = new Map<string, boolean>();
    const mayRename = (specifier: string): boolean =>
      specifier.startsWith('#') ||
      names.has(splitPackageName(specifier).name) ||
      matchPattern(aliases, specifier) !== undefined;
    return (specifier: string) => getOrCreate(known, specifier, () => mayRename(specifier));
  });
}
