// Nuxt, Nitro and h3, whose helpers are globals as well as imports.
import { awaited } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { noteStatus, respond, response } from '../../../engine/observe.js';
import { itemsOf } from '../../../engine/origins.js';
import { header, headers } from '../../../engine/requests.js';
import type { Framework, Primitive, Run } from '../../../engine/run.js';
import {
  UNDEFINED,
  constant,
  input,
  native,
  object,
  stringOf,
  type Value,
} from '../../../engine/values.js';
import { httpError, named } from '../built-ins.js';
import { fetchRequest } from '../fetch.js';
import { PARSED, RAW, nodeRequest } from '../streams.js';
import { option } from '../options.js';
import { runUntilAnswered } from './itty.js';
import { chainRoutes } from './chains.js';
import { createRouter } from './router.js';
import { useRuntimeConfig } from './runtime-config.js';

export function h3Event(run: Run, path: string): Value {
  const node = object({ req: nodeRequest(run, path), res: response(run) });
  const fields = {
    node,
    req: fetchRequest(run, path, { isCached: true }),
    headers: headers(run),
    path: constant(path),
    method: constant('POST'),
  };
  return object(
    { ...fields, context: object({}, { get: () => undefined }) },
    { role: 'request', get: () => undefined },
  );
}

const defineHandler: Primitive = (made, run) => {
  const given = argument(made, 0);
  if (given.kind !== 'object' || given.call) return given;
  const [before, handler] = [option(run, made, 0, 'onRequest'), option(run, made, 0, 'handler')];
  const hooks =
    before.kind === 'list' ? itemsOf(run, before) : before.kind === 'constant' ? [] : [before];
  return native(
    (call) =>
      [...hooks, handler].map((step) => awaited(run, run.call(step, call))).at(-1) ?? UNDEFINED,
  );
};

const HELPERS: Record<string, Primitive> = {
  'defineEventHandler eventHandler defineHandler': defineHandler,
  readRawBody: () => RAW,
  'readBody useBody readValidatedBody readFormData': ({ at }) => ({ ...PARSED, at }),
  'getHeader getRequestHeader': (call, run) => header(run, stringOf(call.args[1]) ?? ''),
  'getHeaders getRequestHeaders': (_, run) => headers(run),
  'getQuery getRouterParams': () => input('query'),
  getRouterParam: (call) => input('query', stringOf(call.args[1])),
  getMethod: () => constant('POST'),
  toWebRequest: (call, run) => run.member(argument(call, 0), 'req', call.at),
  useRuntimeConfig,
  'createError HTTPError': (call, run) => httpError(run, call),
  'sendError send sendNoContent': (call, run) =>
    respond(run, { ...call, args: call.args.slice(1) }),
  setResponseStatus(call, run) {
    noteStatus(run, argument(call, 1));
    return UNDEFINED;
  },
};

export const H3_PRIMITIVES: Record<string, Primitive> = Object.fromEntries(
  Object.entries(HELPERS).flatMap(([names, helper]) =>
    names
      .split(' ')
      .flatMap((name) =>
        ['', 'h3', '#imports', 'nitro/h3'].map((from) => [`${from}:${name}`, helper]),
      ),
  ),
);

/** h3 on its own, whose routes are registered by hand. */
export const H3: Framework = {
  primitives: named(
    'h3:H3 h3:createApp h3:createRouter',
    (_, run) => createRouter(run, 'h3').value,
  ),
  routes: (run) =>
    chainRoutes(run, 'h3', (_, chain) =>
      runUntilAnswered(run, chain, [h3Event(run, chain.path), native(() => UNDEFINED)]),
    ),
};
