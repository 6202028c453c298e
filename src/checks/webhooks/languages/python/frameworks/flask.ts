import { argument } from '../../../engine/data.js';
import { respond } from '../../../engine/observe.js';
import { callLayer } from '../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../engine/run.js';
import { setting } from '../../../engine/settings.js';
import { named } from '../../../engine/tables.js';
import { UNDEFINED, external, native, stringOf, type Value } from '../../../engine/values.js';
import { innermost, needsUser, passDecorators } from '../decorators.js';
import { NONE } from '../methods.js';
import { chainsOf, type Chain } from './application.js';
import { classNameOf, classOf, isEditable, viewOf } from './class-views.js';
import { FlaskRequest, extensions, flaskConfig, type Target } from './flask-request.js';
import { innerApplication, passWsgi } from './gateways.js';
import { middlewareFor } from './idle-middleware.js';
import { abort } from './others/responses.js';
import { pathParameters, runGuard, serving } from './request.js';
import {
  addEndpoint,
  collecting,
  createRouter,
  registering,
  routerClass,
  type Methods,
} from './router.js';

const methods: Methods = (run, router) => ({
  config: run.slot(flaskConfig),
  wsgi_app: innerApplication(run),
  extensions: run.slot(extensions),
  logger: external('logging'),
  ...(router.isApplication && { debug: setting(run, 'debug'), testing: setting(run, 'testing') }),
  before_request: collecting(run, router.guards),
  before_app_request: collecting(run, router.middleware),
  add_url_rule: registering(run, (call) =>
    addEndpoint(run, router, call, argument(call, 2, 'view_func'), ['GET']),
  ),
  add_resource: registering(run, (call) => {
    const [resource = NONE, ...args] = call.args;
    addEndpoint(run, router, { ...call, args }, resource);
  }),
  ...named(
    'register_blueprint add_namespace',
    registering(run, (call) => {
      router.mounts.push({
        child: argument(call, 0),
        prefix: call.named?.url_prefix ?? call.named?.path ?? NONE,
        guards: [],
      });
    }),
  ),
});

/** Flask-RESTful's `Api` adds its resources to the application that it is given. */
const createApi: Primitive = (call, run) => {
  const api = createRouter(run, 'flask', methods, call).value;
  if (call.args[0])
    run.callMethod(call.args[0], 'register_blueprint', { at: call.at, args: [api] });
  return api;
};

export function serveFlask(run: Run, target: Target, serve: (request: Value) => void): void {
  const request = new FlaskRequest(run, target);
  run.slot(serving).request = request.value;
  serve(request.value);
  request.finish();
}

function serve(run: Run, { links, path, at }: Chain, view: Value): void {
  for (const { router } of links) {
    if (router.isApplication) passWsgi(run, router.value, path, at);
    for (const value of router.middleware) runGuard(run, { value, at, isShared: true });
    for (const value of router.guards) runGuard(run, { value, at, isShared: router.isApplication });
  }
  passDecorators(run, view, at);
  callLayer(
    run,
    { value: native((call) => run.call(view, { ...call, named: pathParameters(path) })), at },
    [],
  );
}

function targetOf(run: Run, { links, path, view }: Chain): Target {
  const names = links.flatMap(({ router }) => stringOf(run.force(router.name)) ?? []);
  const own =
    view.kind === 'function' && !classOf(view) ? innermost(view).definition.name : undefined;
  return {
    path,
    blueprint: names.join('.') || undefined,
    endpoint: own && [...names, own].join('.'),
  };
}

function routesOf(run: Run, chain: Chain): Route[] {
  const { path, at, isMounted } = chain;
  const view = chain.view.kind === 'class' ? viewOf(run, chain.view, { at, args: [] }) : chain.view;
  if (view === NONE || view === UNDEFINED) return [];
  const isResource = chain.isResource || needsUser(view) || isEditable(run, view);
  return [
    {
      framework: 'flask',
      path,
      at,
      isResource,
      isMounted,
      handler: view,
      className: classNameOf(view),
      idleGuards: () => middlewareFor(run, path),
      serve: () => serveFlask(run, targetOf(run, chain), () => serve(run, chain, view)),
    },
  ];
}

export const FLASK: Framework = {
  primitives: {
    ...routerClass('flask:Flask quart:Quart apiflask:APIFlask', 'flask', methods, true),
    ...routerClass(
      'flask:Blueprint quart:Blueprint flask_smorest:Blueprint flask_restx:Namespace',
      'flask',
      methods,
    ),
    ...named('flask_restful:Api flask_restx:Api', createApi),
    ...named(
      'flask:abort quart:abort werkzeug:exceptions.abort flask_restful:abort flask_restx:abort',
      abort,
    ),
    ...named<Primitive>('*:jsonify *:make_response', (call, run) => respond(run, call)),
  },
  routes: (run) => chainsOf(run, 'flask', methods).flatMap((chain) => routesOf(run, chain)),
};
