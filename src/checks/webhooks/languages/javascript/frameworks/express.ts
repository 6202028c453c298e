import { truthOf } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { STREAM } from '../../../engine/members.js';
import { refuse, response } from '../../../engine/observe.js';
import { callLayer, passesUnread, runMiddleware, type Layer } from '../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../engine/run.js';
import {
  UNDEFINED,
  isNothing,
  native,
  object,
  stringOf,
  type Call,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { PARSED, RAW, lost, nodeRequest, setField, streamOf } from '../streams.js';
import { addEntry, chainsOf, createRouter, type Chain, type Router } from './router.js';

type Format = 'json' | 'urlencoded' | 'raw' | 'text';

const DEFAULT_TYPES: Record<Format, string> = {
  json: 'json',
  urlencoded: 'urlencoded',
  raw: 'octet-stream',
  text: 'text/plain',
};
/** Slack's commands and Twilio's calls are forms. Nearly all else is JSON. */
const FORM_ROUTE = /command|slash|interact|action|twilio|sms|voice/i;

/** Routers that a host such as Firebase serves, after it has parsed the body and kept its bytes. */
export const hostedRouters = (): Set<Router> => new Set();

export function option(run: Run, call: Call, position: number, name: string): Value {
  const options = run.force(argument(call, position));
  return options.kind === 'object' ? run.force(run.member(options, name, call.at)) : UNDEFINED;
}

/** Whether a parser takes the request. A form parser takes it only on a route that looks like a form's. */
function takes(run: Run, format: Format, made: Call, request: Instance): boolean {
  const type = option(run, made, 0, 'type');
  if (type.kind === 'function')
    return truthOf(run, run.call(type, { at: made.at, args: [request] })) !== false;
  const types = isNothing(type)
    ? [DEFAULT_TYPES[format]]
    : (type.kind === 'list' ? type.items : [type]).map(stringOf);
  const isForm = FORM_ROUTE.test(stringOf(run.member(request, 'path', made.at)) ?? '');
  return types.some(
    (one) =>
      one === undefined ||
      /json|\*$/.test(one) ||
      (one.includes('urlencoded') && (isForm || format === 'raw' || format === 'text')),
  );
}

function bodyParser(format: Format): Primitive {
  return (made, run) =>
    native(({ args: [request, reply = UNDEFINED, next = UNDEFINED], at }) => {
      if (request?.kind !== 'object') return UNDEFINED;
      const cause = { at: made.at, by: 'parser' } as const;
      const isUnread = streamOf(run, request) === RAW;
      const isTaken = isUnread && takes(run, format, made, request);
      // Any route may get forms, so a form parser's work counts even where it leaves the stream alone.
      const mayBeForm = isUnread && format === 'urlencoded';
      const verify = isTaken || mayBeForm ? option(run, made, 0, 'verify') : UNDEFINED;
      if (!isNothing(verify))
        run.call(verify, { at: made.at, args: [request, reply, RAW, UNDEFINED] });
      if (isTaken) {
        setField(
          run,
          request,
          'body',
          format === 'raw' || format === 'text' ? RAW : lost('parsed', cause),
        );
        setField(
          run,
          request,
          STREAM,
          lost('absent', format === 'raw' ? { ...cause, by: 'read' } : cause),
        );
      } else if (mayBeForm) {
        setField(run, request, 'body', PARSED);
      }
      return run.call(next, { at, args: [] });
    });
}

export function createExpressRouter(run: Run): Router {
  return createRouter(run, 'express', (router) => ({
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

/** Runs Connect-style middleware. Error handlers, which take four arguments, are passed over. */
export function runConnect(run: Run, layers: readonly Layer[], request: Value, reply: Value): void {
  for (const layer of layers) {
    const value = run.force(layer.value);
    if (value.kind === 'function' && value.definition.parameters.length === 4) continue;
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
  const hosted = { body: PARSED, rawBody: RAW, [STREAM]: lost('absent') };
  // On its own, a router may be mounted behind any parser.
  const request = nodeRequest(
    run,
    path,
    isHosted ? hosted : run.isWholeProgram ? {} : { body: RAW },
  );
  const reply = response(run, { locals: object({}, { get: () => undefined }) });
  runConnect(run, middleware, request, reply);
  if (run.state && !passesUnread(run, handler))
    callLayer(run, handler, [request, reply, lastNext(run)]);
}

export const EXPRESS: Framework = {
  primitives: {
    ...named(
      'express: express:Router express-promise-router: polka: restify:createServer',
      (_, run) => createExpressRouter(run).value,
    ),
    ...Object.fromEntries(
      (['json', 'urlencoded', 'raw', 'text'] as const).flatMap((format) =>
        ['express', 'body-parser'].map((from) => [`${from}:${format}`, bodyParser(format)]),
      ),
    ),
  },
  routes: (run) =>
    chainsOf(run, 'express').map((chain): Route => {
      const isHosted = run.slot(hostedRouters).has(chain.root);
      return {
        ...chain,
        framework: isHosted ? 'firebase' : 'express',
        handler: chain.handler.value,
        serve: () => serve(run, chain, isHosted),
      };
    }),
};
