// The `Route` facade, which notes each route with what its groups give it.
import type { Span } from '../../../../../../syntax/flow/form.js';
import { argument } from '../../../../engine/data.js';
import { itemsOf, read } from '../../../../engine/origins.js';
import { joinRoute, pathText } from '../../../../engine/requests.js';
import type { Primitive, Run } from '../../../../engine/run.js';
import { isSecretName } from '../../../../engine/settings.js';
import { namedIn } from '../../../../engine/tables.js';
import {
  UNDEFINED,
  constant,
  external,
  isNothing,
  list,
  native,
  object,
  optionsOf,
  stringOf,
  type Call,
  type Instance,
  type Value,
} from '../../../../engine/values.js';
import { fileAt, runScript } from '../../includes.js';
import { filesNaming } from '../../tells.js';
import { noteConditions } from '../conditions.js';
import { WEBHOOK_MACRO, callMacro } from './macros.js';

/** What a group passes on to its routes. */
export interface Attributes {
  prefix: string;
  name: string;
  middleware: Value[];
  excluded: Value[];
  controller?: Value;
  namespace?: string;
  isResource?: boolean;
}

export interface Registration extends Attributes {
  action: Value;
  at: Span;
}

interface Table {
  /** Of the group whose routes are being registered. */
  group: Attributes;
  routes: Registration[];
  /** The call of the macro that is being run, to which its routes belong. */
  macroCall?: Span;
}

export const routeTable = (): Table => ({
  group: { prefix: '/', name: '', middleware: [], excluded: [] },
  routes: [],
});

/** The items of lists, and lone values, without reading the file of any class. */
export function flatten(run: Run, values: readonly Value[]): Value[] {
  return values.flatMap(optionsOf).flatMap((value) => {
    if (value.kind === 'list') return flatten(run, itemsOf(run, value));
    return isNothing(value) ? [] : [value];
  });
}

export function entriesOf(run: Run, value: Value): [string, Value][] {
  return value.kind === 'object'
    ? [...value.fields].map(([key, cell]) => [key, read(run, cell)])
    : [];
}

/** A part that is wholly computed is left out, unless it is a secret, which may guard the route. */
function pathOf(value: Value): string | undefined {
  const isSecret = value.kind === 'setting' && isSecretName(value.name);
  return isSecret || value.kind === 'text' ? pathText(value) : stringOf(value);
}

function changed(run: Run, before: Attributes, key: string, values: Value[]): Attributes {
  const [first = UNDEFINED] = values;
  switch (key) {
    case 'prefix':
      return { ...before, prefix: joinRoute(before.prefix, pathOf(run.force(first))) };
    case 'name':
    case 'as':
      return { ...before, name: before.name + (stringOf(first) ?? '') };
    case 'middleware':
      noteConditions(run, values);
      return { ...before, middleware: [...before.middleware, ...flatten(run, values)] };
    case 'can':
      return { ...before, middleware: [...before.middleware, constant('can')] };
    case 'withoutMiddleware':
    case 'excluded_middleware':
      return { ...before, excluded: [...before.excluded, ...flatten(run, values)] };
    case 'controller':
      return { ...before, controller: first };
    case 'namespace':
      return {
        ...before,
        namespace: [before.namespace, stringOf(first)].filter(Boolean).join('\\'),
      };
    default:
      return before;
  }
}

function withOptions(run: Run, attributes: Attributes, options: Value): Attributes {
  return entriesOf(run, options).reduce(
    (all, [key, value]) => changed(run, all, key, [value]),
    attributes,
  );
}

/** Registers, under `attributes`, the routes of closures and of files. */
export function runGroup(run: Run, attributes: Attributes, sources: Value[], at: Span): void {
  const table = run.slot(routeTable);
  const outer = table.group;
  table.group = attributes;
  for (const source of flatten(run, sources)) {
    const path = fileAt(run, source, at);
    // Other routes files cannot change the routes of the entry, unless they load it.
    if (path && (path === run.entry || filesNaming(run, run.entry).includes(path)))
      runScript(run, path, at);
    else if (source.kind === 'function') run.call(source, { at, args: [router(run)] });
  }
  table.group = outer;
}

/** The action may come with options, as in `['uses' => 'C@m', 'middleware' => …]`. */
function addRoute(
  run: Run,
  group: Attributes,
  at: Span,
  [path = UNDEFINED, given = UNDEFINED]: Value[],
): Instance {
  const options = new Map(entriesOf(run, given));
  const action = options.get('uses') ?? options.get('0') ?? given;
  const route: Registration = {
    ...withOptions(run, changed(run, group, 'prefix', [path]), given),
    action,
    at: run.slot(routeTable).macroCall ?? at,
  };
  run.slot(routeTable).routes.push(route);
  const change = (key: string, call: Call): Value => {
    Object.assign(
      route,
      key === 'uses' ? { action: argument(call, 0) } : changed(run, route, key, call.args),
    );
    return self;
  };
  const self: Instance = object({}, { get: (key) => native((call) => change(key, call)) });
  return self;
}

function runMacro(run: Run, group: Attributes, name: string, call: Call): Value {
  const table = run.slot(routeTable);
  const { group: outer, macroCall } = table;
  Object.assign(table, { group, macroCall: macroCall ?? call.at });
  const route = callMacro(run, router(run), name, call);
  Object.assign(table, { group: outer, macroCall });
  return route;
}

function callRegistrar(run: Run, attributes: Attributes, method: string, call: Call): Value {
  const [first = UNDEFINED, ...rest] = call.args;
  switch (method) {
    case 'post':
    case 'any':
      return addRoute(run, attributes, call.at, [
        argument(call, 0, 'uri'),
        argument(call, 1, 'action'),
      ]);
    case 'resource':
    case 'apiResource':
      return addRoute(run, { ...attributes, isResource: true }, call.at, [
        first,
        list([argument(call, 1), constant('store')]),
      ]);
    case 'match': {
      const takesPost = flatten(run, [first]).some(
        (one) => stringOf(one)?.toUpperCase() === 'POST',
      );
      return takesPost ? addRoute(run, attributes, call.at, rest) : external('Illuminate', 'Route');
    }
    case 'group':
      runGroup(run, withOptions(run, attributes, first), call.args, call.at);
      return registrar(run, () => attributes);
    default:
      if (WEBHOOK_MACRO.test(method)) return runMacro(run, attributes, method, call);
      return registrar(run, () => changed(run, attributes, method, call.args));
  }
}

function registrar(run: Run, attributes: () => Attributes): Instance {
  return object(
    {},
    { get: (method) => native((call) => callRegistrar(run, attributes(), method, call)) },
  );
}

/** The router itself, which Lumen gives its routes files as `$router`. */
export function router(run: Run): Instance {
  return registrar(run, () => run.slot(routeTable).group);
}

const callFacade: Primitive = (call, run, { path }) =>
  callRegistrar(run, run.slot(routeTable).group, path.at(-1) ?? '', call);
callFacade.takesLazy = true;

const METHODS =
  'post any match resource apiResource group prefix name as middleware withoutMiddleware can controller namespace domain where scopeBindings';

/** A `RouteServiceProvider` passes such calls on to the router. */
export const ROUTER: Record<string, Primitive> = {
  ...namedIn('Illuminate', METHODS.replace(/\S+/g, 'Support.Facades.Route.$&'), callFacade),
  ...namedIn(
    'Illuminate',
    METHODS.replace(/\S+/g, 'Support.ServiceProvider.app.router.$&'),
    callFacade,
  ),
  ...namedIn(
    'Illuminate',
    METHODS.replace(/\S+/g, 'Foundation.Support.Providers.RouteServiceProvider.$&'),
    callFacade,
  ),
};
