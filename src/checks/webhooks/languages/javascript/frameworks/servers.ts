// Servers and cloud functions that are given one function for all requests.
import { argument } from '../../../engine/data.js';
import type { Framework, Primitive, Route } from '../../../engine/run.js';
import { UNDEFINED, external, native, object, stringOf } from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { fetchRequest } from '../fetch.js';
import { exportedRoutes } from './exported.js';
import { option } from '../options.js';
import { hostedRouters } from './express.js';
import { hostedArguments, nodeArguments, routeTo, webArguments, type Arguments } from './hosts.js';
import { MIDDY } from './middy.js';
import { routerOf } from './router.js';

/** Deno's standard library, by its address or by a name from an import map. */
const DENO_HTTP = /std|^(?:http|server|serve)(?:$|\/)/;

const servers = (): Route[] => [];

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

const nodeServer = server('node-http', nodeArguments);
const denoServe = server('deno', webArguments);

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

export const SERVERS: Framework = {
  primitives: {
    ...named('http:createServer https:createServer http2:createSecureServer', nodeServer),
    ...MIDDY,
    ':server.on': (call, run, callee) =>
      stringOf(call.args[0]) === 'request' ? nodeServer(call, run, callee) : undefined,
    ':Deno.serve': denoServe,
    '*:serve': (call, run, callee) =>
      DENO_HTTP.test(callee.module ?? '') ? denoServe(call, run, callee) : undefined,
    ...named(':Bun.serve bun:serve', bunServe),
    ':addEventListener': fetchListener,
    ...named('*:onRequest @google-cloud/functions-framework:http', onRequest),
  },
  routes: (run, entry) => [...exportedRoutes(run, entry), ...run.slot(servers)],
};
