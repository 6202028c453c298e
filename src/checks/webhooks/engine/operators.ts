import type { Expression, Span } from '../../../syntax/flow/form.js';
import { isInstanceOf } from './classes.js';
import { compareAsCheck, equals } from './compare.js';
import { truthOf } from './control.js';
import { derivedFrom, itemsOf, originsOf, read } from './origins.js';
import type { Run } from './run.js';
import { join } from './state.js';
import {
  CLOCK,
  FALSE,
  TRUE,
  constant,
  isNothing,
  list,
  optionsOf,
  stringOf,
  text,
  type Value,
} from './values.js';

type Binary = Pick<Extract<Expression, { kind: 'binary' }>, 'operator' | 'at'>;

const ORDERS: Record<string, (left: number, right: number) => boolean> = {
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

export function booleanOf(run: Run, truth: boolean | undefined, ...from: Value[]): Value {
  return truth === undefined ? derivedFrom(run, ...from) : constant(truth);
}

export function negate(run: Run, value: Value): Value {
  const truth = truthOf(run, value);
  return booleanOf(run, truth === undefined ? undefined : !truth, value);
}

function numberOf(value: Value): number | undefined {
  return value.kind === 'constant' && typeof value.value === 'number' ? value.value : undefined;
}

function order(run: Run, { operator, at }: Binary, left: Value, right: Value): Value {
  const [one, other] = [numberOf(left), numberOf(right)];
  if (one !== undefined && other !== undefined) return constant(ORDERS[operator]?.(one, other));
  if (other === 0 && operator === '>' && left.kind === 'unknown' && left.isTruthy) return TRUE;
  const origins = originsOf(run, left, right);
  if (origins.includes(CLOCK) && origins.some((origin) => origin.kind === 'input')) {
    run.trace.ageTests.add(at);
    return booleanOf(run, run.scenario.pins?.get(at), left, right);
  }
  return derivedFrom(run, left, right);
}

/** Whether `whole`, which is a list, a text or a mapping, holds `part`. */
export function contains(run: Run, at: Span, whole: Value, part: Value): Value {
  const name = stringOf(part);
  if (whole.kind === 'list') {
    const answers = itemsOf(run, whole).map((item) => equals(run, at, run.force(item), part));
    if (answers.some((answer) => truthOf(run, answer))) return TRUE;
    return answers.every((answer) => answer.kind === 'constant')
      ? FALSE
      : derivedFrom(run, whole, part);
  }
  if (whole.kind === 'constant' && name !== undefined)
    return constant(String(whole.value).includes(name));
  if (whole.kind === 'either')
    return join(
      whole.options.map((option) => contains(run, at, option, part)),
      whole.origins,
    );
  if (whole.kind === 'object' && name !== undefined && !whole.get && !whole.rest && !whole.class) {
    const cell = whole.fields.get(name);
    const held = optionsOf(cell ? read(run, cell) : constant(undefined));
    return join(held.map((option) => constant(!isNothing(option))));
  }
  const isMapping =
    whole.kind === 'object' || (whole.kind === 'input' && whole.part === 'parsed' && !whole.name);
  if (isMapping && name !== undefined) return negate(run, negate(run, run.member(whole, name, at)));
  const same = equals(run, at, whole, part);
  const isDecided =
    same.kind === 'constant' &&
    (part.kind !== 'constant' || (whole.kind === 'input' && whole.part === 'path'));
  return isDecided ? same : derivedFrom(run, whole, part);
}

/** The `difference |= a[i] ^ b[i]` of a constant-time comparison that is written out. */
function exclusiveOr(run: Run, at: Span, left: Value, right: Value): Value {
  const outcome = compareAsCheck(run, at, left, right, true);
  return outcome === undefined ? derivedFrom(run, left, right) : constant(outcome ? 0 : 1);
}

function inclusiveOr(run: Run, left: Value, right: Value): Value {
  if (numberOf(left) || numberOf(right)) return constant(1);
  return numberOf(left) === 0
    ? right
    : numberOf(right) === 0
      ? left
      : derivedFrom(run, left, right);
}

export function operate(run: Run, expression: Binary, left: Value, right: Value): Value {
  const { operator, at } = expression;
  switch (operator) {
    case '==':
      return equals(run, at, left, right);
    case '+': {
      if (left.kind === 'list' && right.kind === 'list') {
        return list([...itemsOf(run, left), ...itemsOf(run, right)]);
      }
      const [one, other] = [numberOf(left), numberOf(right)];
      return one !== undefined && other !== undefined ? constant(one + other) : text([left, right]);
    }
    case '^':
      return exclusiveOr(run, at, left, right);
    case '|':
      return inclusiveOr(run, left, right);
    case 'in':
      return contains(run, at, right, left);
    case 'is-a':
      return booleanOf(run, isInstanceOf(run, left, right), left);
    case 'other':
      return derivedFrom(run, left, right);
    default:
      return order(run, expression, left, right);
  }
}
