// The authenticators and permissions that Django REST framework runs before a view.
import type { Span } from '../../../../../syntax/flow/form.js';
import { construct, lineageOf } from '../../../engine/classes.js';
import { branch, leave, within } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { passesUnread } from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';
import { UNKNOWN, external, object, type Call, type Value } from '../../../engine/values.js';
import { decoratorNamed, decoratorsOf } from '../decorators.js';
import { NONE, quantify } from '../methods.js';
import { classOf } from './class-views.js';
import { callIfDefined, defines } from '../classes.js';
import { defaultPermissions } from './django-settings.js';
import { listed } from './lists.js';

const GETTERS: Record<string, string> = {
  permission_classes: 'get_permissions',
  authentication_classes: 'get_authenticators',
};

export function isRestView(run: Run, view: Value): boolean {
  const type = classOf(view);
  const lineage = type ? lineageOf(run, type) : [];
  const isDerived = lineage.some(
    (one) => one.kind === 'external' && one.module === 'rest_framework',
  );
  return isDerived || decoratorNamed(view, /^api_view$/) !== undefined;
}

/** The classes of a policy, from a view's instance or from its decorator. */
function policyOf(run: Run, view: Value, name: string, at: Span): Value[] | undefined {
  if (view.kind === 'function') {
    // Above `@api_view`, a policy comes too late to be read.
    const names = decoratorsOf(view).map((one) => (one.kind === 'external' ? one.path.at(-1) : ''));
    const decorator = decoratorsOf(view)[names.indexOf(name, names.indexOf('api_view'))];
    const [made] = decorator?.kind === 'external' ? decorator.calls : [];
    return made && listed(run, argument(made, 0));
  }
  if (view.kind !== 'object' || !view.class) return undefined;
  const chosen = callIfDefined(run, view, GETTERS[name] ?? '', at);
  if (chosen) return listed(run, chosen);
  const isSet = view.fields.has(name) || defines(run, view.class, name);
  return isSet ? listed(run, run.member(view, name, at)) : undefined;
}

/** Undefined where the policy is not the project's own. */
function askPolicy(run: Run, policy: Value, method: string, call: Call): Value | undefined {
  const type = policy.kind === 'object' ? policy.class : policy;
  if (type?.kind === 'class' && defines(run, type, method)) {
    const self = type === policy ? construct(run, type, { at: call.at, args: [] }) : policy;
    return run.callMethod(self, method, call);
  }
  const value = policy.kind === 'unknown' ? external(undefined, 'a combined policy') : policy;
  passesUnread(run, { value, at: call.at });
  return undefined;
}

/** Whether an authenticator has given a user. Undefined where one of them cannot be read. */
function authenticate(run: Run, view: Value, request: Value, at: Span): Value | undefined {
  const answers = (policyOf(run, view, 'authentication_classes', at) ?? []).map((policy) =>
    askPolicy(run, policy, 'authenticate', { at, args: [request] }),
  );
  const known = answers.filter((answer) => answer !== undefined);
  return known.length > 0 && known.length === answers.length
    ? quantify(run, known, true)
    : undefined;
}

const needsUser = (policy: Value): boolean =>
  policy.kind === 'external' && /^Is(?:Authenticated|AdminUser)/.test(policy.path.at(-1) ?? '');

/** `view` is an instance, or the function of an `@api_view`. */
export function checkPolicies(run: Run, view: Value, request: Value, at: Span): void {
  const isAuthenticated = authenticate(run, view, request, at);
  const denial = external('rest_framework', 'PermissionDenied');
  const permit = (policy: Value): void => {
    if (needsUser(policy) && !isAuthenticated) run.trace.signs.names.add('login_required');
    const answer = needsUser(policy)
      ? isAuthenticated
      : askPolicy(run, policy, 'has_permission', { at, args: [request, view] });
    if (answer)
      branch(run, at, answer, (isAllowed) => (isAllowed ? NONE : leave(run, 'thrown', denial)));
  };
  const own = policyOf(run, view, 'permission_classes', at);
  if (own) own.forEach(permit);
  else within(run, { phase: 'shared' }, () => defaultPermissions(run).forEach(permit));
}

/** The policies that a view names, whether or not they are asked. */
export function namedPolicies(run: Run, view: Value, at: Span): Value[] {
  const type = classOf(view);
  const made = decoratorsOf(view).flatMap((one) => (one.kind === 'external' ? one.calls : []));
  const members = Object.keys(GETTERS).flatMap((name) =>
    type && defines(run, type, name) ? run.member(type, name, at) : [],
  );
  return [...members, ...made.map((call) => argument(call, 0))].flatMap((one) => listed(run, one));
}

/** A class may add checks of its own in these methods, or in its parsers. */
export function runViewHooks(run: Run, self: Value, call: Call): void {
  const {
    args: [request = NONE],
    at,
  } = call;
  for (const name of ['initial', 'check_permissions', 'perform_authentication'])
    callIfDefined(run, self, name, at, request);
  const parsers = policyOf(run, self, 'parser_classes', at) ?? [];
  for (const parser of parsers.filter(({ kind }) => kind === 'class')) {
    const args = [run.member(request, 'body', at), UNKNOWN, object({ request, view: self })];
    askPolicy(run, parser, 'parse', { at, args });
  }
}
