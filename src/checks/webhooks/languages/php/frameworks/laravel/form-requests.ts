import type { Parameter, Span } from '../../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../../syntax/flow/walk.js';
import { findMember, lineageOf } from '../../../../engine/classes.js';
import { attempt, branch, halt } from '../../../../engine/control.js';
import { noteEscape } from '../../../../engine/observe.js';
import type { Run } from '../../../../engine/run.js';
import {
  UNDEFINED,
  object,
  type Class,
  type Closure,
  type Value,
} from '../../../../engine/values.js';
import { nameOfClass } from '../../symbols.js';
import { argumentFor } from '../actions.js';
import { httpRequest } from '../http-foundation.js';

/** The rules of validation are not followed, but one that deals in signatures may be the check. */
function noteValidators(run: Run, lineage: Value[]): void {
  const methods = ['rules', 'withValidator', 'after'].flatMap(
    (name) => findMember(lineage, name)?.member.value ?? [],
  );
  const check = nodesIn(methods).find(
    (node) => node.kind === 'call' && /hash_|hmac|signature|verif/i.test(nameIn(node.callee) ?? ''),
  );
  if (check) noteEscape(run, check.at, 'a rule of validation may be the check');
}

/** A form request is the request, with the methods of its class, and has to authorise it. */
function formRequest(run: Run, type: Class, at: Span): Value {
  const lineage = lineageOf(run, type);
  const get = (name: string): Value | undefined =>
    findMember(lineage, name) ? undefined : run.member(run.slot(httpRequest), name, at);
  const self = object({}, { class: type, role: 'request', get });
  for (const name of ['prepareForValidation', 'authorize', 'passedValidation']) {
    const method = findMember(lineage, name) && run.member(self, name, at);
    if (method?.kind !== 'function') continue;
    const args = method.definition.parameters.map((one) => argumentFor(run, method, one));
    const { fulfilled } = attempt(run, () => run.call(method, { at, args }));
    if (fulfilled && name === 'authorize')
      branch(run, method.definition.at, fulfilled.value, (isAllowed) =>
        isAllowed ? UNDEFINED : halt(run),
      );
  }
  noteValidators(run, lineage);
  return self;
}

/** What Laravel gives an action for a parameter. */
export function argumentOf(run: Run, action: Closure, parameter: Parameter): Value {
  const declared = parameter.type && run.evaluate(parameter.type, action.scope);
  const isRequest =
    declared &&
    /request/i.test(
      `${nameOfClass(declared)} ${'name' in parameter.target ? parameter.target.name : ''}`,
    );
  const type = isRequest ? run.force(declared) : undefined;
  return type?.kind === 'class'
    ? formRequest(run, type, action.definition.at)
    : argumentFor(run, action, parameter);
}
