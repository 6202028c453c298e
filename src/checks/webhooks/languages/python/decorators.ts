// A decorator of the project is run. One of a package is only noted on its function.
import type { Span } from '../../../../syntax/flow/form.js';
import { wrappedBy } from '../../engine/calls.js';
import { isHarmless } from '../../engine/opaque.js';
import { runMiddleware } from '../../engine/requests.js';
import type { Run } from '../../engine/run.js';
import {
  UNSET,
  external,
  list,
  type Closure,
  type External,
  type Value,
} from '../../engine/values.js';
import { modelledFunction } from './modelled-function.js';

const NOTED = '<decorators>';
const NEEDS_NO_ROUTER = /^(?:odoo|litestar)$/;

/** A route decorator whose application could not be traced. */
interface StrayRoute {
  decorator: External;
  view: Closure;
}

export const strayRoutes = (): StrayRoute[] => [];

function noted(view: Closure, decorators: readonly Value[]): Closure {
  const own = view.fields.get(NOTED)?.value;
  const all = list([...decorators, ...(own?.kind === 'list' ? own.items : [])]);
  return { ...view, fields: new Map(view.fields).set(NOTED, { value: all }) };
}

/** An SDK's decorator ends a forged request, on a view or on any function that a view calls. */
function guarded(run: Run, guard: Value, target: Closure): Closure {
  return modelledFunction(target.definition.at, target, (call) => {
    run.call(guard, { at: call.at, args: [] });
    return run.call(target, call);
  });
}

export function decorate(run: Run, decorator: Value, target: Value, at: Span): Value {
  if (decorator.kind === 'either')
    return decorate(run, run.force(decorator.options[0] ?? UNSET), target, at);
  if (decorator.kind === 'object' && decorator.role === 'guard' && target.kind === 'function')
    return guarded(run, decorator, target);
  const isOwn = ['function', 'class', 'object'].includes(decorator.kind);
  if (isOwn) return run.call(decorator, { at, args: [target] });
  if (target.kind !== 'function' && target.kind !== 'class') return target;
  const isWrapperMaker =
    decorator.kind === 'external' && /^(?:wrapt|decorator)$/.test(decorator.module ?? '');
  if (isWrapperMaker) return external('the application', target.definition.name ?? '');
  const isRoute =
    decorator.kind === 'external' &&
    /^(?:route|post|api_route)$/.test(decorator.path.at(-1) ?? '') &&
    !NEEDS_NO_ROUTER.test(decorator.module ?? '');
  if (isRoute && target.kind === 'function')
    run.slot(strayRoutes).push({ decorator, view: target });
  return isRoute ? target : withDecorators(target, [decorator]);
}

/** A copy of a function, or the class itself, with these decorators noted outside its others. */
export function withDecorators(target: Value, decorators: readonly Value[]): Value {
  if (target.kind === 'function') return noted(target, decorators);
  if (target.kind === 'class')
    target.fields.set(NOTED, { value: list([...decorators, ...decoratorsOf(target)]) });
  return target;
}

/** The decorators of packages on a view and on what it wraps, outermost first. */
export function decoratorsOf(view: Value): Value[] {
  if (view.kind !== 'function' && view.kind !== 'class') return [];
  const own = view.fields.get(NOTED)?.value;
  const inner = view.kind === 'function' && view.wraps ? decoratorsOf(view.wraps) : [];
  return [...(own?.kind === 'list' ? own.items : []), ...inner];
}

export function decoratorNamed(view: Value, name: RegExp): External | undefined {
  return decoratorsOf(view)
    .filter((decorator) => decorator.kind === 'external')
    .find(({ path }) => name.test(path.at(-1) ?? ''));
}

export function innermost(closure: Closure): Closure {
  return closure.wraps?.kind === 'function' ? innermost(closure.wraps) : closure;
}

/** Reads `csrf_exempt(view)` as if it were written with `@`. */
export function asView(run: Run, lazyValue: Value): Value {
  const value = run.force(lazyValue);
  if (value.kind === 'function' && value.wraps)
    return { ...value, wraps: asView(run, value.wraps) };
  if (value.kind !== 'external') return value;
  const given = value.calls.at(-1)?.args[0];
  const inner = given && wrappedBy(run, value) ? asView(run, given) : undefined;
  return inner?.kind === 'function'
    ? noted(inner, [{ ...value, calls: value.calls.slice(0, -1) }])
    : value;
}

const SIGNED_IN =
  /login_required|(?:jwt|auth|roles?|permission|member|admin|staff)s?_required|user_passes_test/;

/** Only a user who has signed in gets to it, which no provider does. */
export function needsUser(view: Value): boolean {
  return decoratorNamed(view, SIGNED_IN) !== undefined;
}

/** A decorator of an unknown package might check the request. */
export function passDecorators(run: Run, view: Value, at: Span): void {
  for (const value of decoratorsOf(view)) {
    if (value.kind === 'external' && isHarmless(run, value)) continue;
    const layerAt = value.kind === 'external' ? (value.calls[0]?.at ?? at) : at;
    runMiddleware(
      run,
      { value: value.kind === 'external' ? { ...value, calls: [] } : value, at: layerAt },
      (next) => [next],
    );
  }
}
