import type { Span } from '../../../../syntax/flow/form.js';
import { argument, mapOptions } from '../../engine/data.js';
import { append, itemOf } from '../../engine/members.js';
import { COMMON_METHODS } from '../../engine/methods.js';
import { contains } from '../../engine/operators.js';
import { derivedFrom, itemsOf, read } from '../../engine/origins.js';
import { headers } from '../../engine/requests.js';
import type { Primitive, Run } from '../../engine/run.js';
import { namedIn } from '../../engine/tables.js';
import {
  UNDEFINED,
  UNKNOWN,
  constant,
  isNothing,
  list,
  object,
  optionsOf,
  type Call,
  type Value,
} from '../../engine/values.js';
import { callableOf } from './callables.js';
import { dotted, orDefault } from './dotted.js';

/** What `foreach` visits: a pair of key and value for each entry. */
function entriesOf(run: Run, whole: Value, at: Span): Value {
  if (whole.kind === 'list') {
    const more = read(run, whole.more);
    const pairs = whole.items.map((item, index) => list([constant(index), item]));
    return list(pairs, isNothing(more) ? UNDEFINED : list([UNKNOWN, more]));
  }
  // Any one header stands for them all, so that a copy made in a loop can still be asked by name.
  if (whole.kind === 'object' && whole.role === 'headers')
    return list([list([derivedFrom(run, whole), headers(run)])]);
  const isKnown = whole.kind === 'object' && !whole.get && !whole.rest && whole.fields.size > 0;
  if (!isKnown) return list([list([derivedFrom(run, whole), itemOf(run, whole, at)])]);
  return list([...whole.fields].map(([key, cell]) => list([constant(key), read(run, cell)])));
}

/** An array that is about to be given a key. An empty one becomes a mapping. */
const keyed: Primitive = (call, run) =>
  mapOptions(argument(call, 0), (one) => {
    const isEmpty = isNothing(one) || (one.kind === 'list' && itemsOf(run, one).length === 0);
    if (isEmpty) return object();
    return one.kind === 'external' || one.kind === 'input' ? object({}, { rest: one }) : one;
  });

const push: Primitive = (call, run) => {
  const [whole = UNDEFINED, ...values] = call.args;
  for (const one of optionsOf(whole)) {
    if (one.kind === 'list') for (const value of values) append(run, one, value, call.at);
    if (one.kind === 'object' && !one.role) one.rest = list([one.rest ?? UNDEFINED, ...values]);
  }
  return UNKNOWN;
};

const merge: Primitive = (call, run) => {
  const lists = call.args.filter((value) => value.kind === 'list');
  if (lists.length === call.args.length) return list(lists.flatMap((one) => itemsOf(run, one)));
  const merged = object();
  for (const value of call.args) {
    if (value.kind === 'object' && !value.get)
      for (const [key, cell] of value.fields) merged.fields.set(key, { value: read(run, cell) });
    else if (value.kind !== 'list') merged.rest ??= value;
  }
  return merged;
};

/** `+` adds numbers, and fills the gaps of an array from another. */
const plus: Primitive = (call, run, callee) => {
  const isUnion = call.args.some(({ kind }) => kind === 'object');
  return isUnion
    ? merge({ ...call, args: call.args.toReversed() }, run, callee)
    : derivedFrom(run, ...call.args);
};

/** Calls a shared method of lists with a PHP callable. */
function withCallback(run: Run, name: string, items: Value, call: Call, callback: Value): Value {
  const args = [callableOf(run, callback, call.at)];
  return COMMON_METHODS[name]?.(items, { at: call.at, args }, run) ?? UNKNOWN;
}

function overItems(name: string): Primitive {
  return (call, run) => {
    const [items = UNDEFINED, callback] = call.args;
    return callback && items.kind !== 'object'
      ? withCallback(run, name, items, call, callback)
      : items;
  };
}

const map: Primitive = (call, run) => {
  const items = argument(call, 1);
  return items.kind === 'object' ? items : withCallback(run, 'map', items, call, argument(call, 0));
};

export const getDotted: Primitive = (call, run) =>
  orDefault(dotted(run, argument(call, 0), argument(call, 1), call.at), argument(call, 2));

const anyItem: Primitive = (call, run) => itemOf(run, argument(call, 0), call.at);

export const ARRAYS: Record<string, Primitive> = {
  ':<entries>': (call, run) => entriesOf(run, argument(call, 0), call.at),
  ':<keyed>': keyed,
  ':<listed>': (call) => mapOptions(argument(call, 0), (one) => (isNothing(one) ? list([]) : one)),
  ':array_push': push,
  ':array_merge': merge,
  ':<plus>': plus,
  ...namedIn<Primitive>('', 'in_array array_search', (call, run) =>
    contains(run, call.at, argument(call, 1), argument(call, 0)),
  ),
  ...namedIn<Primitive>('', 'array_key_exists key_exists', (call, run) =>
    contains(run, call.at, argument(call, 1), argument(call, 0)),
  ),
  ...namedIn<Primitive>(
    '',
    'array_change_key_case array_values array_unique array_reverse array_pad get_object_vars iterator_to_array',
    (call) => argument(call, 0),
  ),
  ...namedIn<Primitive>('', 'ksort sort uksort', () => UNKNOWN),
  ...namedIn('', 'reset current end array_shift array_pop', anyItem),
  ':array_map': map,
  ':array_filter': overItems('filter'),
  ':array_walk': overItems('forEach'),
  ':array_find': overItems('find'),
  ':array_any': overItems('some'),
  ':array_all': overItems('every'),
};
