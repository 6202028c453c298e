// Starts an application up far enough to know its routes and the names of its middleware.
import {
  foldersAbove,
  isInside,
  joinPaths,
  nameOf,
  parentOf,
} from '../../../../../../model/paths.js';
import type { Span } from '../../../../../../syntax/flow/form.js';
import { nameIn } from '../../../../../../syntax/flow/walk.js';

import { atStartUp } from '../../../../engine/control.js';
import { argument } from '../../../../engine/data.js';
import { joinRoute } from '../../../../engine/requests.js';
import type { Primitive, Run } from '../../../../engine/run.js';
import { named } from '../../../../engine/tables.js';
import {
  UNDEFINED,
  constant,
  native,
  object,
  stringOf,
  type Call,
  type Class,
  type Instance,
  type Value,
} from '../../../../engine/values.js';
import { boundTo } from '../../callables.js';
import { hasScriptRun, runScript } from '../../includes.js';
import { classesIn, topLevel } from '../../symbols.js';
import { filesNaming, hasFile } from '../../tells.js';
import { argumentFor } from '../actions.js';
import { usesLaravelRouter } from '../registrations.js';
import { entriesOf, flatten, routeTable, router, runGroup } from './router.js';

/** The group of the middleware that every request passes. No route can name it. */
export const GLOBAL = '<global>';

/** What each alias and each group of middleware stands for. */
export const middlewareNames = (): Map<string, Value[]> => new Map();

function rootOf(run: Run, path: string): string {
  const folders = foldersAbove(path);
  const marked = folders.find((folder) =>
    ['artisan', 'bootstrap/app.php'].some((file) => hasFile(run, joinPaths(folder, file))),
  );
  const conventional = folders.find((folder) => /^(?:routes|app)$/.test(nameOf(folder)));
  return marked ?? parentOf(conventional ?? '');
}

function addTo(run: Run, name: string, values: Value[]): void {
  const names = run.slot(middlewareNames);
  names.set(name, [...(names.get(name) ?? []), ...flatten(run, values)]);
}

function addAll(run: Run, table: Value): void {
  for (const [name, value] of entriesOf(run, run.force(table))) addTo(run, name, [value]);
}

function configureMiddleware(run: Run, method: string, call: Call): void {
  if (method === 'alias') addAll(run, argument(call, 0));
  else if (/^(?:append|prepend|use)$/.test(method)) addTo(run, GLOBAL, call.args);
  else if (/^(?:web|api)$/.test(method))
    addTo(run, method, [argument(call, 0, 'append'), argument(call, 1, 'prepend')]);
  else if (/^(?:group|appendToGroup|prependToGroup)$/.test(method))
    addTo(run, stringOf(call.args[0]) ?? '', call.args.slice(1));
}

/** An object whose every method does something and gives the object back. */
function fluent(act: (method: string, call: Call) => void): Instance {
  const self: Instance = object(
    {},
    {
      get: (method) =>
        native((call) => {
          act(method, call);
          return self;
        }),
    },
  );
  return self;
}

function mount(run: Run, kind: 'web' | 'api', files: Value, at: Span, apiPrefix = 'api'): void {
  const prefix = joinRoute(kind === 'api' ? apiPrefix : '');
  runGroup(
    run,
    { ...run.slot(routeTable).group, prefix, middleware: [constant(kind)] },
    [files],
    at,
  );
}

function withRouting(run: Run, call: Call): void {
  const { web = UNDEFINED, api = UNDEFINED, then = UNDEFINED, apiPrefix } = call.named ?? {};
  mount(run, 'api', api, call.at, stringOf(apiPrefix));
  mount(run, 'web', web, call.at);
  runGroup(run, run.slot(routeTable).group, [argument(call, 0, 'using'), then], call.at);
}

/** The builder in `bootstrap/app.php`. */
const configure: Primitive = (_, run) =>
  fluent((method, call) => {
    if (method === 'withRouting') withRouting(run, call);
    if (method !== 'withMiddleware') return;
    run.call(argument(call, 0), {
      at: call.at,
      args: [fluent((name, given) => configureMiddleware(run, name, given))],
    });
  });

function readKernel(run: Run, kernel: Class): void {
  const property = (name: string): Value => run.member(kernel, name, kernel.definition.at);
  const global = property('middleware');
  if (global.kind === 'list') addTo(run, GLOBAL, [global]);
  for (const name of ['middlewareGroups', 'middlewareAliases', 'routeMiddleware'])
    addAll(run, property(name));
}

/** Boots a service provider. Any other class has its methods called that register routes. */
function boot(run: Run, type: Class): void {
  const self = object({}, { class: type });
  const { members, at } = type.definition;
  const starting = members.filter(({ name }) => /^(?:boot|map)$/.test(name));
  const methods =
    starting.length > 0
      ? starting
      : members.filter(({ value }) => value && usesLaravelRouter(value));
  for (const { name } of methods) {
    const method = run.member(self, name, at);
    if (method.kind !== 'function') continue;
    const args = method.definition.parameters.map((one) =>
      /Router$|Registrar$/.test((one.type && nameIn(one.type)) ?? '')
        ? router(run)
        : argumentFor(run, method, one),
    );
    atStartUp(run, () => {
      const macro = run.call(method, { at, args });
      // A mixin's method gives a macro, in which `$this` is the router.
      return macro.kind === 'function'
        ? run.call(boundTo(macro, router(run)), { at, args: [] })
        : UNDEFINED;
    });
  }
}

function runFile(run: Run, path: string): void {
  if (!hasFile(run, path)) return;
  atStartUp(run, () => runScript(run, path, { path, start: 0, end: 0 }) ?? UNDEFINED);
  for (const type of classesIn(run, path)) boot(run, type);
}

/** Registers the routes of `entry`, from as far out in the application as can be found. */
export function startApplication(run: Run, entry: string): void {
  const root = rootOf(run, entry);
  const inRoot = (path: string): string => joinPaths(root, path);
  const isDone = (): boolean => hasScriptRun(run, entry);
  run.slot(topLevel).variables.set('$router', { value: router(run) });
  const kernel = inRoot('app/Http/Kernel.php');
  if (hasFile(run, kernel)) for (const type of classesIn(run, kernel)) readKernel(run, type);
  const starters = ['bootstrap/app.php', 'app/Providers/RouteServiceProvider.php'].map(inRoot);
  for (const path of starters) runFile(run, path);
  for (const path of isDone() ? [] : filesNaming(run, entry)) {
    if (!isDone() && !starters.includes(path) && isInside(path, root)) runFile(run, path);
  }
  if (isDone()) return;
  if (entry !== inRoot('routes/api.php')) return runFile(run, entry);
  atStartUp(run, () => {
    mount(run, 'api', constant(`/${entry}`), { path: entry, start: 0, end: 0 });
    return UNDEFINED;
  });
}

const loadRoutes: Primitive = (call, run) => {
  runGroup(run, run.slot(routeTable).group, call.args, call.at);
  return UNDEFINED;
};

const nameMiddleware: Primitive = (call, run) => {
  addTo(run, stringOf(call.args[0]) ?? '', call.args.slice(1));
  return UNDEFINED;
};

export const APPLICATION: Record<string, Primitive> = {
  'Illuminate:Foundation.Application.configure': configure,
  'Illuminate:Foundation.Support.Providers.RouteServiceProvider.routes': loadRoutes,
  '*:loadRoutesFrom': loadRoutes,
  ...named('*:aliasMiddleware *:middlewareGroup *:pushMiddlewareToGroup', nameMiddleware),
  '*:routeMiddleware': (call, run) => void addAll(run, argument(call, 0)),
  ':base_path': (call, run) =>
    constant(`/${joinPaths(rootOf(run, call.at.path), stringOf(call.args[0]) ?? '')}`),
};
