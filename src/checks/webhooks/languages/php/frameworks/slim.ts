import type { Span } from '../../../../../syntax/flow/form.js';
import { className } from '../../../../../syntax/flow/php/names.js';
import { findMember, lineageOf } from '../../../engine/classes.js';
import { atStartUp } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { formOf } from '../../../engine/modules.js';
import { response } from '../../../engine/observe.js';
import { valuesIn } from '../../../engine/origins.js';
import { callLayer, joinRoute, runMiddleware, type Layer } from '../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../engine/run.js';
import { named } from '../../../engine/tables.js';
import {
  UNDEFINED,
  external,
  input,
  native,
  object,
  stringOf,
  type Call,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { boundTo } from '../callables.js';
import { instantiate } from '../container.js';
import { runScript } from '../includes.js';
import { classNamed, fileOfClass, nameOfClass, topLevel } from '../symbols.js';
import { tells, tellsOfProvider } from '../tells.js';
import { FEW_ROUTES, isHinted, isHintedCode } from './hints.js';
import { psrRequest } from './psr-7.js';
import { usesSlim } from './registrations.js';
import { workingMethod } from './working.js';

/** The application, a group or a route: each has middleware of its own. */
interface Level {
  path: string;
  middleware: Layer[];
  parent?: Level;
}

/** A function, or a class or an instance with one of its methods. */
interface Callable {
  owner: Value;
  method?: string;
}

interface Registration {
  level: Level;
  action: Value;
  at: Span;
}

const registered = (): Registration[] => [];

/** Every function and middleware that a route or a group has been given. */
const mounted = (): Set<Value> => new Set();

/** Closures and instances that the top level keeps, and has not mounted. */
function idleGuards(run: Run): Value[] {
  const kept = [...run.slot(topLevel).variables.values()].map(({ value }) => value);
  const idle = kept.filter((value) => !run.slot(mounted).has(value));
  return idle.map((value) => (value.kind === 'object' ? (value.class ?? value) : value));
}

/** Besides a closure: `A::class`, `[A::class, 'm']`, `A::class . ':m'` and `'A:m'`. */
function callableIn(run: Run, lazyValue: Value, at: Span): Callable {
  const value = run.force(lazyValue);
  const [owner, method] =
    value.kind === 'list' ? value.items : value.kind === 'text' ? value.parts : [];
  if (owner) return { owner: run.force(owner), method: stringOf(method)?.replace(/^:+/, '') };
  const [name, written] = stringOf(value)?.split(/:+/) ?? [];
  return name
    ? { owner: run.force(classNamed(run, className(name), at.path)), method: written }
    : { owner: value };
}

function methodFor(run: Run, { owner, method }: Callable): string {
  const lineage = lineageOf(run, owner.kind === 'object' ? (owner.class ?? owner) : owner);
  return (
    method ??
    ['__invoke', 'process', 'handle'].find((name) => findMember(lineage, name)) ??
    '__invoke'
  );
}

function functionOf(run: Run, callable: Callable, at: Span): Value {
  const self = instantiate(run, callable.owner, at);
  return self.kind === 'object' && self.class
    ? run.member(self, methodFor(run, callable), at)
    : self;
}

/** Code of the project that says nothing of webhooks. In a small application, a closure is read. */
function isUnrelated(run: Run, value: Value): boolean {
  if (value.kind === 'function')
    return run.slot(registered).length > FEW_ROUTES && !isHintedCode(value.definition);
  const path = fileOfClass(run, value.kind === 'object' ? (value.class ?? value) : value);
  return path !== undefined && !tells(run, path);
}

/** The middleware that was added last runs first. Slim 3 gives it the response as well. */
function runLevel(run: Run, level: Level, request: Value): void {
  if (level.parent) runLevel(run, level.parent, request);
  for (const layer of level.middleware.toReversed()) {
    if (layer.isShared && isUnrelated(run, layer.value)) continue;
    const value = functionOf(run, callableIn(run, layer.value, layer.at), layer.at);
    const takesResponse = value.kind === 'function' && value.definition.parameters.length > 2;
    runMiddleware(run, { ...layer, value }, (next) =>
      takesResponse ? [request, response(run), next] : [request, object({ handle: next })],
    );
  }
}

function routeOf(run: Run, { level, action, at }: Registration): Route {
  const callable = callableIn(run, action, at);
  const { owner } = callable;
  const type = owner.kind === 'object' ? (owner.class ?? owner) : owner;
  return {
    framework: 'slim',
    path: level.path,
    at,
    handler: workingMethod(run, type, methodFor(run, callable)),
    idleGuards: () => idleGuards(run),
    serve() {
      const request = psrRequest(run, level.path);
      runLevel(run, level, request);
      callLayer(run, { value: functionOf(run, callable, at), at }, [
        request,
        response(run),
        input('query'),
      ]);
    },
  };
}

/** What a function, an instance or a class says of itself: its names, or its file. */
function showsProvider(run: Run, value: Value): boolean {
  if (value.kind === 'function') return isHintedCode(value.definition);
  const type = value.kind === 'object' ? (value.class ?? value) : value;
  const name = nameOfClass(type) ?? stringOf(type) ?? '';
  return isHinted(name) || tellsOfProvider(run, fileOfClass(run, type));
}

function isPromising(run: Run, { level, action }: Registration): boolean {
  const layers: Value[] = [];
  for (let one = level; one.parent; one = one.parent)
    layers.push(...one.middleware.map(({ value }) => value));
  const parts =
    action.kind === 'list' ? action.items : action.kind === 'text' ? action.parts : [action];
  return isHinted(level.path) || [...parts, ...layers].some((one) => showsProvider(run, one));
}

function below(level: Level, path: Value): Level {
  return { path: joinRoute(level.path, stringOf(path)), middleware: [], parent: level };
}

function collector(run: Run, level: Level): Instance {
  const route = (call: Call, position: number): Value => {
    const inner = below(level, argument(call, position));
    const action = argument(call, position + 1);
    run.slot(mounted).add(action.kind === 'list' ? (action.items[0] ?? action) : action);
    run.slot(registered).push({ level: inner, action, at: call.at });
    return collector(run, inner);
  };
  const map = (call: Call): Value => {
    const methods = [...valuesIn(run, call.args.slice(0, 1))].map((one) =>
      stringOf(one)?.toUpperCase(),
    );
    return methods.includes('POST') ? route(call, 1) : external('Slim', 'Route');
  };
  const group = (call: Call): Value => {
    const inner = collector(run, below(level, argument(call, 0)));
    const routes = functionOf(run, callableIn(run, argument(call, 1), call.at), call.at);
    // In Slim 3 the closure takes no group, which is its `$this`.
    const isBound = routes.kind === 'function' && routes.definition.parameters.length === 0;
    run.call(isBound ? boundTo(routes, inner) : routes, {
      at: call.at,
      args: [inner],
    });
    return inner;
  };
  const add = (call: Call): Value => {
    run.slot(mounted).add(argument(call, 0));
    level.middleware.push({ value: argument(call, 0), at: call.at, isShared: !level.parent });
    return self;
  };
  const members = {
    ...named(
      'post any',
      native((call) => route(call, 0)),
    ),
    ...named('add addMiddleware', native(add)),
    ...named(
      'setName setArgument setArguments',
      native(() => self),
    ),
    map: native(map),
    group: native(group),
    getContainer: native(() => external('Psr', 'Container')),
  };
  const self: Instance = object(members, { get: (name) => external('Slim', name) });
  return self;
}

const createApp = (run: Run): Instance => collector(run, { path: '/', middleware: [] });

/** A routes file on its own finds `$app` in its scope, or returns a function that takes it. */
function routes(run: Run, entry: string): Route[] {
  const form = formOf(run, entry);
  if (!form || !usesSlim(form)) return [];
  const at = { path: entry, start: 0, end: 0 };
  const app = createApp(run);
  run.slot(topLevel).variables.set('$app', { value: app });
  atStartUp(run, () => {
    const result = runScript(run, entry, at);
    return result?.kind === 'function' ? run.call(result, { at, args: [app] }) : UNDEFINED;
  });
  const all = run.slot(registered);
  return all
    .filter((one) => all.length <= FEW_ROUTES || isPromising(run, one))
    .map((one) => routeOf(run, one));
}

export const SLIM: Framework = {
  primitives: named<Primitive>(
    'Slim:App Slim:Factory.AppFactory.create Slim:Factory.AppFactory.createFromContainer DI:Bridge.Slim.Bridge.create',
    (_, run) => createApp(run),
  ),
  routes,
};
