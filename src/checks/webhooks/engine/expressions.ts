import type { Argument, Expression } from '../../../syntax/flow/form.js';
import { awaited, branch, eachOf, truthOf } from './control.js';
import { itemOf, memberBy } from './members.js';
import { importValue } from './modules.js';
import { noteField } from './observe.js';
import { negate, operate } from './operators.js';
import { derivedFrom, itemsOf, read } from './origins.js';
import { bind, isUnset, lookUp } from './patterns.js';
import type { Run } from './run.js';
import { join } from './state.js';
import {
  FALSE,
  UNDEFINED,
  UNKNOWN,
  constant,
  external,
  isNothing,
  list,
  object,
  optionsOf,
  text,
  type Call,
  type Cell,
  type Scope,
  type Value,
} from './values.js';

type Of<Kind> = Extract<Expression, { kind: Kind }>;

function evaluateName(run: Run, { name, at }: Of<'name'>, scope: Scope): Value {
  const cell = lookUp(scope, name);
  return cell ? read(run, cell) : (run.language.global?.(name, at, run) ?? external('', name));
}

function evaluateArguments(
  run: Run,
  items: Argument[],
  scope: Scope,
): Pick<Call, 'args' | 'named'> {
  const args: Value[] = [];
  const named: [string, Value][] = [];
  for (const { value: expression, name, spread } of items) {
    const value = run.evaluate(expression, scope);
    const whole = spread ? run.force(value) : undefined;
    if (name !== undefined) named.push([name, value]);
    else if (!whole) args.push(value);
    else if (whole.kind === 'list') args.push(...itemsOf(run, whole));
    else if (whole.kind !== 'object') args.push(itemOf(run, whole, expression.at));
    else for (const [key, cell] of whole.fields) named.push([key, read(run, cell)]);
  }
  for (const [name, value] of named) noteField(run, name, value);
  return { args, named: named.length > 0 ? Object.fromEntries(named) : undefined };
}

function evaluateCall(
  run: Run,
  { callee, args, isNew, optional, at }: Of<'call'>,
  scope: Scope,
): Value {
  const target = run.evaluate(callee.kind === 'member' ? callee.object : callee, scope);
  run.trace.calls.add(at);
  if (optional && isNothing(target)) return UNDEFINED;
  const key = callee.kind === 'member' ? run.force(run.evaluate(callee.key, scope)) : undefined;
  const variableAt = (position: number): Cell | undefined => {
    const written = args[position]?.value;
    return written?.kind === 'name' ? lookUp(scope, written.name) : undefined;
  };
  const given = evaluateArguments(run, args, scope);
  const call: Call = { at, isNew, variableAt, args: given.args, named: given.named };
  if (!key) return run.call(target, call);
  if (key.kind === 'constant') return run.callMethod(target, String(key.value), call);
  return run.call(memberBy(run, target, key, at), call);
}

function evaluateObject(run: Run, { entries }: Of<'object'>, scope: Scope): Value {
  const result = object({}, { isShared: run.context.phase === 'setup' });
  const addRest = (value: Value): void => {
    result.rest = result.rest ? join([result.rest, value]) : value;
  };
  for (const entry of entries) {
    const key = entry.key && run.force(run.evaluate(entry.key, scope));
    const value = run.evaluate(entry.value, scope);
    const whole = key ? undefined : run.force(value);
    if (key?.kind === 'constant') {
      result.fields.set(String(key.value), { value });
      noteField(run, String(key.value), value);
    } else if (whole?.kind === 'object') {
      for (const [name, cell] of whole.fields) result.fields.set(name, { value: read(run, cell) });
      if (whole.get ?? whole.rest) addRest(whole);
    } else if (whole?.kind !== 'constant') {
      addRest(whole ?? derivedFrom(run, value));
    }
  }
  return result;
}

/** `a ?? b` takes `b` only where `a` is known to be, or may be, nothing. */
function evaluateFallback(run: Run, left: Value, right: () => Value): Value {
  if (left.kind === 'setting') truthOf(run, left);
  const present = optionsOf(left).filter((option) => !isUnset(run, option));
  if (present.length === 0) return right();
  const isDoubtful = left.kind === 'external' || (left.kind === 'input' && left.part === 'absent');
  const mayBeUnset =
    present.length < optionsOf(left).length || (isDoubtful && truthOf(run, left) !== true);
  // The fallback may throw, which ends only the path that needs it.
  return mayBeUnset ? eachOf(run, [() => join(present), right], (way) => way()) : left;
}

function evaluateLogical(run: Run, expression: Of<'logical'>, scope: Scope): Value {
  const left = run.force(run.evaluate(expression.left, scope));
  const right = (): Value => run.evaluate(expression.right, scope);
  if (expression.operator === '??') return evaluateFallback(run, left, right);
  return branch(run, expression.at, left, (isTrue) => {
    if (isTrue === (expression.operator === '&&')) return right();
    if (!isTrue) return left.kind === 'constant' ? left : FALSE;
    const truthy = optionsOf(left).filter((option) => truthOf(run, option) !== false);
    return join(
      truthy.map((one) =>
        one.kind === 'unknown' || one.kind === 'external' ? { ...one, isTruthy: true } : one,
      ),
    );
  });
}

function evaluateCompound(run: Run, expression: Expression, scope: Scope): Value {
  const now = (inner: Expression): Value => run.force(run.evaluate(inner, scope));
  switch (expression.kind) {
    case 'list': {
      const { args } = evaluateArguments(run, expression.items, scope);
      return Object.assign(list(args), { isShared: run.context.phase === 'setup' });
    }
    case 'text':
      return text(expression.parts.map(now));
    case 'binary':
      return operate(run, expression, now(expression.left), now(expression.right));
    case 'not':
      return negate(run, now(expression.value));
    case 'conditional':
      return branch(run, expression.at, now(expression.test), (taken) =>
        run.evaluate(taken ? expression.then : expression.otherwise, scope),
      );
    case 'await':
      return awaited(run, run.evaluate(expression.value, scope));
    case 'other':
      return derivedFrom(run, ...expression.parts.map(now));
    default:
      return UNKNOWN;
  }
}

export function evaluateExpression(run: Run, expression: Expression, scope: Scope): Value {
  switch (expression.kind) {
    case 'literal':
      return constant(expression.value, expression.at);
    case 'name':
      return evaluateName(run, expression, scope);
    case 'member': {
      const whole = run.evaluate(expression.object, scope);
      if (expression.optional && isNothing(whole)) return UNDEFINED;
      return memberBy(run, whole, run.evaluate(expression.key, scope), expression.at);
    }
    case 'call':
      return evaluateCall(run, expression, scope);
    case 'function':
      return { kind: 'function', definition: expression.definition, scope, fields: new Map() };
    case 'class':
      return { kind: 'class', definition: expression.definition, scope, fields: new Map() };
    case 'object':
      return evaluateObject(run, expression, scope);
    case 'logical':
      return evaluateLogical(run, expression, scope);
    case 'assign': {
      const value = run.evaluate(expression.value, scope);
      bind(run, expression.target, value, scope, 'assign');
      return value;
    }
    case 'import':
      return importValue(run, expression);
    default:
      return evaluateCompound(run, expression, scope);
  }
}
