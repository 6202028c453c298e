// Frameworks whose routers work much as Flask's do: aiohttp, Sanic, Bottle, Chalice, Lambda
// Powertools and Azure Functions.
import { argument } from '../../../../engine/data.js';
import { callLayer, runMiddleware } from '../../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../../engine/run.js';
import { named, namedIn } from '../../../../engine/tables.js';
import {
  external,
  list,
  native,
  object,
  stringOf,
  type Call,
  type Value,
} from '../../../../engine/values.js';
import { passDecorators } from '../../decorators.js';
import { NONE } from '../../methods.js';
import { configuration } from '../../settings.js';
import { chainsOf, type Chain } from '../application.js';
import { listed } from '../lists.js';
import { pathParameters, requestProxy, runGuard } from '../request.js';
import {
  addEndpoint,
  collecting,
  createRouter,
  mounting,
  registering,
  routerClass,
  type Family,
  type Methods,
  type Router,
} from '../router.js';
import { anyRequest } from './any-request.js';
import { callHandlerClass } from './handler-classes.js';

interface Model {
  methods: Methods;
  /** By `package:dotted.path`. */
  applications: string;
  /** The routers that an application mounts. */
  parts?: string;
  /** A view reads the request from a global, and is not given it. */
  hasGlobalRequest?: boolean;
}

/** A decorator that takes the moment at which its function runs, such as `"request"`. */
function collectingAt(run: Run, moment: RegExp, functions: Value[]): Value {
  return native((call) => {
    const when = stringOf(call.args.at(-1)) ?? stringOf(call.named?.attach_to) ?? 'request';
    const collect = collecting(run, moment.test(when) ? functions : []);
    return call.args.length > 0 && !stringOf(call.args[0]) ? run.call(collect, call) : collect;
  });
}

/** `web.post(path, view)` waits in a list until the application is given that. */
const routeDefinition: Primitive = (call, _, { path }) =>
  object({ given: list(path.at(-1) === 'route' ? call.args : [NONE, ...call.args]) });

function addByMethod(run: Run, router: Router, { args: [method, ...args], at }: Call): void {
  const verb = stringOf(method)?.toUpperCase().replace('*', 'POST') ?? 'POST';
  addEndpoint(run, router, { at, args }, args[1] ?? NONE, [verb]);
}

const aiohttpMethods: Methods = (run, router) => ({
  router: router.value,
  middlewares: object({ append: collecting(run, router.middleware) }),
  route: registering(run, (call) =>
    native(({ args: [view = NONE] }) => {
      addByMethod(run, router, { ...call, args: [...call.args, view] });
      return view;
    }),
  ),
  add_route: registering(run, (call) => addByMethod(run, router, call)),
  ...named(
    'add_post add_view',
    registering(run, (call) => addByMethod(run, router, { ...call, args: [NONE, ...call.args] })),
  ),
  add_routes: registering(run, ({ args: [table], at }) => {
    for (const child of listed(run, table)) {
      const given = child.kind === 'object' ? child.fields.get('given')?.value : undefined;
      if (given?.kind === 'list') addByMethod(run, router, { at, args: [...given.items] });
      else router.mounts.push({ child, prefix: NONE, guards: [] });
    }
  }),
  add_subapp: mounting(run, router, 1, 0),
});

const sanicMethods: Methods = (run, router) => ({
  config: configuration(run),
  ...named('middleware register_middleware', collectingAt(run, /^request$/, router.guards)),
  on_request: collecting(run, router.guards),
  ...named('blueprint register_blueprint', mounting(run, router, 0)),
  add_route: registering(run, ({ args: [view = NONE, ...args], ...call }) =>
    addEndpoint(run, router, { ...call, args }, view, ['GET']),
  ),
});

const bottleMethods: Methods = (run, router) => ({
  config: configuration(run),
  hook: collectingAt(run, /^before_request$/, router.guards),
  mount: mounting(run, router, 1, 0),
});

const chaliceMethods: Methods = (run, router) => ({
  ...named('current_request current_app', run.slot(requestProxy)),
  log: external('logging'),
  middleware: collectingAt(run, /^(?:http|all|request)$/, router.middleware),
  register_blueprint: mounting(run, router, 0),
});

const powertoolsMethods: Methods = (run, router) => ({
  current_event: run.slot(requestProxy),
  use: registering(run, (call) => {
    router.middleware.push(...listed(run, argument(call, 0, 'middlewares')));
  }),
  include_router: mounting(run, router, 0),
});

/** Without `methods`, a function of Azure takes them all. */
const azureMethods: Methods = (run, router) => ({
  route: registering(run, (call) =>
    native(({ args: [view = NONE] }) => {
      addEndpoint(run, router, call, view, ['POST']);
      return view;
    }),
  ),
  ...named('register_functions register_blueprint', mounting(run, router, 0)),
});

const RESOLVERS =
  'APIGatewayRestResolver APIGatewayHttpResolver LambdaFunctionUrlResolver ALBResolver';

const MODELS: [Family, Model][] = [
  [
    'aiohttp',
    {
      methods: aiohttpMethods,
      applications: 'aiohttp:web.Application',
      parts: 'aiohttp:web.RouteTableDef',
    },
  ],
  ['sanic', { methods: sanicMethods, applications: 'sanic:Sanic', parts: 'sanic:Blueprint' }],
  ['bottle', { methods: bottleMethods, applications: 'bottle:Bottle', hasGlobalRequest: true }],
  [
    'chalice',
    {
      methods: chaliceMethods,
      applications: 'chalice:Chalice',
      parts: 'chalice:Blueprint',
      hasGlobalRequest: true,
    },
  ],
  [
    'powertools',
    {
      methods: powertoolsMethods,
      applications: RESOLVERS.replace(
        /\w+/g,
        'aws_lambda_powertools:event_handler.$& aws_lambda_powertools:event_handler.api_gateway.$&',
      ),
      parts:
        'aws_lambda_powertools:event_handler.api_gateway.Router aws_lambda_powertools:event_handler.router.Router',
      hasGlobalRequest: true,
    },
  ],
  [
    'azure',
    {
      methods: azureMethods,
      applications: 'azure:functions.FunctionApp',
      parts: 'azure:functions.Blueprint',
    },
  ],
];

const bottleDefault = (run: Run): Value =>
  createRouter(run, 'bottle', bottleMethods, {
    at: { path: run.entry, start: 0, end: 0 },
    args: [],
  }).value;

/** Bottle's own decorators are those of its default application. */
const onDefaultBottle: Primitive = (call, run, { path }) =>
  run.callMethod(run.slot(bottleDefault), path.join(), call);

function serve(run: Run, model: Model, { links, endpoint, view, path, at }: Chain): void {
  const request = anyRequest(run, path);
  const args = model.hasGlobalRequest ? [] : [request];
  const pass = (value: Value, isShared: boolean, { family, value: app }: Router): void =>
    runMiddleware(run, { value, at, isShared }, (next) => [
      family === 'powertools' ? app : request,
      native((call) => run.call(next, { ...call, args: [] })),
    ]);
  for (const { router } of links) {
    for (const value of router.middleware) pass(value, true, router);
    for (const value of router.guards)
      runGuard(run, { value, at, isShared: router.isApplication }, args);
  }
  const own = endpoint.guards.flatMap((guards) => listed(run, guards));
  for (const { router } of links.slice(-1)) for (const value of own) pass(value, false, router);
  passDecorators(run, view, at);
  const handle = native((call) =>
    view.kind === 'class'
      ? callHandlerClass(run, view, request)
      : run.call(view, { ...call, named: pathParameters(path) }),
  );
  callLayer(run, { value: handle, at }, args);
}

function routesOf(run: Run, family: Family, model: Model): Route[] {
  return chainsOf(run, family, model.methods).map((chain) => {
    const { path, at, isResource, isMounted, view } = chain;
    return {
      framework: family,
      path,
      at,
      isResource,
      isMounted,
      handler: view.kind === 'class' ? run.member(view, 'post', at) : view,
      serve: () => serve(run, model, chain),
    };
  });
}

function classesOf(family: Family, model: Model): Record<string, Primitive> {
  return {
    ...routerClass(model.applications, family, model.methods, true),
    ...(model.parts && routerClass(model.parts, family, model.methods)),
  };
}

export const OTHER_ROUTERS: Framework = {
  primitives: {
    ...Object.fromEntries(MODELS.flatMap((entry) => Object.entries(classesOf(...entry)))),
    ...namedIn('aiohttp', 'web.post web.route web.view', routeDefinition),
    ...namedIn('bottle', 'route post hook', onDefaultBottle),
  },
  routes: (run) => MODELS.flatMap(([family, model]) => routesOf(run, family, model)),
};
