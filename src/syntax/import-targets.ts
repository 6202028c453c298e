import { resolveImport } from './javascript/resolve.js';
import { isScript } from './languages.js';
import { moduleFacts, WHOLE, type Import } from './module-facts.js';
import type { Project } from './project.js';
import { resolvePythonModule, submoduleOf } from './python/resolve.js';
import { pathOf, type Resolution } from './resolution.js';

export type Request = Pick<Import, 'specifier' | 'form'>;

/** A module that an import loads. */
export interface ImportTarget {
  resolution: Resolution;
  /** The import's names that come from it. */
  names: string[];
  /** The one name is this module itself, as in Python's `from package import module`. */
  isSubmodule: boolean;
}

/** One import of a file, with the modules that it loads. */
export interface ResolvedImport {
  file: string;
  /** Its place among the file's imports. */
  index: number;
  entry: Import;
  targets: ImportTarget[];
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

/** Every import of a module, resolved. Empty where the file cannot be read or parsed. */
export async function resolvedImportsOf(project: Project, file: string): Promise<ResolvedImport[]> {
  const imports = (await project.facts(moduleFacts, file))?.imports ?? [];
  const resolved: ResolvedImport[] = [];
  for (const [index, entry] of imports.entries()) {
    resolved.push({ file, index, entry, targets: await targetsOf(project, file, entry) });
  }
  return resolved;
}

/** The files of the project that an import loads. */
export function filesOf({ targets }: ResolvedImport): string[] {
  return targets.flatMap(({ resolution }) => pathOf(resolution) ?? []);
}
