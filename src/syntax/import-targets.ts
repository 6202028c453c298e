import { resolveImport } from './javascript/resolve.js';
import { isScript } from './languages.js';
import { WHOLE, type Import } from './module-facts.js';
import type { Project } from './project.js';
import { resolvePythonModule, submoduleOf } from './python/resolve.js';
import type { Resolution } from './resolution.js';

type Request = Pick<Import, 'specifier' | 'form'>;

/** A module that an import loads. */
export interface ImportTarget {
  resolution: Resolution;
  /** The import's names that come from it. */
  names: string[];
  /** The one name is this module itself, as in Python's `from package import module`. */
  isSubmodule: boolean;
}

/** Resolves by the rules of the language of `from`. */
export async function resolveSpecifier(
  project: Project,
  from: string,
  { specifier, form }: Request,
): Promise<Resolution> {
  if (!isScript(from)) return resolvePythonModule(project, from, specifier);
  return resolveImport(project, from, specifier, form === 'require' ? 'require' : 'import');
}

/** One target, except for a Python statement that names several modules of a package. */
export async function targetsOf(
  project: Project,
  from: string,
  request: Request & Pick<Import, 'names'>,
): Promise<ImportTarget[]> {
  const targets: ImportTarget[] = [];
  let { names } = request;
  for (const name of isScript(from) ? [] : names.filter((taken) => taken !== WHOLE)) {
    const submodule = submoduleOf(request.specifier, name);
    const resolution = await resolvePythonModule(project, from, submodule);
    if (resolution.kind !== 'file') continue;
    targets.push({ resolution, names: [name], isSubmodule: true });
    names = names.filter((other) => other !== name);
  }
  if (targets.length > 0 && names.length === 0) return targets;
  const resolution = await resolveSpecifier(project, from, request);
  return [...targets, { resolution, names, isSubmodule: false }];
}
