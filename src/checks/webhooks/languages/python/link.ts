import { foldersAbove, isInside, joinPaths, nameOf, parentOf } from '../../../../model/paths.js';
import type { Project } from '../../../../syntax/project.js';
import {
  PACKAGE_FILE,
  PROJECT_FILES,
  resolvePythonModuleAtOnce,
} from '../../../../syntax/python/resolve.js';
import { STANDARD_LIBRARY } from '../../../../syntax/python/standard-library.js';
import { PROVIDERS } from '../../catalog/index.js';
import type { Link } from '../../engine/run.js';

const SCRIPTS = ['main.py', 'app.py', 'server.py', 'wsgi.py', 'lambda_function.py'];
const SDKS = new Set(PROVIDERS.flatMap(({ python = [] }) => python.map(({ from }) => from)));

/** Folders are often named after these, without being them. */
const WELL_KNOWN = new Set([
  ...['flask', 'fastapi', 'django', 'redis', 'celery', 'requests', 'docker'],
  ...['aiohttp', 'sanic', 'tornado', 'odoo', 'azure'],
  ...PROVIDERS.map(({ id }) => id),
  ...SDKS,
]);

/** A package is searched too if the program is started from inside it, as `uvicorn main:app` is. */
function scriptModuleOf(project: Project, from: string, specifier: string): string | undefined {
  const [top = ''] = specifier.split('.');
  if (!top || WELL_KNOWN.has(top) || STANDARD_LIBRARY.has(top)) return undefined;
  const path = specifier.replaceAll('.', '/');
  return foldersAbove(from)
    .filter((folder) => SCRIPTS.some((name) => project.has(joinPaths(folder, name))))
    .flatMap((folder) =>
      [`${path}.py`, `${path}/${PACKAGE_FILE}`].map((end) => joinPaths(folder, end)),
    )
    .find((file) => file !== from && project.has(file));
}

/** The folder of a package that has no `__init__.py`. */
function namespaceOf(project: Project, from: string, specifier: string): string | undefined {
  const dotted = specifier.replace(/^\.+/, '');
  const level = specifier.length - dotted.length;
  const [top = ''] = dotted.split('.');
  if (level === 0 && (WELL_KNOWN.has(top) || STANDARD_LIBRARY.has(top))) return undefined;
  const roots = level > 0 ? foldersAbove(from).slice(level - 1, level) : foldersAbove(from);
  return roots
    .map((root) => joinPaths(root, dotted.replaceAll('.', '/')))
    .find((folder) => folder === '' || holdsPython(project, folder));
}

function holdsPython(project: Project, folder: string): boolean {
  return (
    project.isFolder(folder) && project.filesUnder(folder).some((path) => path.endsWith('.py'))
  );
}

/** `import stripe`, in or beside `billing/stripe.py` or `apps/stripe/`, means the package. */
function isNamesake(project: Project, from: string, specifier: string, found: string): boolean {
  if (!WELL_KNOWN.has(specifier)) return false;
  const module = nameOf(found) === PACKAGE_FILE ? parentOf(found) : found;
  const folder = parentOf(module);
  const isAtRoot = !folder || PROJECT_FILES.some((name) => project.has(joinPaths(folder, name)));
  return found === from || (!isAtRoot && (SDKS.has(specifier) || isInside(from, module)));
}

export function link(project: Project, from: string, specifier: string): Link {
  const resolution = resolvePythonModuleAtOnce(project, from, specifier);
  const [module = '', ...path] = specifier.split('.');
  if (resolution.kind === 'file' && !isNamesake(project, from, specifier, resolution.path))
    return { path: resolution.path };
  const script = scriptModuleOf(project, from, specifier);
  if (script) return { path: script };
  const folder = namespaceOf(project, from, specifier);
  if (folder !== undefined) return { path: joinPaths(folder, PACKAGE_FILE) };
  return resolution.kind === 'unresolved' && !WELL_KNOWN.has(module) ? undefined : { module, path };
}

/** The file of the project that a specifier names. */
export function fileOf(project: Project, from: string, specifier: string): string | undefined {
  const target = link(project, from, specifier);
  return target && !('module' in target) ? target.path : undefined;
}
