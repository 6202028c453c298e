// The routers of Express, Koa and Hono: ordered lists of middleware, routes and other routers.
import type { Span } from '../../../../../syntax/flow/form.js';
import { atStartUp } from '../../../engine/control.js';
import { itemsOf } from '../../../engine/origins.js';
import { covers, joinRoute, pathText, type Layer } from '../../../engine/requests.js';
import type { Route, Run } from '../../../engine/run.js';
import {
  external,
  native,
  object,
  stringOf,
  type Call,
  type Instance,
  type Value,
} from '../../../engine/values.js';

const MAX_NESTING = 8;
const EVERY_PATH = /^\/(?:api\/?)?\*?$/;
const PATH_NAME = /(?:path|prefix|url|endpoint)$/i;

interface Entry {
  /** In lower case, or `use`. */
  method: string;
  paths: string[];
  values: Value[];
  at: Span;
}

export interface Router {
  framework: string;
  value: Instance;
  prefix: string;
  entries: Entry[];
}

/** A route with everything that runs before it. */
export interface Chain {
  path: string;
  at: Span;
  middleware: Layer[];
  handler: Layer;
  isResource: boolean;
}

const routers = (): Map<Value, Router> => new Map();

export function routerOf(run: Run, value: Value): Router | undefined {
  return run.slot(routers).get(run.force(value));
}

function pathsIn(run: Run, lazyValue: Value | undefined): string[] | undefined {
  const value = lazyValue && run.force(lazyValue);
  if (value?.kind === 'either')
    return value.options.flatMap((option) => pathsIn(run, option) ?? []).slice(-1);
  const paths =
    value?.kind === 'list' ? value.items.flatMap((item) => pathsIn(run, item) ?? []) : [];
  if (paths.length > 0) return paths;
  return value && isPath(value) ? [pathText(value)] : undefined;
}

function isPath(value: Value): boolean {
  if (value.kind === 'external') return PATH_NAME.test(value.path.at(-1) ?? '');
  return stringOf(value) !== undefined || ['text', 'setting', 'unknown'].includes(value.kind);
}

export function addEntry(
  run: Run,
  router: Router,
  method: string,
  { args, at }: Call,
  defaultPaths = ['/'],
): void {
  const paths = args.length > 1 ? pathsIn(run, args[0]) : undefined;
  const values = args
    .slice(paths ? 1 : 0)
    .flatMap((value) => (value.kind === 'list' ? itemsOf(run, value) : [value]));
  router.entries.push({ method, paths: paths ?? defaultPaths, values, at });
}

/** `special` holds the framework's own methods. Any other method does nothing, and chains. */
export function createRouter(
  run: Run,
  framework: string,
  special: (router: Router) => Record<string, Value> = () => ({}),
): Router {
  const ignored = native(() => value);
  const value: Instance = object(
    {},
    { get: (key) => (key === 'locals' ? external(undefined, key) : ignored) },
  );
  const router: Router = { framework, value, prefix: '', entries: [] };
  for (const method of ['use', 'post', 'all', 'put', 'patch', 'delete']) {
    const register = native((call) => {
      addEntry(run, router, method, call);
      return value;
    });
    value.fields.set(method, { value: register });
  }
  for (const [name, method] of Object.entries(special(router)))
    value.fields.set(name, { value: method });
  run.slot(routers).set(value, router);
  return router;
}

interface Mounted {
  prefix: string;
  layer: Layer;
}

function chainOf(
  router: Router,
  entry: Entry,
  path: string,
  before: readonly Mounted[],
): Chain | undefined {
  const layers = entry.values.map((value): Layer => ({ value, at: entry.at }));
  // Nothing runs after a handler that an SDK has made.
  const end = layers.findIndex(({ value }) => value.kind === 'object' && value.isEndpoint);
  const [handler] = layers.splice(end);
  const middleware = before.filter(({ prefix }) => covers(prefix, path)).map(({ layer }) => layer);
  const [own = ''] = entry.paths;
  const isResource = router.entries.some(
    ({ method, paths }) =>
      /^(?:put|patch|delete)$/.test(method) && paths.some((other) => covers(own, other)),
  );
  return (
    handler && { path, at: entry.at, middleware: [...middleware, ...layers], handler, isResource }
  );
}

/** Whether `use` was given something that answers requests on its path, and calls no `next`. */
function isEndpoint(run: Run, lazyValue: Value, path: string): boolean {
  const value = run.force(lazyValue);
  if (value.kind === 'object') return value.isEndpoint ?? false;
  const takesNext = value.kind !== 'function' || value.definition.parameters.length !== 2;
  return path !== '/' && !takesNext;
}

/** `before` grows as the walk goes on, since a router's middleware also serves later siblings. */
function walk(
  run: Run,
  router: Router,
  base: string,
  before: Mounted[],
  seen: readonly Router[],
): Chain[] {
  const chains: (Chain | undefined)[] = [];
  // An inner application that only mounts others is as general as the outer one.
  const isOutermost = seen.length === 1 || router.entries.every(({ method }) => method === 'use');
  for (const entry of router.entries) {
    for (const path of entry.paths.map((own) => joinRoute(base, router.prefix, own))) {
      if (entry.method === 'post' || entry.method === 'all')
        chains.push(chainOf(router, entry, path, before));
      if (entry.method !== 'use') continue;
      for (const value of entry.values) {
        const child = routerOf(run, value);
        const mayEnter = child && !seen.includes(child) && seen.length < MAX_NESTING;
        if (mayEnter) chains.push(...walk(run, child, path, before, [...seen, child]));
        else if (router.framework === 'express' && isEndpoint(run, value, path))
          chains.push(chainOf(router, { ...entry, values: [value] }, path, before));
        else if (!child)
          before.push({
            prefix: path,
            layer: {
              value,
              at: entry.at,
              isShared: isOutermost && EVERY_PATH.test(path),
            },
          });
      }
    }
  }
  return chains.filter((chain) => chain !== undefined);
}

/** The middleware that an application runs for a path. */
export function middlewareFor(run: Run, router: Router, path: string): Layer[] {
  const before: Mounted[] = [];
  walk(run, router, '', before, [router]);
  return before.filter(({ prefix }) => covers(prefix, path)).map(({ layer }) => layer);
}

/** The routes of every router of the framework that no other mounts. */
export function chainsOf(run: Run, framework: string): (Chain & { root: Router })[] {
  const all = run.slot(routers);
  const mounted = new Set<Router | undefined>();
  // Reading what one router mounts makes more routers, which this loop then reaches too.
  for (const router of all.values()) {
    const used = router.entries
      .filter(({ method }) => method === 'use')
      .flatMap(({ values }) => values);
    for (const value of used) mounted.add(routerOf(run, value));
  }
  const roots = routersOf(run, framework).filter((router) => !mounted.has(router));
  return roots.flatMap((root) =>
    walk(run, root, '', [], [root]).map((chain) => ({ ...chain, root })),
  );
}

export function routersOf(run: Run, framework: string): Router[] {
  return [...run.slot(routers).values()].filter((router) => router.framework === framework);
}

export function chainRoutes(
  run: Run,
  framework: string,
  serve: (run: Run, chain: Chain) => void,
): Route[] {
  return chainsOf(run, framework).map((chain) => ({
    ...chain,
    framework,
    handler: chain.handler.value,
    serve: () => serve(run, chain),
  }));
}

/** Runs a function of the program that registers routes, such as `(app) => { app.post(…) }`. */
export function register(run: Run, setUp: Value, args: Value[], at: Span): void {
  atStartUp(run, () => run.call(setUp, { at, args }));
}
