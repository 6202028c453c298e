import type { Span } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { construct, lineageOf } from '../../../engine/classes.js';
import { branch, leave } from '../../../engine/control.js';
import { noteEscape, respond, signsOf } from '../../../engine/observe.js';
import { callOpaque } from '../../../engine/opaque.js';
import { callLayer, headers, requestPath, runMiddleware } from '../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../engine/run.js';
import { named, namedIn } from '../../../engine/tables.js';
import {
  OPAQUE,
  TRUE,
  UNKNOWN,
  constant,
  external,
  list,
  native,
  object,
  text,
  unknown,
  type Value,
} from '../../../engine/values.js';
import { decoratorNamed, needsUser, passDecorators } from '../decorators.js';
import { NONE } from '../methods.js';
import { CLASS_VIEWS, beforeAction, classNameOf, classOf, isEditable } from './class-views.js';
import { callIfDefined, defines } from '../classes.js';
import { ownMiddleware } from './django-settings.js';
import { URLS, placeViews, type Placement } from './django-urls.js';
import { middlewareFor } from './idle-middleware.js';
import { Body, QUERY, createRequest, pathParameters, runGuard } from './request.js';
import { checkPolicies, isRestView, namedPolicies, runViewHooks } from './rest-framework.js';
import { methodsIn } from './lists.js';

const ERROR_RESPONSES = 'BadRequest Forbidden NotFound NotAllowed Gone ServerError';
const USERS_ONLY =
  /(?:Login|Permission)RequiredMixin|UserPassesTestMixin|^(?:Model|ReadOnlyModel)ViewSet$|^(?:Form|Create|Update|Delete)View$/;

export function djangoRequest(run: Run, path: string | undefined): Value {
  const body = new Body(run);
  const known = requestPath(run, path);
  const request: Value = createRequest(
    run,
    body,
    {
      ...named('META environ', headers(run)),
      ...named('GET query_params', QUERY),
      ...named('path path_info', known),
      get_full_path: native(() => known),
      build_absolute_uri: native(() => text([UNKNOWN, known])),
      read: native(({ at }) => body.stream(at)),
    },
    {
      ...named('body stream', () => body.raw()),
      POST: (at) => body.parse(at),
      data: (at) => body.consume(at),
      user() {
        signsOf(run)?.names.add('current_user');
        return unknown([OPAQUE]);
      },
      _request: () => request,
    },
  );
  return request;
}

/** Middleware is a class or a function that is given the next step, or a class with hooks. */
function passMiddleware(run: Run, middleware: Value, request: Value, view: Value, at: Span): void {
  const make = (next: Value): Value => run.call(middleware, { at, args: [next] });
  if (middleware.kind !== 'class' || defines(run, middleware, '__call__')) {
    const value = native(({ args: [next = NONE] }) =>
      run.call(make(next), { at, args: [request] }),
    );
    runMiddleware(run, { value, at, isShared: true }, (next) => [next]);
  }
  if (middleware.kind !== 'class') return;
  for (const hook of ['process_request', 'process_view'].filter((name) =>
    defines(run, middleware, name),
  )) {
    const args = [request, view, list([]), object()];
    const value = native(() =>
      run.callMethod(construct(run, middleware, { at, args: [UNKNOWN] }), hook, { at, args }),
    );
    runGuard(run, { value, at, isShared: true });
  }
}

/** `UserPassesTestMixin` refuses the request unless `test_func` is true. */
function passTest(run: Run, self: Value, at: Span): void {
  branch(run, at, callIfDefined(run, self, 'test_func', at) ?? TRUE, (isPassed) =>
    isPassed ? NONE : leave(run, 'thrown', external('django', 'PermissionDenied')),
  );
}

function serve(run: Run, { view, path, at }: Placement, isRest: boolean): void {
  const request = djangoRequest(run, path);
  for (const middleware of ownMiddleware(run)) passMiddleware(run, middleware, request, view, at);
  run.slot(beforeAction).run = (self, call) => {
    passTest(run, self, call.at);
    if (!isRest) return;
    checkPolicies(run, self, request, call.at);
    runViewHooks(run, self, call);
  };
  passDecorators(run, view, at);
  const handle = native((call) => {
    if (isRest && !classOf(view)) checkPolicies(run, view, request, at);
    return run.call(view, { ...call, named: pathParameters(path ?? '') });
  });
  callLayer(run, { value: handle, at }, [request]);
}

function takesPost(run: Run, view: Value): boolean {
  const listing = decoratorNamed(view, /^(?:require_http_methods|api_view)$/);
  if (listing)
    return (
      methodsIn(
        run,
        listing.calls[0]?.args[0] ?? listing.calls[0]?.named?.http_method_names,
      )?.includes('POST') ?? false
    );
  return !decoratorNamed(view, /^require_(?:GET|safe)$/);
}

/** A provider has no CSRF token, and does not sign in. */
function isForUsers(run: Run, view: Value, isRest: boolean): boolean {
  const type = classOf(view);
  const hasUserBase =
    type &&
    lineageOf(run, type).some(
      (one) => one.kind === 'external' && USERS_ONLY.test(one.path.at(-1) ?? ''),
    );
  return (
    needsUser(view) ||
    isEditable(run, view) ||
    !!hasUserBase ||
    !(isRest || decoratorNamed(view, /^csrf_exempt$/))
  );
}

function routeOf(run: Run, placement: Placement): Route {
  const { view, path, at } = placement;
  const isRest = isRestView(run, view);
  return {
    framework: isRest ? 'django-rest-framework' : 'django',
    path,
    at,
    handler: view,
    // In an API, a route that is named after webhooks mostly manages them.
    name: isRest || path?.includes('hook') ? undefined : placement.name,
    className: classNameOf(view),
    // A mixin that is listed after `View` is never asked to dispatch.
    idleGuards: () => [
      ...lineageOf(run, classOf(view) ?? NONE),
      ...namedPolicies(run, view, at),
      ...middlewareFor(run, path),
    ],
    isMounted: path !== undefined,
    isResource: isForUsers(run, view, isRest),
    serve: () => serve(run, placement, isRest),
  };
}

const errorResponse: Primitive = (call, run) =>
  respond(run, { ...call, args: [...call.args, constant(400)] });

/** A row that has just been stored is an instance of its model, with the fields that it was given. */
const createRow: Primitive = (call, run, callee) => {
  if (callee.self?.kind !== 'class' || callee.path.at(-2) !== 'objects') return undefined;
  // A delivery that is stored in order to be checked has only been logged so far.
  const checksItself = callee.self.definition.members.some(({ name }) =>
    /^(?:is_)?(?:valid|verif)/.test(name),
  );
  if (!checksItself) callOpaque(run, callee, call);
  return construct(run, callee.self, call);
};

/** What the receivers of a signal do is not seen. Ahead of a check, they may only be told of it. */
const sendSignal: Primitive = (call, run) => {
  const body = run.context.stack.at(-1)?.definition.body ?? [];
  const isBeforeCheck = nodesIn(body).some(
    (node) =>
      node.kind === 'call' &&
      node.at.start > call.at.end &&
      /valid|verif|construct_event/.test(nameIn(node.callee) ?? ''),
  );
  if (isBeforeCheck && run.state?.checked === 'no')
    noteEscape(run, call.at, 'the event goes to the receivers of a signal before it is checked');
  return undefined;
};

export const DJANGO: Framework = {
  primitives: {
    ...URLS,
    ...namedIn('django', 'dispatch.Signal.send dispatch.Signal.send_robust', sendSignal),
    'django:utils.decorators.decorator_from_middleware': () =>
      external('the application', 'middleware'),
    '*:create': createRow,
    ...named(ERROR_RESPONSES.replace(/\w+/g, '*:HttpResponse$&'), errorResponse),
    '*:HttpResponseRedirect': (call, run) => respond(run, call),
    ...CLASS_VIEWS,
    ...namedIn<Primitive>('django', 'shortcuts.render shortcuts.redirect', (call, run) =>
      respond(run, { ...call, args: [] }),
    ),
  },
  routes: (run) =>
    placeViews(run)
      .filter(({ view }) => takesPost(run, view))
      .map((placement) => routeOf(run, placement)),
};
