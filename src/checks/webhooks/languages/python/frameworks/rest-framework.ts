// The authenticators and permissions that Django REST framework runs before a view.
import type { Span } from '../../../../../syntax/flow/form.js';
import { construct, lineageOf } from '../../../engine/classes.js';
import { branch, leave } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { passesUnread } from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';
import { external, type Call, type Value } from '../../../engine/values.js';
import { decoratorNamed } from '../decorators.js';
import { NONE } from '../methods.js';
import { classOf, defines } from './class-views.js';
import { listed } from './lists.js';

export function isRestView(run: Run, view: Value): boolean {
  const type = classOf(view);
  const lineage = type ? lineageOf(run, type) : [];
  const isDerived = lineage.some(
    (one) => one.kind === 'external' && one.module === 'rest_framework',
  );
  return isDerived || decoratorNamed(view, /^api_view$/) !== undefined;
}

/** The classes of a policy, from a view's instance or from its decorator. */
function policyOf(run: Run, view: Value, name: string, at: Span): Value[] {
  if (view.kind === 'function') {
    const [made] = decoratorNamed(view, new RegExp(`^${name}$`))?.calls ?? [];
    return made ? listed(run, argument(made, 0)) : [];
  }
  const isSet =
    view.kind === 'object' &&
    (view.fields.has(name) || (view.class && defines(run, view.class, name)));
  return isSet ? listed(run, run.member(view, name, at)) : [];
}

function askPolicy(run: Run, policy: Value, method: string, call: Call): Value | undefined {
  if (policy.kind === 'class' && defines(run, policy, method)) {
    return run.callMethod(construct(run, policy, { at: call.at, args: [] }), method, call);
  }
  if (
    policy.kind === 'external' &&
    /^Is(?:Authenticated|AdminUser)/.test(policy.path.at(-1) ?? '')
  ) {
    run.trace.signs.names.add('login_required');
  }
  const value = policy.kind === 'unknown' ? external(undefined, 'a combined policy') : policy;
  passesUnread(run, { value, at: call.at });
  return undefined;
}

/** `view` is an instance, or the function of an `@api_view`. */
export function checkPolicies(run: Run, view: Value, request: Value, at: Span): void {
  for (const policy of policyOf(run, view, 'authentication_classes', at)) {
    askPolicy(run, policy, 'authenticate', { at, args: [request] });
  }
  for (const policy of policyOf(run, view, 'permission_classes', at)) {
    const answer = askPolicy(run, policy, 'has_permission', { at, args: [request, view] });
    const denial = external('rest_framework', 'PermissionDenied');
    if (answer)
      branch(run, at, answer, (isAllowed) => (isAllowed ? NONE : leave(run, 'thrown', denial)));
  }
}

/** A class may add checks of its own in these. */
export function runViewHooks(run: Run, self: Value, call: Call): void {
  const hooks = ['initial', 'check_permissions', 'perform_authentication'];
  const own = hooks.filter(
    (name) => self.kind === 'object' && self.class && defines(run, self.class, name),
  );
  for (const name of own) run.callMethod(self, name, { at: call.at, args: call.args.slice(0, 1) });
}
