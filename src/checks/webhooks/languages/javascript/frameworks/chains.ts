// Walks a router in its order, to give each route the middleware that runs before it.
import type { Span } from '../../../../../syntax/flow/form.js';
import { covers, joinRoute, type Layer } from '../../../engine/requests.js';
import type { Route, Run } from '../../../engine/run.js';
import type { Value } from '../../../engine/values.js';
import { MAX_TEXT } from '../regexps.js';
import { callsNext } from './parameters.js';
import { routerOf, routers, routersOf, type Entry, type Router } from './router.js';

const MAX_NESTING = 8;
const EVERY_PATH = /^\/(?:api\/?)?\*?$/;

/** `base` is the path at which it is mounted, which Express cuts from the request's own. */
export type MountedLayer = Layer & { base?: string };

/** A route with everything that runs before it. */
export interface Chain {
  path: string;
  at: Span;
  middleware: MountedLayer[];
  handler: MountedLayer;
  isResource: boolean;
}

/** Functions that come before every later route whose path they reach. */
interface Mounted {
  reaches(path: string): boolean;
  layers: MountedLayer[];
  /** They were registered as this route, and run for another only if they pass the request on. */
  route?: Chain;
}

interface Walk {
  run: Run;
  /** It grows as the walk goes on, since a router's middleware also serves later siblings. */
  before: Mounted[];
  chains: Set<Chain>;
}

/** A part of the route's path that comes from a setting may be anything. */
function isUnder(prefix: string, path: string): boolean {
  const known = /\$[^/]*(\/[^$]+)$/.exec(path)?.[1];
  return covers(prefix, path) || (known !== undefined && prefix.endsWith(known));
}

function passesOn(run: Run, { handler }: Chain): boolean {
  const value = run.force(handler.value);
  if (value.kind === 'object') return value.call !== undefined && !value.isEndpoint;
  return value.kind === 'function' && callsNext(value.definition);
}

function isSameHandler(run: Run, one: Chain, other: Chain): boolean {
  const [first, second] = [one, other].map(({ handler }) => run.force(handler.value));
  return (
    first?.kind === 'function' &&
    second?.kind === 'function' &&
    first.definition === second.definition
  );
}

function layersFor({ run, before }: Walk, path: string): MountedLayer[] {
  return before
    .filter(({ reaches, route }) => reaches(path) && (!route || passesOn(run, route)))
    .flatMap(({ layers }) => layers);
}

function addRoute(walk: Walk, router: Router, entry: Entry, path: string, base: string): void {
  const layers = entry.values.map((value): MountedLayer => ({ value, at: entry.at, base }));
  // Nothing runs after a handler that an SDK has made.
  const end = layers.findIndex(({ value }) => value.kind === 'object' && value.isEndpoint);
  const [handler] = layers.splice(end);
  if (!handler) return;
  const [own = ''] = entry.paths;
  const isResource = router.entries.some(
    ({ method, paths }) =>
      /^(?:put|patch|delete)$/.test(method) && paths.some((other) => covers(own, other)),
  );
  const forParameters = own.split('/').flatMap((step) => router.parameters.get(step) ?? []);
  const middleware = [...layersFor(walk, path), ...forParameters, ...layers];
  const route = { path, at: entry.at, middleware, handler, isResource };
  const earlier = walk.before.flatMap((one) => (one.route && one.reaches(path) ? one.route : []));
  // A handler that is registered twice answers at the first place, as before a parser.
  if (earlier.some((other) => other.path === path && isSameHandler(walk.run, other, route))) return;
  for (const other of earlier) if (passesOn(walk.run, other)) walk.chains.delete(other);
  walk.chains.add(route);
  const reaches = (later: string): boolean =>
    later === path || (path.includes('*') && covers(path, later));
  walk.before.push({ reaches, layers: [...layers, handler], route });
}

/** Whether `use` was given something that answers requests on its path, and calls no `next`. */
function isEndpoint(run: Run, lazyValue: Value, path: string): boolean {
  const value = run.force(lazyValue);
  if (value.kind === 'object') return value.isEndpoint ?? false;
  const takesNext = value.kind !== 'function' || value.definition.parameters.length !== 2;
  return path !== '/' && !takesNext;
}

/** `trail` holds the routers on the way here, and `router` last. */
function addMount(
  walk: Walk,
  router: Router,
  entry: Entry,
  path: string,
  trail: readonly Router[],
): void {
  const { pattern, at } = entry;
  // An inner application that only mounts others is as general as the outer one.
  const isOutermost = trail.length === 1 || router.entries.every(({ method }) => method === 'use');
  const isShared = isOutermost && (pattern !== undefined || EVERY_PATH.test(path));
  const reaches = (later: string): boolean =>
    pattern?.test(later.slice(0, MAX_TEXT)) ?? isUnder(path, later);
  for (const value of entry.values) {
    const child = routerOf(walk.run, value);
    if (child) visit(walk, child, path, trail);
    else if (router.framework === 'express' && isEndpoint(walk.run, value, path))
      addRoute(walk, router, { ...entry, values: [value] }, path, path);
    else
      walk.before.push({ reaches, layers: [{ value, at, isShared, base: pattern ? '' : path }] });
  }
}

function visit(walk: Walk, router: Router, base: string, outer: readonly Router[]): void {
  if (outer.includes(router) || outer.length >= MAX_NESTING) return;
  for (const entry of router.entries) {
    for (const path of entry.paths.map((own) => joinRoute(base, router.prefix, own))) {
      if (entry.method === 'post' || entry.method === 'all')
        addRoute(walk, router, entry, path, base);
      if (entry.method === 'use') addMount(walk, router, entry, path, [...outer, router]);
    }
  }
}

function walkOf(run: Run, root: Router): Walk {
  const walk: Walk = { run, before: [], chains: new Set() };
  visit(walk, root, '', []);
  return walk;
}

/** The middleware that an application runs for a path. */
export function middlewareFor(run: Run, router: Router, path: string): Layer[] {
  return layersFor(walkOf(run, router), path);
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
    [...walkOf(run, root).chains].map((chain) => ({ ...chain, root })),
  );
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
