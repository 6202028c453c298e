// Cloud functions and workers, which their host finds among a file's exports.
import { asText } from '../../../../../syntax/packages/json.js';
import { joinPaths, parentOf } from '../../../../../model/paths.js';
import type { Span } from '../../../../../syntax/flow/form.js';
import {
  dependencyRange,
  nearestPackage,
  type Package,
} from '../../../../../syntax/packages/manifest.js';
import type { Project } from '../../../../../syntax/project.js';
import { serviceOf } from '../../../engine/classes.js';
import { exportOf, loadModule } from '../../../engine/modules.js';
import type { Route, Run } from '../../../engine/run.js';
import { UNDEFINED, type Value } from '../../../engine/values.js';
import { hostedArguments, nodeArguments, routeTo, webArguments } from './hosts.js';
import { lambdaRoutes } from './lambda.js';

function defaultRoutes(run: Run, exported: Value, at: Span): Route[] {
  const value = exported.kind === 'class' ? serviceOf(run, exported) : exported;
  if (value.kind === 'object' && !value.get)
    return routeTo(run, 'cloudflare-workers', run.member(value, 'fetch', at), at, webArguments);
  return at.path.includes('netlify/') ? routeTo(run, 'netlify', value, at, webArguments) : [];
}

/** The package whose main file this is. */
async function manifestOf(
  project: Project,
  path: string,
): Promise<Package['manifest'] | undefined> {
  const found = await nearestPackage(project, parentOf(path));
  const main = found && joinPaths(found.folder, asText(found.manifest.main) ?? 'index.js');
  return main === path ? found?.manifest : undefined;
}

/** Cloud Functions and micro serve the `(req, res)` functions that a package's main file exports. */
function mainRoutes(run: Run, name: string, value: Value, at: Span): Route[] {
  const isHandler =
    value.kind === 'function' &&
    value.definition.parameters.length === 2 &&
    value.definition.parameters.every(
      ({ target }) => target.kind === 'name' && /^_?re[qs]/.test(target.name),
    );
  const manifest =
    isHandler && run.ask(`main ${at.path}`, (project) => manifestOf(project, at.path));
  if (!manifest) return [];
  if (name !== 'default') return routeTo(run, 'firebase', value, at, hostedArguments, `/${name}`);
  return dependencyRange(manifest, 'micro')
    ? routeTo(run, 'node-http', value, at, nodeArguments)
    : [];
}

/** A default export gets its name from the file that gathers the functions. */
function pathOf(name: string): string | undefined {
  return name === 'default' ? undefined : `/${name}`;
}

export function exportedRoutes(run: Run, entry: string): Route[] {
  const { form, scope } = loadModule(run, entry) ?? {};
  const whole = form?.whole && scope && run.evaluate(form.whole, scope);
  const listed = whole?.kind === 'object' ? whole.fields : form?.exports;
  const names =
    whole?.kind === 'function' || listed?.has('hostedHandler')
      ? ['default']
      : [...(listed?.keys() ?? [])];
  return names.flatMap((name) => {
    const value = run.force(exportOf(run, entry, name) ?? UNDEFINED);
    const at =
      value.kind === 'function' && value.definition.at.path === entry
        ? value.definition.at
        : (form?.exports?.get(name)?.at ?? form?.whole?.at);
    if (!at) return [];
    const hosted = value.kind === 'object' ? value.fields.get('hostedHandler') : undefined;
    if (hosted) return routeTo(run, 'firebase', hosted.value, at, hostedArguments, pathOf(name));
    return [
      ...(name === 'default' ? defaultRoutes(run, value, at) : lambdaRoutes(run, name, value, at)),
      ...mainRoutes(run, name, value, at),
    ];
  });
}
