// Middleware that is written for the server's own interface, WSGI or ASGI.
import type { Span } from '../../../../../syntax/flow/form.js';
import { construct } from '../../../engine/classes.js';
import { write } from '../../../engine/control.js';
import { response } from '../../../engine/observe.js';
import { read } from '../../../engine/origins.js';
import { header, headers, requestPath, runMiddleware } from '../../../engine/requests.js';
import type { Primitive, Run } from '../../../engine/run.js';
import { named } from '../../../engine/tables.js';
import {
  FALSE,
  UNKNOWN,
  constant,
  native,
  object,
  stringOf,
  type Call,
  type Class,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { NONE } from '../methods.js';
import { QUERY, RAW, requestProxy } from './request.js';

const MAX_WRAPPERS = 8;

/** The step that follows the middleware which is being run. */
const following = (): { next?: Value } => ({});

/** The application, as its middleware is given it. */
export function innerApplication(run: Run): Value {
  return native(({ at }) => run.call(run.slot(following).next ?? NONE, { at, args: [] }));
}

function environOf(run: Run, path: string): Value {
  const known = {
    PATH_INFO: requestPath(run, path),
    REQUEST_METHOD: constant('POST'),
    QUERY_STRING: QUERY,
    'wsgi.input': RAW,
  };
  const get = native((call) =>
    (stringOf(call.args[0]) ?? '') in known
      ? run.member(environ, stringOf(call.args[0]) ?? '', call.at)
      : run.callMethod(headers(run), 'get', call),
  );
  const environ = object({ ...known, get }, { role: 'headers', get: (name) => header(run, name) });
  return environ;
}

/** The wrappers of packages, such as `ProxyFix`, only pass the request on. */
function ownWrapper(run: Run, lazyValue: Value, depth = MAX_WRAPPERS): Value {
  const value = run.force(lazyValue);
  if (value.kind !== 'external' || depth === 0) return value;
  return ownWrapper(run, value.calls.at(-1)?.args[0] ?? NONE, depth - 1);
}

/** Runs what has been put in the place of Flask's `wsgi_app`. */
export function passWsgi(run: Run, application: Instance, path: string, at: Span): void {
  const cell = application.fields.get('wsgi_app');
  if (!cell) return;
  const outermost = read(run, cell);
  // Where the application is imported, `app.wsgi_app` is read only now, and must not be the wrapper.
  write(run, cell, innerApplication(run));
  const wrapper = ownWrapper(run, outermost);
  if (wrapper.kind !== 'function' && !(wrapper.kind === 'object' && wrapper.class)) return;
  const value = native(({ args: [next] }) => {
    run.slot(following).next = next;
    return run.call(wrapper, { at, args: [environOf(run, path), response(run)] });
  });
  runMiddleware(run, { value, at, isShared: true }, (next) => [next]);
}

/** A class with `__call__(scope, receive, send)`, as a function of the request and the next step. */
export function fromAsgi(run: Run, type: Class, options: Call['named']): Value {
  return native(({ args: [request = NONE, next], at }) => {
    run.slot(following).next = next;
    const path = run.member(run.member(request, 'url', at), 'path', at);
    const known = { type: constant('http'), method: constant('POST'), headers: headers(run) };
    const scope = object({ ...known, path, query_string: QUERY }, { rest: UNKNOWN });
    const receive = native(() =>
      object({ type: constant('http.request'), body: RAW, more_body: FALSE }),
    );
    const self = construct(run, type, { at, args: [innerApplication(run)], named: options });
    return run.call(self, { at, args: [scope, receive, response(run)] });
  });
}

/** A subclass of FastAPI's `APIRoute`, as a function of the request and the next step. */
export function fromRouteClass(run: Run, type: Class): Value {
  return native(({ args: [request = NONE, next], at }) => {
    run.slot(following).next = next;
    const handler = run.callMethod(object({}, { class: type }), 'get_route_handler', {
      at,
      args: [],
    });
    return run.call(handler, { at, args: [request] });
  });
}

const currentRequest: Primitive = (_, run) => run.slot(requestProxy);

/** Such middleware makes its own view of the request. */
export const GATEWAYS: Record<string, Primitive> = {
  ...named('werkzeug:wrappers.Request werkzeug:Request flask:Request', currentRequest),
  ...named('starlette:requests.Request fastapi:Request fastapi:requests.Request', currentRequest),
  '*:get_route_handler': (_, run) => innerApplication(run),
  'starlette:datastructures.Headers': (_, run) => headers(run),
};
