import { construct } from '../../../engine/classes.js';
import { within } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { callLayer, requestPath, runMiddleware } from '../../../engine/requests.js';
import type { Framework, Route, Run } from '../../../engine/run.js';
import { named } from '../../../engine/tables.js';
import {
  UNKNOWN,
  external,
  lazy,
  native,
  object,
  text,
  type Value,
} from '../../../engine/values.js';
import { passDecorators } from '../decorators.js';
import { NONE } from '../methods.js';
import { chainsOf, type Chain } from './application.js';
import { defines } from './class-views.js';
import { INJECTION, Injector } from './fastapi-injection.js';
import { Body, QUERY, createRequest, scratchpad } from './request.js';
import { listed } from './lists.js';
import { addEndpoint, collecting, registering, routerClass, type Methods } from './router.js';

const applicationState = (): Value => scratchpad();

const methods: Methods = (run, router) => ({
  state: run.slot(applicationState),
  router: router.value,
  middleware: native(() => collecting(run, router.middleware)),
  add_middleware: registering(
    run,
    (call) =>
      void router.middleware.push(
        call.named?.dispatch ?? lazy([], () => middlewareOf(run, argument(call, 0))),
      ),
  ),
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
  mount: registering(
    run,
    (call) =>
      void router.mounts.push({
        child: argument(call, 1, 'app'),
        prefix: argument(call, 0, 'path'),
        guards: [],
      }),
  ),
});

function starletteRequest(run: Run, body: Body, path: string): Value {
  const known = requestPath(run, path);
  const url = object({ path: known, query: QUERY }, { rest: text([UNKNOWN, known]) });
  return createRequest(
    run,
    body,
    {
      ...named('query_params path_params', QUERY),
      ...named(
        'body stream',
        native(() => body.raw()),
      ),
      json: native(({ at }) => body.parse(at)),
      form: native(({ at }) => body.consume(at)),
      url,
      state: scratchpad(),
      app: object(
        { state: run.slot(applicationState) },
        { get: (name) => external('fastapi', name) },
      ),
    },
    {},
  );
}

/** A middleware class of the project is run through `dispatch`. One written for raw ASGI is not read. */
function middlewareOf(run: Run, lazyValue: Value): Value {
  const value = run.force(lazyValue);
  if (value.kind !== 'class' && value.kind !== 'function') return value;
  const { at, name = '' } = value.definition;
  if (value.kind === 'function' || !defines(run, value, 'dispatch'))
    return external('the application', name);
  return native((call) =>
    run.callMethod(construct(run, value, { at, args: [UNKNOWN] }), 'dispatch', call),
  );
}

function serve(run: Run, { links, endpoint, view, path, at }: Chain): void {
  const body = new Body(run);
  const request = starletteRequest(run, body, path);
  // The middleware that is added last is outermost.
  for (const value of links.flatMap(({ router }) => router.middleware.toReversed())) {
    runMiddleware(run, { value, at, isShared: true }, (next) => [request, next]);
  }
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
    return injector.call(view, at);
  });
  callLayer(run, { value: handle, at }, []);
}

/** A view with no parameter and no dependency cannot see what was sent. */
function seesRequest({ view, endpoint }: Chain): boolean {
  return view.kind !== 'function' || view.definition.parameters.length + endpoint.guards.length > 0;
}

export const FASTAPI: Framework = {
  primitives: {
    ...INJECTION,
    ...routerClass('fastapi:FastAPI starlette:applications.Starlette', 'fastapi', methods, true),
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
          handler: view,
          serve: () => serve(run, chain),
        };
      }),
};
