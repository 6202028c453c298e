import { truthOf } from '../../../engine/control.js';
import { refuse, response } from '../../../engine/observe.js';
import { callLayer, joinRoute, passesUnread, runMiddleware } from '../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../engine/run.js';
import { setting } from '../../../engine/settings.js';
import {
  UNDEFINED,
  constant,
  input,
  lazy,
  stringOf,
  native,
  object,
  type Call,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { nodeRequest, setField } from '../streams.js';
import { BODY_PARSERS, bodyOfLoneRouter, noteContentType } from './body-parsers.js';
import { takesNoNext } from './parameters.js';
import { chainsOf, type Chain, type MountedLayer } from './chains.js';
import { addEntry, createRouter, type Router } from './router.js';
import { hostedRequest } from './hosts.js';

/** Routers that a host such as Firebase serves, after it has parsed the body and kept its bytes. */
export const hostedRouters = (): Set<Router> => new Set();

export function createExpressRouter(run: Run): Router {
  return createRouter(run, 'express', (router) => ({
    get: native(({ args }) =>
      stringOf(args[0]) === 'env' ? setting(run, 'NODE_ENV') : router.value,
    ),
    param: native(({ args: [name = UNDEFINED, check = UNDEFINED], at }) => {
      const given = input('query', stringOf(name));
      const value = native((call) => run.call(check, { ...call, args: [...call.args, given] }));
      router.parameters.set(`:${given.name}`, { value, at });
      return router.value;
    }),
    route: native(({ args: [path = UNDEFINED] }) => {
      const add = (method: string): Value =>
        native((call) => {
          addEntry(run, router, method, { ...call, args: [path, ...call.args] });
          return route;
        });
      const route: Instance = object(
        {},
        { get: (method) => add(method === 'all' ? 'use' : method) },
      );
      return route;
    }),
  }));
}

/** Below a mount, `req.path` and `req.url` start after it. `req.originalUrl` stays whole. */
function enter(run: Run, request: Value, { base = '', at }: MountedLayer): void {
  const whole =
    request.kind === 'object' ? stringOf(run.member(request, 'originalUrl', at)) : undefined;
  if (request.kind !== 'object' || whole === undefined) return;
  const depth = base.split('/').filter((step) => step !== '' && !step.includes('*')).length;
  const steps = whole.split('/').filter(Boolean);
  const rest = constant(joinRoute(...steps.slice(depth)));
  setField(run, request, 'path', rest);
  setField(run, request, 'url', rest);
  setField(run, request, 'baseUrl', constant(depth > 0 ? joinRoute(...steps.slice(0, depth)) : ''));
}

/** Runs Connect-style middleware. Error handlers, which take four arguments, are passed over. */
export function runConnect(
  run: Run,
  layers: readonly MountedLayer[],
  request: Value,
  reply: Value,
): void {
  for (const layer of layers) {
    const value = run.force(layer.value);
    if (value.kind === 'function' && value.definition.parameters.length === 4) continue;
    enter(run, request, layer);
    runMiddleware(run, layer, (next) => [request, reply, next]);
  }
}

/** The `next` of a handler. Given an error, it answers with an error status. */
function lastNext(run: Run): Instance {
  const call = ({ args: [error = UNDEFINED] }: Call): Value => {
    if (truthOf(run, error) !== false) refuse(run);
    return UNDEFINED;
  };
  return object({}, { call, role: 'next', isEndpoint: true });
}

function serve(run: Run, { path, middleware, handler }: Chain, isHosted: boolean): void {
  const own = run.isWholeProgram ? undefined : { body: bodyOfLoneRouter(run) };
  const request = isHosted ? hostedRequest(run, path) : nodeRequest(run, path, own);
  const reply = response(run, { locals: object({}, { get: () => undefined }) });
  noteContentType(run, request, path, middleware);
  runConnect(run, middleware, request, reply);
  enter(run, request, handler);
  if (run.state && !passesUnread(run, handler))
    callLayer(run, handler, [request, reply, lastNext(run)]);
}

const boltRouter = (run: Run): Router => createExpressRouter(run);

/** Bolt checks only its own endpoints, and not the routes that are added to its receiver. */
function boltRouting(method: string): Record<string, Primitive> {
  const owners = ['ExpressReceiver.router', 'ExpressReceiver.app', 'App.receiver.router'];
  return named(owners.map((owner) => `@slack/bolt:${owner}.${method}`).join(' '), (call, run) =>
    run.callMethod(run.slot(boltRouter).value, method, call),
  );
}

/** The first of a route's own functions that takes no `next` is the last to run. */
function lastToRun(
  run: Run,
  { at, middleware, handler }: Chain,
): { handler: Value; idle: Value[] } {
  const own = [...middleware.filter((layer) => layer.at === at), handler].map(({ value }) =>
    run.force(value),
  );
  const end = own.findIndex((value) => value.kind === 'function' && takesNoNext(value.definition));
  const [last = handler.value, ...idle] = own.slice(end);
  return { handler: last, idle };
}

export const EXPRESS: Framework = {
  primitives: {
    ...named(
      'express: express:Router express-promise-router: polka: restify:createServer',
      (_, run) => createExpressRouter(run).value,
    ),
    ...BODY_PARSERS,
    ...boltRouting('post'),
    ...boltRouting('use'),
  },
  routes: (run) =>
    chainsOf(run, 'express').map((chain): Route => {
      const isHosted = run.slot(hostedRouters).has(chain.root);
      return {
        ...chain,
        framework: isHosted ? 'firebase' : 'express',
        handler: lazy([], () => lastToRun(run, chain).handler),
        idleGuards: () => lastToRun(run, chain).idle,
        serve: () => serve(run, chain, isHosted),
      };
    }),
};
