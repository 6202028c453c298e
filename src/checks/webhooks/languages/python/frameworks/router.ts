// Flask's blueprints and FastAPI's routers: trees of routes, each with a prefix and guards.
import type { Span } from '../../../../../syntax/flow/form.js';
import { argument } from '../../../engine/data.js';
import type { Primitive, Run } from '../../../engine/run.js';
import {
  UNSET,
  native,
  object,
  type Call,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { NONE } from '../methods.js';
import { classOf } from './class-views.js';
import { listed, methodsIn } from './lists.js';

/** What the files of each family of frameworks import. */
export const FAMILY_IMPORT = {
  flask: /^(?:flask|quart|apiflask)/,
  fastapi: /^(?:fastapi|starlette)/,
  ninja: /^ninja/,
  aiohttp: /^aiohttp/,
  sanic: /^sanic/,
  bottle: /^bottle/,
  chalice: /^chalice/,
  powertools: /^aws_lambda_powertools/,
  azure: /^azure/,
};

export type Family = keyof typeof FAMILY_IMPORT;

export interface Endpoint {
  path: Value;
  /** Undefined where the view's class decides. */
  methods?: string[];
  view: Value;
  guards: Value[];
  at: Span;
}

export interface Mount {
  child: Value;
  prefix: Value;
  guards: Value[];
}

export interface Router {
  family: Family;
  value: Instance;
  at: Span;
  /** Of a blueprint. */
  name: Value;
  isApplication: boolean;
  prefix: Value;
  /** Functions that run before each of its routes. */
  guards: Value[];
  /** What runs before every route of the application. */
  middleware: Value[];
  /** FastAPI's `route_class`, which may wrap each of its own routes. */
  routeClass?: Value;
  endpoints: Endpoint[];
  mounts: Mount[];
}

export type Methods = (run: Run, router: Router) => Record<string, Value>;

export const routers = (): Router[] => [];
/** The calls that have made a router or added to one. */
export const registrations = (): Set<Span> => new Set();

/** A method of a router. */
export function registering(run: Run, action: (call: Call) => Value | void): Value {
  return native((call) => {
    run.slot(registrations).add(call.at);
    return action(call) ?? NONE;
  });
}

/** A decorator, which may also be called with its function. */
export function collecting(run: Run, functions: Value[]): Value {
  return registering(run, (call) => {
    functions.push(argument(call, 0));
    return argument(call, 0);
  });
}

/** A method that mounts another router, given the positions of that and of its prefix. */
export function mounting(run: Run, router: Router, childAt: number, prefixAt = -1): Value {
  return registering(run, (call) => {
    router.mounts.push({
      child: argument(call, childAt, 'app', 'router'),
      prefix: argument(call, prefixAt, 'prefix', 'url_prefix', 'path'),
      guards: [],
    });
  });
}

/** The guards that a router or a route is given, under whichever name its framework uses. */
function guardsIn({ named = {} }: Call): Value[] {
  return [named.dependencies ?? named.auth ?? []].flat();
}

export function addEndpoint(
  run: Run,
  router: Router,
  call: Call,
  view: Value,
  methods?: string[],
): void {
  const path = argument(call, 0, 'path', 'rule', 'uri', 'route');
  const { methods: many, method: one, middlewares } = call.named ?? {};
  router.endpoints.push({
    path,
    view,
    guards: middlewares ? [middlewares] : guardsIn(call),
    at: call.at,
    methods: methodsIn(run, many ?? one) ?? (classOf(view) ? undefined : methods),
  });
}

/** `route`, `post` and the other decorators that add a view. */
function routeDecorators(run: Run, router: Router): Record<string, Value> {
  const decorator = (method: string): Value =>
    registering(run, (call) =>
      native(({ args: [view = NONE] }) => {
        addEndpoint(run, router, call, view, [method]);
        return view;
      }),
    );
  const verbs = ['get', 'post', 'put', 'patch', 'delete'].map((verb) => [
    verb,
    decorator(verb.toUpperCase()),
  ]);
  return { ...Object.fromEntries(verbs), route: decorator('GET'), api_route: decorator('GET') };
}

export function createRouter(
  run: Run,
  family: Family,
  methods: Methods,
  call: Call,
  isApplication = false,
  value = object(),
): Router {
  const { prefix, url_prefix: urlPrefix, middlewares } = call.named ?? {};
  const router: Router = {
    family,
    value,
    at: call.at,
    name: isApplication ? NONE : argument(call, 0, 'name'),
    isApplication,
    prefix: prefix ?? urlPrefix ?? NONE,
    guards: guardsIn(call),
    middleware: listed(run, middlewares),
    routeClass: call.named?.route_class,
    endpoints: [],
    mounts: [],
  };
  const modelled = new Map(
    Object.entries({ ...routeDecorators(run, router), ...methods(run, router) }),
  );
  value.get = (name) =>
    modelled.get(name) ?? (value.class ? undefined : { ...UNSET, module: family, path: [name] });
  value.set = (name, given) => {
    if (name === 'route_class') router.routeClass = given;
  };
  run.slot(routers).push(router);
  run.slot(registrations).add(call.at);
  return router;
}

/** The primitives for a class of routers, which an application may also extend. */
export function routerClass(
  names: string,
  family: Family,
  methods: Methods,
  isApplication = false,
): Record<string, Primitive> {
  const create: Primitive = (call, run, { self }) =>
    createRouter(
      run,
      family,
      methods,
      call,
      isApplication,
      self?.kind === 'object' ? self : undefined,
    ).value;
  return Object.fromEntries(
    names.split(' ').flatMap((name) => [
      [name, create],
      [`${name}.constructor`, create],
    ]),
  );
}
