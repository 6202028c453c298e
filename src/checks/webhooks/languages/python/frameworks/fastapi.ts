import { construct } from '../../../engine/classes.js';
import { promiseOf, within } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { callLayer, requestPath, runMiddleware } from '../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../engine/run.js';
import { named } from '../../../engine/tables.js';
import {
  UNKNOWN,
  external,
  lazy,
  native,
  object,
  text,
  type Call,
  type Value,
} from '../../../engine/values.js';
import { passDecorators } from '../decorators.js';
import { NONE } from '../methods.js';
import { chainsOf, type Chain } from './application.js';
import { defines } from '../classes.js';
import { INJECTION, Injector } from './fastapi-injection.js';
import { GATEWAYS, fromAsgi, fromRouteClass } from './gateways.js';
import { middlewareFor } from './idle-middleware.js';
import { Body, QUERY, createRequest, scratchpad, serving } from './request.js';
import { callHandlerClass } from './others/handler-classes.js';
import { listed } from './lists.js';
import {
  addEndpoint,
  collecting,
  createRouter,
  mounting,
  registering,
  routerClass,
  type Methods,
} from './router.js';

const applicationState = (run: Run): Value => scratchpad(run);

const methods: Methods = (run, router) => ({
  state: run.slot(applicationState),
  router: router.value,
  middleware: native(() => collecting(run, router.middleware)),
  add_middleware: registering(run, (call) => void router.middleware.push(middlewareOf(run, call))),
  ...named(
    'add_api_route add_route',
    registering(run, (call) =>
      addEndpoint(run, router, call, argument(call, 1, 'endpoint', 'route'), ['GET']),
    ),
  ),
  include_router: registering(run, (call) => {
    const { prefix = NONE, dependencies = NONE } = call.named ?? {};
    router.mounts.push({ child: argument(call, 0, 'router'), prefix, guards: [dependencies] });
  }),
  mount: mounting(run, router, 1, 0),
});

function starletteRequest(run: Run, body: Body, path: string): Value {
  const known = requestPath(run, path);
  const url = object({ path: known, query: QUERY }, { rest: text([UNKNOWN, known]) });
  return createRequest(
    run,
    body,
    {
      ...named('query_params path_params', QUERY),
      body: native(() => promiseOf(run, () => body.raw())),
      stream: native(({ at }) => body.stream(at)),
      json: native(({ at }) => body.parse(at)),
      form: native(({ at }) => body.consume(at)),
      url,
      state: scratchpad(run),
      app: object(
        { state: run.slot(applicationState) },
        { get: (name) => external('fastapi', name) },
      ),
    },
    {},
  );
}

/** A class and its options, as a function of the request and the next step. */
function middlewareOf(run: Run, given: Call): Value {
  const { dispatch, ...options } = given.named ?? {};
  const compute = (): Value => {
    const value = run.force(argument(given, 0, 'middleware_class'));
    if (value.kind === 'function') return external('the application', value.definition.name ?? '');
    if (value.kind !== 'class') return value;
    if (!defines(run, value, 'dispatch')) return fromAsgi(run, value, options);
    const made = { at: value.definition.at, args: [UNKNOWN], named: options };
    return native((call) => run.callMethod(construct(run, value, made), 'dispatch', call));
  };
  return dispatch ?? lazy([], compute);
}

function serve(run: Run, { links, endpoint, view, path, at }: Chain): void {
  const body = new Body(run);
  const request = starletteRequest(run, body, path);
  run.slot(serving).request = request;
  // The middleware that is added last is outermost.
  for (const value of links.flatMap(({ router }) => router.middleware.toReversed())) {
    runMiddleware(run, { value, at, isShared: true }, (next) => [request, next]);
  }
  const routeClass = run.force(links.at(-1)?.router.routeClass ?? NONE);
  if (routeClass.kind === 'class')
    runMiddleware(run, { value: fromRouteClass(run, routeClass), at }, (next) => [request, next]);
  const injector = new Injector(run, request, body, path);
  const depend = (guards: Value[] = []): void => {
    for (const marker of guards.flatMap((guard) => listed(run, guard))) injector.depend(marker);
  };
  const handle = native(() => {
    for (const { router, mount } of links) {
      depend(mount?.guards);
      within(run, { phase: router.isApplication ? 'shared' : 'request' }, () =>
        depend(router.guards),
      );
    }
    depend(endpoint.guards);
    passDecorators(run, view, at);
    return view.kind === 'class' ? callHandlerClass(run, view, request) : injector.call(view, at);
  });
  callLayer(run, { value: handle, at }, []);
}

/** A view with no parameter and no dependency cannot see what was sent. */
function seesRequest({ view, endpoint }: Chain): boolean {
  return view.kind !== 'function' || view.definition.parameters.length + endpoint.guards.length > 0;
}

/** Starlette lists its routes. Each is taken as a router of its own, which the application mounts. */
const createRoute: Primitive = (call, run) => {
  const router = createRouter(run, 'fastapi', methods, { at: call.at, args: [] });
  addEndpoint(run, router, call, argument(call, 1, 'endpoint'), ['GET']);
  return router.value;
};

function holding(run: Run, call: Call, prefix: Value, isApplication: boolean): Value {
  const router = createRouter(run, 'fastapi', methods, call, isApplication);
  for (const child of listed(run, call.named?.routes ?? argument(call, 1, 'app')))
    router.mounts.push({ child, prefix, guards: [] });
  router.middleware.push(...listed(run, call.named?.middleware).toReversed());
  return router.value;
}

const createApplication: Primitive = (call, run) => holding(run, call, NONE, true);
const createMount: Primitive = (call, run) => holding(run, call, argument(call, 0, 'path'), false);

export const FASTAPI: Framework = {
  primitives: {
    ...INJECTION,
    ...GATEWAYS,
    ...routerClass('fastapi:FastAPI', 'fastapi', methods, true),
    ...named(
      'fastapi:FastAPI starlette:applications.Starlette starlette:routing.Router',
      createApplication,
    ),
    ...named('starlette:routing.Route fastapi:routing.APIRoute', createRoute),
    'starlette:routing.Mount': createMount,
    ...named<Primitive>(
      'starlette:middleware.Middleware fastapi:middleware.Middleware',
      (call, run) => middlewareOf(run, call),
    ),
    ...routerClass('fastapi:APIRouter fastapi:routing.APIRouter', 'fastapi', methods),
  },
  routes: (run) =>
    chainsOf(run, 'fastapi', methods)
      .filter(seesRequest)
      .map((chain): Route => {
        const { path, at, isResource, isMounted, view } = chain;
        return {
          framework: 'fastapi',
          path,
          at,
          isResource,
          isMounted,
          handler: view.kind === 'class' ? run.member(view, 'post', at) : view,
          idleGuards: () => middlewareFor(run, path),
          serve: () => serve(run, chain),
        };
      }),
};
