// Django Ninja: FastAPI's way of declaring routes, with Django's request.
import { lineageOf } from '../../../engine/classes.js';
import { awaited, branch, leave } from '../../../engine/control.js';
import { signsOf } from '../../../engine/observe.js';
import { derivedFrom } from '../../../engine/origins.js';
import { callLayer, header, passesUnread } from '../../../engine/requests.js';
import type { Framework, Run } from '../../../engine/run.js';
import {
  FALSE,
  TRUE,
  external,
  input,
  native,
  stringOf,
  type Value,
} from '../../../engine/values.js';
import type { Span } from '../../../../../syntax/flow/form.js';
import { passDecorators } from '../decorators.js';
import { NONE } from '../methods.js';
import { chainsOf, type Chain } from './application.js';
import { defines } from '../classes.js';
import { djangoRequest } from './django.js';
import { Injector } from './fastapi-injection.js';
import { listed } from './lists.js';
import { Body } from './request.js';
import { mounting, routerClass, type Methods } from './router.js';

const methods: Methods = (run, router) => ({ add_router: mounting(run, router, 1, 0) });

/** What a base class of Ninja hands to `authenticate`. */
function credentialFor(run: Run, scheme: Value, base: string, at: Span): Value {
  if (base.startsWith('Http')) return derivedFrom(run, header(run, 'authorization'));
  const name = stringOf(run.member(scheme, 'param_name', at)) ?? 'key';
  return base === 'APIKeyHeader' ? header(run, name) : input('query', name);
}

function askScheme(run: Run, scheme: Value, request: Value, at: Span): Value {
  if (scheme.kind === 'external') {
    signsOf(run)?.names.add('login_required');
    return passesUnread(run, { value: scheme, at }) ? TRUE : FALSE;
  }
  const type = scheme.kind === 'object' ? scheme.class : undefined;
  if (!type || defines(run, type, '__call__')) return run.call(scheme, { at, args: [request] });
  const base = lineageOf(run, type).find((one) => one.kind === 'external');
  const credential = credentialFor(run, scheme, base?.path.at(-1) ?? '', at);
  return run.callMethod(scheme, 'authenticate', { at, args: [request, credential, credential] });
}

/** The first scheme that gives a true answer lets the request in. */
function authenticate(run: Run, [scheme, ...others]: Value[], request: Value, at: Span): Value {
  if (!scheme) return leave(run, 'thrown', external('ninja', 'AuthenticationFailed'));
  const answer = awaited(run, askScheme(run, scheme, request, at));
  return branch(run, at, answer, (isIn) => (isIn ? NONE : authenticate(run, others, request, at)));
}

function serve(run: Run, { links, endpoint, view, path, at }: Chain): void {
  const request = djangoRequest(run, path);
  // The nearest `auth` replaces the others.
  const guards = [...links.flatMap(({ router }) => router.guards), ...endpoint.guards];
  const schemes = listed(run, guards.at(-1));
  const handle = native(() => {
    if (schemes.length > 0) authenticate(run, schemes, request, at);
    passDecorators(run, view, at);
    return new Injector(run, request, new Body(run), path).call(view, at);
  });
  callLayer(run, { value: handle, at }, []);
}

export const NINJA: Framework = {
  primitives: routerClass(
    'ninja:NinjaAPI ninja:Router ninja_extra:NinjaExtraAPI ninja_extra:Router',
    'ninja',
    methods,
  ),
  routes: (run) =>
    chainsOf(run, 'ninja', methods).map((chain) => ({
      framework: 'django-ninja',
      path: chain.path,
      at: chain.at,
      isResource: chain.isResource,
      handler: chain.view,
      serve: () => serve(run, chain),
    })),
};
