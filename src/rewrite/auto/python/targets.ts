import { firstFound } from '../../../model/collections.js';
import { joinPaths, parentOf } from '../../../model/paths.js';
import { moduleFacts, nameDigest, WHOLE } from '../../../syntax/module-facts.js';
import type { Project } from '../../../syntax/project.js';
import { PACKAGE_FILE, resolvePythonModule, submoduleOf } from '../../../syntax/python/resolve.js';
import { pathOf } from '../../../syntax/resolution.js';
import { prefixesOf } from './module-names.js';

export async function fileOf(
  project: Project,
  from: string,
  module: string,
): Promise<string | undefined> {
  return pathOf(await resolvePythonModule(project, from, module));
}

/** After `from .price import price` in its `__init__.py`, a package's `price` is not the module. */
async function isHidden(project: Project, submodule: string, name: string): Promise<boolean> {
  if (submodule.endsWith(PACKAGE_FILE)) return false;
  const init = joinPaths(parentOf(submodule), PACKAGE_FILE);
  const facts = await project.facts(moduleFacts, init);
  if (!facts) return false;
  const bound = facts.reexports.find(({ as }) => as === name);
  if (bound) {
    const module = facts.imports[bound.from]?.specifier ?? '';
    const origin = bound.name === WHOLE ? module : submoduleOf(module, bound.name);
    return (await fileOf(project, init, origin)) !== submodule;
  }
  const starred = facts.stars.length > 0 ? await project.facts(moduleFacts, submodule) : undefined;
  return [...facts.defined, ...(starred?.defined ?? [])].includes(nameDigest(name));
}

/** The file of `name` in `from module import name`, where that name is itself a module. */
export async function submoduleFile(
  project: Project,
  from: string,
  module: string,
  name: string,
): Promise<string | undefined> {
  const file = await fileOf(project, from, submoduleOf(module, name));
  return file === undefined || (await isHidden(project, file, name)) ? undefined : file;
}

/** The module at the start of a dotted name such as `shop.price.VAT`. */
export function leadingModule(
  project: Project,
  from: string,
  dotted: string,
): Promise<{ name: string; file: string } | undefined> {
  return firstFound(prefixesOf(dotted), async (name) => {
    const file = await fileOf(project, from, name);
    return file === undefined ? undefined : { name, file };
  });
}
