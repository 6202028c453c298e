import { foldersAbove, joinPaths } from '../../../../model/paths.js';
import type { Project } from '../../../../syntax/project.js';
import { PACKAGE_FILE, resolvePythonModuleAtOnce } from '../../../../syntax/python/resolve.js';
import { STANDARD_LIBRARY } from '../../../../syntax/python/standard-library.js';
import { PROVIDERS } from '../../catalog/index.js';
import type { Link } from '../../engine/run.js';

/** Folders are often named after these, without being them. */
const WELL_KNOWN = new Set([
  ...['flask', 'fastapi', 'django', 'redis', 'celery', 'requests', 'docker'],
  ...['aiohttp', 'sanic', 'tornado', 'odoo', 'azure'],
  ...PROVIDERS.flatMap(({ id, python = [] }) => [id, ...python.map(({ from }) => from)]),
]);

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

export function link(project: Project, from: string, specifier: string): Link {
  const resolution = resolvePythonModuleAtOnce(project, from, specifier);
  const [module = '', ...path] = specifier.split('.');
  // `import stripe`, in a file named stripe.py, means the package.
  const isNamesake =
    resolution.kind === 'file' && resolution.path === from && WELL_KNOWN.has(module);
  if (resolution.kind === 'file' && !isNamesake) return { path: resolution.path };
  const folder = namespaceOf(project, from, specifier);
  if (folder !== undefined) return { path: joinPaths(folder, PACKAGE_FILE) };
  return resolution.kind === 'unresolved' && !WELL_KNOWN.has(module) ? undefined : { module, path };
}

/** The file of the project that a specifier names. */
export function fileOf(project: Project, from: string, specifier: string): string | undefined {
  const target = link(project, from, specifier);
  return target && !('module' in target) ? target.path : undefined;
}
