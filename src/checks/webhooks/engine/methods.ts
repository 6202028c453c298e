// The methods of text, bytes, lists and promises that the languages have in common.
import { equals, ordering } from './compare.js';
import {
  attempt,
  awaited,
  branch,
  eachOf,
  exitOf,
  leave,
  promiseOf,
  resume,
  truthOf,
} from './control.js';
import { argument, encode, encodingNamed } from './data.js';
import { append, itemOf } from './members.js';
import { contains } from './operators.js';
import { argumentsOf } from './observe.js';
import { derivedFrom, itemsOf, knownItems } from './origins.js';
import type { Method, Run } from './run.js';
import { join } from './state.js';
import {
  UNDEFINED,
  UNKNOWN,
  constant,
  isNothing,
  list,
  stringOf,
  text,
  type Call,
  type Value,
} from './values.js';

const MAX_UNROLLED = 64;

/** Calls the first argument for each item of a known list, or once for any item. */
function visit(self: Value, call: Call, run: Run): { item: Value; result: Value }[] {
  const known = self.kind === 'list' ? itemsOf(run, self) : undefined;
  const items = known && known.length <= MAX_UNROLLED ? known : [itemOf(run, self, call.at)];
  return items.map((item) => ({
    item,
    result: run.call(argument(call, 0), { at: call.at, args: [item, UNKNOWN] }),
  }));
}

/** `some` stops at a true result, and `every` at a false one. */
function quantifier(decisive: boolean): Method {
  return (self, call, run) => {
    const results = visit(self, call, run).map(({ result }) => result);
    const truths = results.map((result) => truthOf(run, result));
    if (truths.includes(decisive)) return constant(decisive);
    return truths.includes(undefined) ? derivedFrom(run, ...results) : constant(!decisive);
  };
}

function matching(self: Value, call: Call, run: Run): Value[] {
  const kept = visit(self, call, run).filter(({ result }) => truthOf(run, result) !== false);
  return kept.map(({ item }) => item);
}

const unchanged: Method = (self) => self;

/** A method that is worked out where the text and the arguments are known. */
function folded(
  compute: (self: string, ...args: string[]) => string | boolean | string[],
  otherwise?: Method,
): Method {
  return (self, call, run) => {
    const args = call.args.map(stringOf);
    const known = stringOf(self);
    if (known === undefined || args.includes(undefined)) return otherwise?.(self, call, run);
    const result = compute(known, ...(args as string[]));
    const at = self.kind === 'constant' ? self.at : undefined;
    return Array.isArray(result)
      ? list(result.map((item) => constant(item, at)))
      : constant(result, at);
  };
}

const holds: Method = (self, call, run) => contains(run, call.at, self, argument(call, 0));

const push: Method = (self, call, run) => {
  if (self.kind !== 'list') return undefined;
  for (const value of call.args) append(run, self, value, call.at);
  return UNKNOWN;
};

export function joinItems(run: Run, items: Value, separator: Value): Value {
  if (items.kind !== 'list')
    return items.kind === 'input' && items.part === 'raw' ? items : derivedFrom(run, items);
  return text(
    itemsOf(run, items).flatMap((item, index) =>
      index > 0 ? [separator, run.force(item)] : [run.force(item)],
    ),
  );
}

/** `then` and `catch`: each callback runs from the ending that it is for. */
function chain(run: Run, self: Value, call: Call, onValue?: Value, onError?: Value): Value {
  const follow = (callback: Value | undefined, value: Value, way: 'value' | 'error'): Value => {
    if (callback && !isNothing(callback))
      return awaited(run, run.call(callback, { at: call.at, args: [value] }));
    return way === 'value' ? value : leave(run, 'thrown', value);
  };
  return promiseOf(run, () => {
    const { fulfilled, rejected } = attempt(run, () => awaited(run, self));
    run.state = fulfilled?.state;
    const first = fulfilled && exitOf(run, follow(onValue, fulfilled.value, 'value'));
    const isCaughtCheck = onError && rejected?.state.checked !== 'no';
    run.state =
      rejected && (isCaughtCheck ? { ...rejected.state, caught: call.at } : rejected.state);
    return resume(run, [first, rejected && exitOf(run, follow(onError, rejected.value, 'error'))]);
  });
}

/** They apply to any value, as whatever is not known may be a promise. */
export const PROMISE_METHODS: Record<string, Method> = {
  then: (self, call, run) => chain(run, self, call, call.args[0], call.args[1]),
  catch: (self, call, run) => chain(run, self, call, undefined, call.args[0]),
  finally: unchanged,
};

export const COMMON_METHODS: Record<string, Method> = {
  toString: (self: Value, call: Call) => encode(self, encodingNamed(call.args[0])),
  valueOf: unchanged,
  trim: folded((self) => self.trim(), unchanged),
  toLowerCase: folded((self) => self.toLowerCase(), unchanged),
  toUpperCase: folded((self) => self.toUpperCase(), unchanged),
  replace: folded(
    (self, from = '', to = '') => self.replace(from, () => to),
    (self) => (self.kind === 'constant' || self.kind === 'setting' ? self : undefined),
  ),
  split: folded((self, separator = ' ') => self.split(separator)),
  startsWith: folded((self, start = '') => self.startsWith(start), holds),
  endsWith: folded((self, end = '') => self.endsWith(end), holds),
  includes: holds,
  has: holds,
  indexOf: (self, call, run) =>
    branch(run, call.at, holds(self, call, run) ?? UNKNOWN, (isHeld) => constant(isHeld ? 0 : -1)),
  equals: (self, call, run) => equals(run, call.at, self, argument(call, 0)),
  compare: (self, call, run) => ordering(run, call.at, self, argument(call, 0)),
  localeCompare: (self, call, run) => ordering(run, call.at, self, argument(call, 0)),
  get(self, call, run) {
    const key = stringOf(call.args[0]);
    return key === undefined ? undefined : run.member(self, key, call.at);
  },
  push,
  add: push,
  append: push,
  join: (self, call, run) => joinItems(run, self, call.args[0] ?? constant(',')),
  concat: (self, call, run) =>
    self.kind === 'list'
      ? list([
          ...itemsOf(run, self),
          ...call.args.flatMap((one) => (one.kind === 'list' ? itemsOf(run, one) : [one])),
        ])
      : text([self, ...call.args]),
  forEach: (self, call, run) => visit(self, call, run) && UNDEFINED,
  map(self, call, run) {
    const results = visit(self, call, run).map(({ result }) => result);
    return knownItems(run, self)
      ? list(results)
      : list(
          [],
          join(
            results.map((result) =>
              result.kind === 'promise' ? result : derivedFrom(run, self, result),
            ),
          ),
        );
  },
  filter(self, call, run) {
    const kept = matching(self, call, run);
    if (kept.length === 0 || knownItems(run, self)) return list(kept);
    return self.kind === 'list' ? derivedFrom(run, self) : self;
  },
  find(self, call, run) {
    const kept = matching(self, call, run);
    return kept.length > 0 ? join(kept) : UNDEFINED;
  },
  some: quantifier(true),
  every: quantifier(false),
};

/** Unknown code may call the functions that it is given, with what else it was given. */
export function callBack(run: Run, call: Call, given: Value): Value[] {
  return argumentsOf(call)
    .filter((value) => value.kind === 'function')
    .map((callback) => {
      const args = callback.definition.parameters.map(() => given);
      return eachOf(run, [true, false], (isCalled) =>
        isCalled ? run.call(callback, { at: call.at, args }) : UNKNOWN,
      );
    });
}
