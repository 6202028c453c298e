import { awaited } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { respond } from '../../../engine/observe.js';
import {
  callLayer,
  headerGetter,
  headers,
  joinRoute,
  passesUnread,
  runMiddleware,
} from '../../../engine/requests.js';
import type { Framework, Primitive, Run } from '../../../engine/run.js';
import {
  UNDEFINED,
  constant,
  external,
  input,
  list,
  native,
  object,
  optionsOf,
  stringOf,
  type Value,
} from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { fetchRequest } from '../fetch.js';
import { PARSED, RAW, lost, setField } from '../streams.js';
import { STREAM } from '../../../engine/members.js';
import { option } from '../options.js';
import { chainRoutes, type Chain } from './chains.js';
import { addEntry, createRouter, type Router } from './router.js';

export function createHono(run: Run): Router {
  return createRouter(run, 'hono', (router) => ({
    route: native((call) => {
      addEntry(run, router, 'use', call);
      return router.value;
    }),
    on: native(({ args: [methods = UNDEFINED, ...args], at }) => {
      const names = (methods.kind === 'list' ? methods.items : [methods]).map(stringOf);
      if (names.some((name) => name?.toUpperCase() === 'POST'))
        addEntry(run, router, 'post', { at, args });
      return router.value;
    }),
    openapi: native((call) => {
      const middleware = option(run, call, 0, 'middleware');
      const args = [
        option(run, call, 0, 'path'),
        middleware.kind === 'constant' ? list([]) : middleware,
        argument(call, 1),
      ];
      addEntry(run, router, stringOf(option(run, call, 0, 'method')) ?? '', { ...call, args });
      return router.value;
    }),
    basePath: native((call) => {
      router.prefix = joinRoute(router.prefix, stringOf(run.force(argument(call, 0))));
      return router.value;
    }),
  }));
}

/** `c.req` keeps a copy of the body, but reading it drains `c.req.raw`. */
function honoRequest(run: Run, path: string): Value {
  const raw = fetchRequest(run, path);
  const reading = (body: Value): Value =>
    native(({ at }) => {
      setField(run, raw, STREAM, lost('absent', { at, by: 'read' }));
      return body.kind === 'input' && body.part === 'parsed' ? { ...body, at } : body;
    });
  const query = native((call) => input('query', stringOf(call.args[0])));
  const [bytes, parsed] = [reading(RAW), reading(PARSED)];
  const bodies = {
    text: bytes,
    arrayBuffer: bytes,
    blob: bytes,
    json: parsed,
    parseBody: parsed,
    formData: parsed,
    valid: parsed,
  };
  const places = {
    path: constant(path),
    url: constant(path),
    method: constant('POST'),
    query,
    param: query,
  };
  return object(
    { raw, header: headerGetter(run), ...bodies, ...places },
    { role: 'request', get: (key, at) => run.member(raw, key, at) },
  );
}

function honoContext(run: Run, path: string): Value {
  const variables = object({}, { get: () => undefined });
  const fields = {
    req: honoRequest(run, path),
    env: external(undefined, 'env'),
    executionCtx: external('', 'executionCtx'),
    var: variables,
    get: native((call) => run.member(variables, stringOf(call.args[0]) ?? '', call.at)),
    set: native((call) => {
      setField(run, variables, stringOf(call.args[0]) ?? '', argument(call, 1));
      return UNDEFINED;
    }),
  };
  return object(fields, { role: 'request', get: () => native((call) => respond(run, call)) });
}

function serve(run: Run, { path, middleware, handler }: Chain): void {
  const context = honoContext(run, path);
  for (const layer of middleware) runMiddleware(run, layer, (next) => [context, next]);
  if (run.state && !passesUnread(run, handler)) callLayer(run, handler, [context]);
}

/** Its function is given a part of the request, and stops it by returning a response. */
const validator: Primitive = ({ args: [target, check = UNDEFINED] }, run) =>
  native(({ args: [context = UNDEFINED, next = UNDEFINED], at }) => {
    const part = stringOf(target) === 'header' ? headers(run) : PARSED;
    const result = awaited(run, run.call(check, { at, args: [part, context] }));
    const isAnswer = optionsOf(result).every(
      (one) => one.kind === 'object' && one.role === 'response',
    );
    return isAnswer ? result : run.call(next, { at, args: [] });
  });

export const HONO: Framework = {
  primitives: {
    ...named(
      'hono:Hono hono/tiny:Hono hono/quick:Hono @hono/hono:Hono @hono/zod-openapi:OpenAPIHono hono/factory:createFactory.createApp',
      (_, run) => createHono(run).value,
    ),
    ...named(
      '@hono/zod-openapi:createRoute hono/factory:createMiddleware hono/factory:createFactory.createMiddleware',
      (call) => argument(call, 0),
    ),
    'hono/factory:createFactory.createHandlers': (call) => list(call.args),
    'hono/validator:validator': validator,
    'hono/adapter:env': () => external(undefined, 'env'),
  },
  routes: (run) => chainRoutes(run, 'hono', serve),
};
