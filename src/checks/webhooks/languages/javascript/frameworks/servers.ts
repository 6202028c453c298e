// Servers and cloud functions that are given one function for all requests.
import type {
  Expression,
  FunctionDefinition,
  Span,
  Statement,
} from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { argument } from '../../../engine/data.js';
import { STREAM } from '../../../engine/members.js';
import { exportOf, formOf, loadModule } from '../../../engine/modules.js';
import { response } from '../../../engine/observe.js';
import { wrappedBy } from '../../../engine/calls.js';
import { callLayer, headers, requestPath } from '../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../engine/run.js';
import {
  UNDEFINED,
  UNKNOWN,
  constant,
  external,
  input,
  native,
  object,
  stringOf,
  unknown,
  type Value,
} from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { fetchRequest } from '../fetch.js';
import { PARSED, RAW, lost, nodeRequest } from '../streams.js';
import { hostedRouters, option } from './express.js';
import { routerOf } from './router.js';

const servers = (): Route[] => [];

type Arguments = (run: Run, path?: string) => Value[];

const ENV = external(undefined, 'env');
const webArguments: Arguments = (run, path) => [
  fetchRequest(run, path),
  ENV,
  external('', 'context'),
];
const nodeArguments: Arguments = (run, path) => [nodeRequest(run, path), response(run)];
const hostedArguments: Arguments = (run, path) => [
  nodeRequest(run, path, { body: PARSED, rawBody: RAW, [STREAM]: lost('absent') }),
  response(run),
];

function routeTo(
  run: Run,
  framework: string,
  handler: Value,
  at: Span,
  argsFor: Arguments,
  path?: string,
): Route[] {
  const value = run.force(handler);
  const isOwn =
    value.kind === 'function' ||
    (value.kind === 'object' && value.isEndpoint) ||
    (value.kind === 'external' && wrappedBy(run, value));
  if (!isOwn) return [];
  const serve = (): void => void callLayer(run, { value, at }, argsFor(run, path));
  return [{ framework, handler: value, at, path, dispatches: path === undefined, serve }];
}

function server(framework: string, argsFor: Arguments): Primitive {
  return (call, run) => {
    const last = call.args.at(-1) ?? UNDEFINED;
    const isOptions = last.kind === 'object' && !last.call && !last.get;
    const handlers = isOptions
      ? ['fetch', 'handler'].map((name) => option(run, call, 0, name))
      : [last];
    const path = /^(?:.*\/)?supabase\/functions(\/[^/]+)\//.exec(call.at.path)?.[1];
    run
      .slot(servers)
      .push(
        ...handlers.flatMap((handler) => routeTo(run, framework, handler, call.at, argsFor, path)),
      );
    return external('', 'server');
  };
}

const bunServe: Primitive = (call, run, callee) => {
  const routes = option(run, call, 0, 'routes');
  for (const path of routes.kind === 'object' ? routes.fields.keys() : []) {
    const entry = run.force(run.member(routes, path, call.at));
    const handler = entry.kind === 'object' ? run.member(entry, 'POST', call.at) : entry;
    run.slot(servers).push(...routeTo(run, 'bun', handler, call.at, webArguments, path));
  }
  return server('bun', webArguments)(call, run, callee);
};

const fetchListener: Primitive = (call, run) => {
  if (stringOf(call.args[0]) !== 'fetch') return undefined;
  const event: Arguments = () => [
    object({
      request: fetchRequest(run, undefined),
      respondWith: native(() => UNDEFINED),
      waitUntil: native(() => UNDEFINED),
    }),
  ];
  run.slot(servers).push(...routeTo(run, 'cloudflare-workers', argument(call, 1), call.at, event));
  return UNDEFINED;
};

/** The function keeps its handler, and becomes a route under the name that exports it. */
const onRequest: Primitive = (call, run, callee) => {
  if (!/firebase-functions|functions-framework/.test(callee.module ?? '')) return undefined;
  const handler = call.args.at(-1) ?? UNDEFINED;
  const router = routerOf(run, handler);
  if (router) run.slot(hostedRouters).add(router);
  const name = stringOf(call.args[0]);
  if (name)
    run
      .slot(servers)
      .push(...routeTo(run, 'firebase', handler, call.at, hostedArguments, `/${name}`));
  return object({ hostedHandler: handler });
};

function lambdaArguments(isParsed: boolean): Arguments {
  return (run, known) => {
    const path = requestPath(run, known);
    const method = constant('POST');
    const requestContext = object(
      { http: object({ method, path }, { rest: UNKNOWN }) },
      { rest: UNKNOWN },
    );
    const places = {
      path,
      rawPath: path,
      resource: path,
      queryStringParameters: input('query'),
      pathParameters: input('query'),
    };
    const bodies = { body: isParsed ? PARSED : RAW, rawBody: RAW, isBase64Encoded: unknown() };
    const fields = {
      ...places,
      ...bodies,
      headers: headers(run),
      httpMethod: method,
      requestContext,
    };
    return [
      object(fields, { role: 'request', get: () => UNKNOWN }),
      external('', 'context'),
      response(run),
    ];
  };
}

function usesJsonParser(run: Run, handler: Value): boolean {
  const given = handler.kind === 'external' ? handler.calls.flatMap(({ args }) => args) : [];
  const middleware = given
    .flatMap((value) => (value.kind === 'list' ? value.items : [value]))
    .map((value) => run.force(value));
  return middleware.some(
    (value) => value.kind === 'external' && value.module === '@middy/http-json-body-parser',
  );
}

/** A Lambda is an exported function of `event` that is named `handler` or reads a request's parts. */
function isLambda(name: string, { parameters: [first], body }: FunctionDefinition): boolean {
  if (first?.target.kind !== 'name') return name === 'handler' && first !== undefined;
  const event = first.target.name;
  if (!/^_?(?:event|evt|e)$/.test(event)) return false;
  const readsRequest = (node: Expression | Statement): boolean =>
    node.kind === 'member' &&
    nameIn(node.object) === event &&
    /^(?:body|headers)$/.test(nameIn(node) ?? '');
  return /^(?:handler|main)$/.test(name) || nodesIn(body).some(readsRequest);
}

function lambdaRoutes(run: Run, name: string, handler: Value, at: Span): Route[] {
  const inner = handler.kind === 'external' ? wrappedBy(run, handler) : handler;
  if (inner?.kind !== 'function' || !isLambda(name, inner.definition)) return [];
  const routes = routeTo(run, 'lambda', handler, at, lambdaArguments(usesJsonParser(run, handler)));
  // A helper that another handler of the file calls is no entry point.
  const isCalled = nodesIn(formOf(run, at.path)?.body ?? []).some(
    (node) => node.kind === 'call' && node.callee.kind === 'name' && node.callee.name === name,
  );
  return isCalled ? [] : routes;
}

function defaultRoutes(run: Run, value: Value, at: Span): Route[] {
  if (value.kind === 'object' && !value.get)
    return routeTo(run, 'cloudflare-workers', run.member(value, 'fetch', at), at, webArguments);
  return at.path.includes('netlify/') ? routeTo(run, 'netlify', value, at, webArguments) : [];
}

function exportedRoutes(run: Run, entry: string): Route[] {
  const { form, scope } = loadModule(run, entry) ?? {};
  const whole = form?.whole && scope && run.evaluate(form.whole, scope);
  const names =
    whole?.kind === 'object' ? [...whole.fields.keys()] : [...(form?.exports?.keys() ?? [])];
  return names.flatMap((name) => {
    const value = run.force(exportOf(run, entry, name) ?? UNDEFINED);
    const at =
      value.kind === 'function' && value.definition.at.path === entry
        ? value.definition.at
        : (form?.exports?.get(name)?.at ?? form?.whole?.at);
    if (!at) return [];
    const hosted = value.kind === 'object' ? value.fields.get('hostedHandler') : undefined;
    if (hosted) return routeTo(run, 'firebase', hosted.value, at, hostedArguments, `/${name}`);
    return name === 'default' ? defaultRoutes(run, value, at) : lambdaRoutes(run, name, value, at);
  });
}

export const SERVERS: Framework = {
  primitives: {
    ...named(
      'http:createServer https:createServer http2:createSecureServer',
      server('node-http', nodeArguments),
    ),
    ...named(
      ':Deno.serve std/http/server.ts:serve std/http/mod.ts:serve @std/http:serve',
      server('deno', webArguments),
    ),
    ...named(':Bun.serve bun:serve', bunServe),
    ':addEventListener': fetchListener,
    ...named('*:onRequest @google-cloud/functions-framework:http', onRequest),
  },
  routes: (run, entry) => [...exportedRoutes(run, entry), ...run.slot(servers)],
};
