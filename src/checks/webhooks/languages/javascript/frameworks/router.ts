// The routers of Express, Koa and Hono: ordered lists of middleware, routes and other routers.
import type { Span } from '../../../../../syntax/flow/form.js';
import { atStartUp } from '../../../engine/control.js';
import { itemsOf } from '../../../engine/origins.js';
import { pathText, type Layer } from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';
import {
  external,
  native,
  object,
  stringOf,
  type Call,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { patternOf } from '../regexps.js';

const PATH_NAME = /(?:path|prefix|url|endpoint)$/i;

export interface Entry {
  /** In lower case, or `use`. */
  method: string;
  paths: string[];
  /** Where the path is a regular expression. */
  pattern?: RegExp;
  values: Value[];
  at: Span;
}

export interface Router {
  framework: string;
  value: Instance;
  prefix: string;
  entries: Entry[];
  /** Middleware for the routes whose own path has that parameter. */
  parameters: Map<string, Layer>;
}

export const routers = (): Map<Value, Router> => new Map();

export function routerOf(run: Run, value: Value): Router | undefined {
  return run.slot(routers).get(run.force(value));
}

export function routersOf(run: Run, framework: string): Router[] {
  return [...run.slot(routers).values()].filter((router) => router.framework === framework);
}

function pathsIn(run: Run, lazyValue: Value | undefined): string[] | undefined {
  const value = lazyValue && run.force(lazyValue);
  if (value?.kind === 'either')
    return value.options.flatMap((option) => pathsIn(run, option) ?? []).slice(-1);
  if (value?.kind === 'object' && value.fields.has('exec'))
    return [patternOf(run, value)?.source.replace(/[^\w/-]/g, '') ?? ':param'];
  const paths =
    value?.kind === 'list' ? value.items.flatMap((item) => pathsIn(run, item) ?? []) : [];
  if (paths.length > 0) return paths;
  if (!value || !isPath(value)) return undefined;
  return [value.kind === 'external' ? `$${value.path.at(-1)}` : pathText(value)];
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
  const pattern = paths && args[0] && patternOf(run, args[0]);
  router.entries.push({ method, paths: paths ?? defaultPaths, pattern, values, at });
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
  const router: Router = { framework, value, prefix: '', entries: [], parameters: new Map() };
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

/** Runs a function of the program that registers routes, such as `(app) => { app.post(…) }`. */
export function register(run: Run, setUp: Value, args: Value[], at: Span): void {
  atStartUp(run, () => run.call(setUp, { at, args }));
}
