// Calling a controller's method, as Laravel and Symfony do.
import type { Parameter, Span } from '../../../../../syntax/flow/form.js';
import { nameIn } from '../../../../../syntax/flow/walk.js';
import { findMember, lineageOf } from '../../../engine/classes.js';
import { noteEscape, signsOf } from '../../../engine/observe.js';
import { callLayer } from '../../../engine/requests.js';
import type { Primitive, Run } from '../../../engine/run.js';
import { isSecretName } from '../../../engine/settings.js';
import { external, input, lazy, type Closure, type Value } from '../../../engine/values.js';
import { provide } from '../container.js';
import { noteEventMethods } from './event-methods.js';
import { currentRoute, httpRequest } from './http-foundation.js';

/** A parameter with no class is one of the route's path, or else a setting that is bound to its name. */
export function argumentFor(run: Run, action: Closure, parameter: Parameter): Value {
  const attributes = (parameter.decorators ?? []).map((one) =>
    one.kind === 'call' ? nameIn(one.callee) : '',
  );
  if (attributes.some((name) => name?.endsWith('\\MapRequestPayload'))) return input('parsed');
  if (parameter.type && /Request(?:Interface)?$/.test(nameIn(parameter.type) ?? ''))
    return run.force(provide(run, parameter, action.scope));
  if (parameter.type ?? attributes.length > 0) return provide(run, parameter, action.scope);
  const name = parameter.target.kind === 'name' ? parameter.target.name.slice(1) : '';
  if (name === 'request') return run.slot(httpRequest);
  const isBound = isSecretName(name) && !run.slot(currentRoute).path?.includes('{');
  return isBound ? provide(run, parameter, action.scope) : input('query', name);
}

/** The method as a function, found without making an instance. */
export function methodOf(run: Run, type: Value, name: string): Value {
  return lazy([name], () => {
    const found = findMember(lineageOf(run, run.force(type)), name);
    return found?.member.value
      ? run.evaluate(found.member.value, found.owner.scope)
      : run.force(type);
  });
}

/** A route behind a login is one that users call. Should a provider call it, the login may guard it. */
export function noteLogin(run: Run, at: Span): void {
  signsOf(run)?.names.add('requireAuth');
  noteEscape(run, at, "the request passes through the framework's authentication");
}

/** Forms, flash messages and redirects are for a user with a session. */
export const servesPages: Primitive = (_, run) => {
  signsOf(run)?.names.add('session');
  return external(undefined, 'page');
};

/** The classes that a controller's constructor asks for. */
export function injectedClasses(run: Run, type: Value): Value[] {
  const constructor = run.force(methodOf(run, type, 'constructor'));
  if (constructor.kind !== 'function') return [];
  return constructor.definition.parameters.flatMap(({ type: declared }) =>
    declared ? run.evaluate(declared, constructor.scope) : [],
  );
}

export function callAction(run: Run, action: Value, at: Span, argumentOf = argumentFor): void {
  if (action.kind === 'function') noteEventMethods(run, action);
  const args =
    action.kind === 'function'
      ? action.definition.parameters.map((one) => argumentOf(run, action, one))
      : [run.slot(httpRequest)];
  callLayer(run, { value: action, at }, args);
}
