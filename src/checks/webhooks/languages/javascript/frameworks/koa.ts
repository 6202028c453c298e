import { branch, leave, truthOf } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { STREAM } from '../../../engine/members.js';

import { response } from '../../../engine/observe.js';
import { callLayer, passesUnread, runMiddleware } from '../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../engine/run.js';
import {
  ERROR,
  UNDEFINED,
  constant,
  native,
  object,
  stringOf,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { httpError, named } from '../built-ins.js';
import { PARSED, RAW, lost, nodeRequest, setField, streamOf } from '../streams.js';
import { option } from '../options.js';
import { chainRoutes, type Chain } from './chains.js';
import { addEntry, createRouter, routerOf, routersOf, type Router } from './router.js';

export function createKoaRouter(run: Run, prefix = ''): Router {
  const router = createRouter(run, 'koa', (made) => ({
    prefix: native((call) => {
      made.prefix = stringOf(run.force(argument(call, 0))) ?? '';
      return made.value;
    }),
    allowedMethods: native(() => UNDEFINED),
  }));
  router.prefix = prefix;
  return router;
}

function bodyParser(alwaysKeepsBytes: boolean): Primitive {
  return (made, run) =>
    native(({ args: [context = UNDEFINED, next = UNDEFINED], at }) => {
      const [request, stream] = [
        run.member(context, 'request', at),
        run.member(context, 'req', at),
      ];
      const isOff = truthOf(run, run.member(context, 'disableBodyParser', at)) === true;
      if (isOff) return run.call(next, { at, args: [] });
      if (request.kind === 'object' && stream.kind === 'object' && streamOf(run, stream) === RAW) {
        const keepsBytes =
          alwaysKeepsBytes || truthOf(run, option(run, made, 0, 'includeUnparsed')) !== false;
        setField(run, request, 'body', PARSED);
        if (keepsBytes) setField(run, request, 'rawBody', RAW);
        setField(run, stream, STREAM, lost('absent', { at: made.at, by: 'read' }));
      }
      return run.call(next, { at, args: [] });
    });
}

export function koaContext(run: Run, path: string | undefined): Instance {
  const request = nodeRequest(run, path, run.isWholeProgram ? {} : { body: PARSED });
  const reply = response(run);
  const fields: Record<string, Value> = {
    request,
    req: nodeRequest(run, path),
    response: reply,
    res: reply,
    state: object({}, { get: () => undefined }),
    throw: native((call) => leave(run, 'thrown', httpError(run, call))),
    assert: native((call) =>
      branch(run, call.at, argument(call, 0), (holds) =>
        holds ? UNDEFINED : leave(run, 'thrown', ERROR),
      ),
    ),
    set: reply,
  };
  const get: Instance['get'] = (key, at) =>
    key === 'header'
      ? run.member(request, 'headers', at)
      : request.fields.has(key)
        ? run.member(request, key, at)
        : undefined;
  return object(fields, { role: 'request', get, set: reply.set });
}

function serve(
  run: Run,
  { path, middleware, handler }: Pick<Route, 'path'> & Pick<Chain, 'middleware' | 'handler'>,
): void {
  const context = koaContext(run, path);
  for (const layer of middleware) runMiddleware(run, layer, (next) => [context, next]);
  if (run.state && !passesUnread(run, handler))
    callLayer(run, handler, [context, native(() => UNDEFINED)]);
}

/** An application with no router does its work in its last middleware. */
function bareRoutes(run: Run): Route[] {
  return routersOf(run, 'koa').flatMap((app) => {
    const layers = app.entries.flatMap(({ values, at }) => values.map((value) => ({ value, at })));
    const handler = layers.pop();
    const isBare = app.entries.every(
      ({ method, values }) => method === 'use' && !values.some((value) => routerOf(run, value)),
    );
    if (!handler || !isBare || run.force(handler.value).kind !== 'function') return [];
    return [
      {
        framework: 'koa',
        dispatches: true,
        at: handler.at,
        handler: handler.value,
        serve: () => serve(run, { middleware: layers, handler }),
      },
    ];
  });
}

export const KOA: Framework = {
  primitives: {
    ...named(
      'koa: koa:Koa @koa/router: @koa/router:Router koa-router:',
      (call, run) => createKoaRouter(run, stringOf(option(run, call, 0, 'prefix'))).value,
    ),
    ...named('@koa/bodyparser: @koa/bodyparser:bodyParser koa-bodyparser:', bodyParser(true)),
    ...named('koa-body: koa-body:koaBody', bodyParser(false)),
    'koa-compose:': (call) => call.args[0],
    'koa-route:post': (call, run) => {
      const router = createKoaRouter(run);
      addEntry(run, router, 'post', call);
      return router.value;
    },
    // koa-body once kept the bytes in `body[Symbol.for('unparsedBody')]`.
    ':Symbol.for': (call) => call.args[0],
  },
  routes: (run) => [...chainRoutes(run, 'koa', serve), ...bareRoutes(run)],
};

/** koa-body also exports that symbol as a module, which has no name where it is required. */
export const KOA_VALUES: Record<string, () => Value> = Object.fromEntries(
  ['koa-body/unparsed', 'koa-body/unparsed.js'].flatMap((module) =>
    ['default', undefined].map((name) => [`${module}:${name}`, () => constant('unparsedBody')]),
  ),
);
