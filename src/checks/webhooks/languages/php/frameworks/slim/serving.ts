// How a request gets to a route's function.
import type { Span } from '../../../../../../syntax/flow/form.js';
import { className } from '../../../../../../syntax/flow/php/names.js';
import { nameIn } from '../../../../../../syntax/flow/walk.js';
import { findMember, lineageOf } from '../../../../engine/classes.js';
import { response } from '../../../../engine/observe.js';
import { callLayer, runMiddleware, type Layer } from '../../../../engine/requests.js';
import type { Route, Run } from '../../../../engine/run.js';
import { constant, input, object, stringOf, type Value } from '../../../../engine/values.js';
import { bindingOf } from '../../bindings.js';
import { instanceFor, instantiate } from '../../container.js';
import { classNamed, fileOfClass, nameOfClass, topLevel } from '../../symbols.js';
import { tells, tellsOfProvider } from '../../tells.js';
import { argumentFor } from '../actions.js';
import { isRequestParameter } from '../any-request.js';
import { testConditions } from '../conditions.js';
import { FEW_ROUTES, isHinted, isHintedCode } from '../hints.js';
import { psrRequest } from '../psr-7.js';
import { workingMethod } from '../working.js';

/** The application, a group or a route: each has middleware of its own. */
export interface Level {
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

export const registered = (): Registration[] => [];

/** Every function and middleware that a route or a group has been given. */
export const mounted = (): Set<Value> => new Set();

/** Closures and instances that the top level keeps, and has not mounted. */
function idleGuards(run: Run): Value[] {
  const kept = [...run.slot(topLevel).variables.values()].map(({ value }) => value);
  const idle = kept.filter((value) => !run.slot(mounted).has(value));
  return idle.map((value) => (value.kind === 'object' ? (value.class ?? value) : value));
}

/** Besides a closure: `A::class`, `[A::class, 'm']`, `A::class . ':m'` and `'A:m'`. */
export function callableIn(run: Run, lazyValue: Value, at: Span): Callable {
  const value = run.force(lazyValue);
  const [owner, method] =
    value.kind === 'list' ? value.items : value.kind === 'text' ? value.parts : [];
  if (owner) return { owner: run.force(owner), method: stringOf(method)?.replace(/^:+/, '') };
  const [name, written] = stringOf(value)?.split(/:+/) ?? [];
  if (!name) return { owner: value };
  const isService = !name.includes('\\') && bindingOf(run, name);
  const found = isService
    ? instanceFor(run, constant(name))
    : classNamed(run, className(name), at.path);
  return { owner: run.force(found), method: written };
}

function methodFor(run: Run, { owner, method }: Callable): string {
  const lineage = lineageOf(run, owner.kind === 'object' ? (owner.class ?? owner) : owner);
  return (
    method ??
    ['__invoke', 'process', 'handle'].find((name) => findMember(lineage, name)) ??
    '__invoke'
  );
}

export function functionOf(run: Run, callable: Callable, at: Span): Value {
  const self = instantiate(run, callable.owner, at);
  return self.kind === 'object' && self.class
    ? run.member(self, methodFor(run, callable), at)
    : self;
}

/** Code of the project that says nothing of webhooks. In a small application, all is read. */
function isUnrelated(run: Run, value: Value): boolean {
  if (run.slot(registered).length <= FEW_ROUTES) return false;
  if (value.kind === 'function') return !isHintedCode(value.definition);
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

/** PHP-DI's bridge and Silex go by a parameter's name or type, and Slim by its position. */
function argumentsFor(run: Run, action: Value, request: Value): Value[] {
  const usual = [request, response(run), input('query')];
  if (action.kind !== 'function') return usual;
  return action.definition.parameters.map((parameter, position) => {
    const type = (parameter.type && nameIn(parameter.type)) ?? '';
    if (type.startsWith('\\Symfony')) return argumentFor(run, action, parameter);
    if (isRequestParameter(parameter)) return request;
    const isResponse = /response/i.test(
      `${type} ${'name' in parameter.target && parameter.target.name}`,
    );
    if (isResponse) return response(run);
    return type ? argumentFor(run, action, parameter) : (usual[position] ?? input('query'));
  });
}

export function routeOf(run: Run, { level, action, at }: Registration): Route {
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
      testConditions(run);
      runLevel(run, level, request);
      const value = functionOf(run, callable, at);
      callLayer(run, { value, at }, argumentsFor(run, value, request));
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

export function isPromising(run: Run, { level, action }: Registration): boolean {
  const layers: Value[] = [];
  for (let one = level; one.parent; one = one.parent)
    layers.push(...one.middleware.map(({ value }) => value));
  const parts =
    action.kind === 'list' ? action.items : action.kind === 'text' ? action.parts : [action];
  return isHinted(level.path) || [...parts, ...layers].some((one) => showsProvider(run, one));
}
