import type { Span } from '../../../../../../syntax/flow/form.js';
import { className, shortName } from '../../../../../../syntax/flow/php/names.js';
import { findMember, lineageOf } from '../../../../engine/classes.js';
import { formOf } from '../../../../engine/modules.js';
import { callLayer } from '../../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../../engine/run.js';
import {
  UNDEFINED,
  constant,
  lazy,
  list,
  native,
  stringOf,
  type Value,
} from '../../../../engine/values.js';
import { instantiate } from '../../container.js';
import { classesIn, classNamed, fileOfClass, nameOfClass } from '../../symbols.js';
import { tellsOfProvider } from '../../tells.js';
import { callAction, injectedClasses } from '../actions.js';
import { testConditions } from '../conditions.js';
import { currentRoute } from '../http-foundation.js';
import { addsLaravelRoutes } from '../registrations.js';
import { FEW_ROUTES, isHinted, isPageMethod } from '../hints.js';
import { workingMethod } from '../working.js';
import { APPLICATION, startApplication } from './application.js';
import { attributeRoutes } from './attributes.js';
import { listenerRoutes } from './billing-events.js';
import { CASHIER, eventMethodsOf, withOwnConstructor } from './cashier.js';
import { argumentOf } from './form-requests.js';
import { HELPERS } from './helpers.js';
import {
  LOGIN,
  MIDDLEWARE,
  controllerMiddleware,
  idleFormRequests,
  idleMiddleware,
  middlewareOf,
  passThrough,
} from './middleware.js';
import { ROUTER, flatten, routeTable, type Registration } from './router.js';
import { SUPPORT } from './support.js';
import { WEBHOOK_CLIENT, clientOf, jobMethodOf, receive, type Client } from './webhook-client.js';

/** A closure, or a controller with its method. */
interface Action {
  owner: Value;
  method: string;
}

function onlyClassNamed(run: Run, name: string): Value | undefined {
  const files = run.ask(`named ${name}`, (project) =>
    Promise.resolve(project.filesNamed(`${name}.php`)),
  );
  return files?.length === 1 ? classesIn(run, files[0] ?? '')[0] : undefined;
}

function controllerNamed(run: Run, written: string, { namespace, at }: Registration): Value {
  const isFull = /^\\|^App\\/.test(written);
  const name = isFull ? written : `${namespace ?? 'App\\Http\\Controllers'}\\${written}`;
  const relative = classNamed(run, className(name), at.path);
  if (fileOfClass(run, relative)) return relative;
  // The namespace may be given where it is not seen, or the router be the project's own.
  const namesake = isHinted(written) ? onlyClassNamed(run, shortName(written)) : undefined;
  const isElsewhere = written.includes('\\');
  const absolute = classNamed(run, className(written), at.path);
  if (isElsewhere && fileOfClass(run, absolute)) return absolute;
  return (isFull ? undefined : namesake) ?? (isElsewhere ? absolute : relative);
}

function actionOf(run: Run, route: Registration): Action {
  const { action, controller } = route;
  const [owner, method] =
    action.kind === 'list' ? action.items : action.kind === 'text' ? action.parts : [action];
  const [first, second] = stringOf(owner)?.split('@') ?? [];
  const named = second ?? stringOf(method)?.replace('@', '');
  if (first === undefined) return { owner: owner ?? UNDEFINED, method: named ?? '__invoke' };
  if (controller && !named) return { owner: controller, method: first };
  return { owner: controllerNamed(run, first, route), method: named ?? '__invoke' };
}

/** Undefined where the controller has no such method. An action class is invoked through another. */
function withRealMethod(run: Run, action: Action): Action | undefined {
  const type = fileOfClass(run, action.owner) && run.force(action.owner);
  if (!type || type.kind !== 'class') return action;
  const lineage = lineageOf(run, type);
  const names =
    action.method === '__invoke' ? ['__invoke', 'asController', 'handle'] : [action.method];
  const method = names.find((name) => findMember(lineage, name));
  if (method) return { ...action, method };
  const mayInherit = lineage.some((one) => one.kind === 'external' && one.module !== 'Illuminate');
  return mayInherit || findMember(lineage, '__call') ? action : undefined;
}

/** A controller may put its own `callAction` round each of its actions. */
function callThroughController(run: Run, controller: Value, method: string, at: Span): void {
  const action = run.member(controller, method, at);
  const args =
    action.kind === 'function'
      ? action.definition.parameters.map((one) => argumentOf(run, action, one))
      : [];
  const value = run.member(controller, 'callAction', at);
  callLayer(run, { value, at }, [constant(method), list(args)]);
}

const callParentAction: Primitive = (call, run, { self }) => {
  const args = flatten(run, call.args.slice(1));
  return self && run.callMethod(self, stringOf(call.args[0]) ?? '', { at: call.at, args });
};

function serve(run: Run, route: Registration, { owner, method }: Action): void {
  const { at } = route;
  Object.assign(run.slot(currentRoute), { path: route.prefix, name: route.name });
  const controller = withOwnConstructor(run, instantiate(run, owner, at), at);
  const isOwn = controller.kind === 'object';
  const own = isOwn ? controllerMiddleware(run, controller, method, at) : [];
  testConditions(run);
  for (const middleware of middlewareOf(run, route, own)) passThrough(run, middleware, at);
  if (isOwn && controller.class && findMember(lineageOf(run, controller.class), 'callAction'))
    return callThroughController(run, controller, method, at);
  const action = controller.kind === 'function' ? controller : run.member(controller, method, at);
  callAction(run, action, at, argumentOf);
}

/** Providers do not log in. Their routes are named for them, or have code that deals in signatures. */
function isPromising(run: Run, route: Registration, { owner, method }: Action): boolean {
  const middleware = middlewareOf(run, route).filter(({ isShared }) => !isShared);
  if (middleware.some(({ name }) => LOGIN.test(name))) return false;
  const names = `${route.prefix} ${route.name} ${method} ${nameOfClass(owner)}`;
  if (isHinted(names)) return true;
  const files = [owner, ...middleware.map(({ value }) => value)].map((type) =>
    fileOfClass(run, type),
  );
  return files.filter((path) => tellsOfProvider(run, path)).length > 0;
}

/** The names of the route and of its controller, unless its method is one of a settings page. */
function nameOfRoute({ name }: Registration, { owner, method }: Action): string | undefined {
  return isPageMethod(method) ? undefined : `${name} ${shortName(nameOfClass(owner) ?? '')}`;
}

function clientRoute(run: Run, route: Registration, client: Client): Route {
  const { at, prefix: path, name } = route;
  const send = (): void => {
    Object.assign(run.slot(currentRoute), { path, name });
    for (const middleware of middlewareOf(run, route)) passThrough(run, middleware, at);
    callLayer(run, { value: native(() => receive(run, client, at)), at }, []);
  };
  const handler = jobMethodOf(run, client);
  return { framework: 'laravel', path, name, isFileRouted: true, at, handler, serve: send };
}

function routeOf(run: Run, route: Registration, action: Action): Route {
  const client = clientOf(run, nameOfClass(action.owner) ?? '', route.name, route.at);
  if (client) return clientRoute(run, route, client);
  return {
    framework: 'laravel',
    path: route.prefix,
    name: nameOfRoute(route, action),
    isResource: route.isResource,
    at: route.at,
    handler: lazy([action.method], () => {
      const method = run.force(workingMethod(run, action.owner, action.method));
      return eventMethodsOf(run, method)[0] ?? method;
    }),
    idleGuards: () => [
      ...idleMiddleware(run),
      ...idleFormRequests(run),
      ...injectedClasses(run, action.owner),
    ],
    serve: () => serve(run, route, action),
  };
}

function registeredRoutes(run: Run, entry: string): Route[] {
  const form = formOf(run, entry);
  const attributed = classesIn(run, entry).flatMap((type) => attributeRoutes(run, type));
  if (!form || (attributed.length === 0 && !addsLaravelRoutes(form))) return [];
  startApplication(run, entry);
  const table = run.slot(routeTable).routes;
  table.push(...attributed);
  const own = table.filter(({ at }) => at.path === entry);
  return own.flatMap((route) => {
    const action = actionOf(run, route);
    if (own.length > FEW_ROUTES && !isPromising(run, route, action)) return [];
    const real = withRealMethod(run, action);
    return real ? [routeOf(run, route, real)] : [];
  });
}

export const LARAVEL: Framework = {
  primitives: {
    '*:callAction': callParentAction,
    ...APPLICATION,
    ...CASHIER,
    ...HELPERS,
    ...MIDDLEWARE,
    ...ROUTER,
    ...SUPPORT,
    ...WEBHOOK_CLIENT,
  },
  routes: (run, entry) => [...registeredRoutes(run, entry), ...listenerRoutes(run, entry)],
};
