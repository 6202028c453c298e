// Objects, maps, sets and lists, which programs use to wrap and register many handlers at once.
import { argument } from '../../engine/data.js';
import { append, assignMember, memberBy } from '../../engine/members.js';
import { contains } from '../../engine/operators.js';
import { derivedFrom, itemsOf, knownItems, read } from '../../engine/origins.js';
import type { Method, Primitive, Run } from '../../engine/run.js';
import {
  UNDEFINED,
  UNKNOWN,
  constant,
  list,
  native,
  object,
  type Value,
} from '../../engine/values.js';

function fieldsOf(run: Run, value: Value): [string, Value][] | undefined {
  if (value.kind !== 'object' || value.get || value.rest) return undefined;
  // A registry that is still empty may be filled by code that is not simulated.
  if (value.isShared && value.fields.size === 0 && run.context.phase !== 'setup') return undefined;
  return [...value.fields].map(([name, cell]) => [name, read(run, cell)]);
}

const assign: Primitive = ({ args: [target = UNKNOWN, ...sources], at }, run) => {
  for (const source of sources) {
    const fields = fieldsOf(run, source);
    if (!fields && target.kind === 'object' && !target.role) target.rest = source;
    for (const [name, value] of fields ?? []) assignMember(run, target, constant(name), value, at);
  }
  return target;
};

const newMap: Primitive = ({ args: [entries], at }, run) => {
  const store = object({}, { isShared: run.context.phase === 'setup' });
  for (const entry of entries?.kind === 'list' ? entries.items : []) {
    const key = run.force(run.member(entry, '0', at));
    if (key.kind === 'constant')
      store.fields.set(String(key.value), { value: run.member(entry, '1', at) });
  }
  const methods = {
    get: native((call) => memberBy(run, store, argument(call, 0), call.at)),
    has: native((call) =>
      derivedFrom(run, contains(run, call.at, store, argument(call, 0)), ...call.args),
    ),
    set: native((call) => {
      assignMember(run, store, argument(call, 0), argument(call, 1), call.at);
      return UNKNOWN;
    }),
  };
  return object(methods, { get: () => undefined });
};

/** A collection that outlives the request also holds what earlier requests put into it. */
const newSet: Primitive = ({ args: [items] }, run) => {
  const isShared = run.context.phase === 'setup';
  return items?.kind === 'list'
    ? items
    : { ...list([], items ?? (isShared ? UNKNOWN : UNDEFINED)), isShared };
};

/** `Object.keys` and its like, which give one item for each field. */
function listing(itemFor: (name: string, field: Value) => Value): Primitive {
  return ({ args: [value = UNKNOWN] }, run) => {
    const fields = fieldsOf(run, value);
    return fields
      ? list(fields.map(([name, field]) => itemFor(name, field)))
      : derivedFrom(run, value);
  };
}

/** Headers and forms already answer to their names, so only a list of pairs is converted. */
const fromEntries: Primitive = ({ args: [entries = UNDEFINED], at }, run) => {
  const pairs = knownItems(run, entries);
  if (!pairs) return entries.kind === 'list' ? derivedFrom(run, entries) : entries;
  const result = object();
  for (const pair of pairs)
    assignMember(run, result, run.member(pair, '0', at), run.member(pair, '1', at), at);
  return result;
};

export const COLLECTIONS: Record<string, Primitive> = {
  ':Object.assign': assign,
  ':Object.keys': listing((name) => constant(name)),
  ':Object.values': listing((_, field) => field),
  ':Object.entries': listing((name, field) => list([constant(name), field])),
  ':Object.fromEntries': fromEntries,
  ':Map': newMap,
  ':Set': newSet,
};

/** `compose(a, b)(handler)` is mostly a fold over a list of wrappers. */
function fold(order: (items: readonly Value[]) => readonly Value[]): Method {
  return (self, { args: [step = UNDEFINED, ...start], at }, run) => {
    const items = knownItems(run, self);
    const all = items && [...start, ...order(items)];
    if (!all?.length) return undefined;
    return all.reduce((total, item) => run.call(step, { at, args: [total, item] }));
  };
}

const fill: Method = (self, call, run) => {
  if (self.kind !== 'list') return undefined;
  append(run, self, argument(call, 0), call.at);
  return UNKNOWN;
};

export const LIST_METHODS: Record<string, Method> = {
  set: fill,
  write: fill,
  unshift: fill,
  reduce: fold((items) => items),
  reduceRight: fold((items) => items.toReversed()),
  flat: (self, _, run) =>
    self.kind === 'list'
      ? list(itemsOf(run, self).flatMap((item) => knownItems(run, run.force(item)) ?? item))
      : undefined,
};
