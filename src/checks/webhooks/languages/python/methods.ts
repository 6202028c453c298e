// The methods of Python's text, bytes, lists and mappings.
import { truthOf } from '../../engine/control.js';
import { argument, encode, mapOptions, parse, serialise } from '../../engine/data.js';
import { append, assignMember, itemOf, memberBy } from '../../engine/members.js';
import { COMMON_METHODS, joinItems } from '../../engine/methods.js';
import { callOpaque } from '../../engine/opaque.js';
import { derivedFrom, itemsOf, read } from '../../engine/origins.js';
import { isUnset } from '../../engine/patterns.js';
import type { Method, Run } from '../../engine/run.js';
import { isSecretName, setting } from '../../engine/settings.js';
import { named } from '../../engine/tables.js';
import {
  UNDEFINED,
  constant,
  external,
  list,
  optionsOf,
  stringOf,
  text,
  type Call,
  type Value,
} from '../../engine/values.js';
import { codecOf, decodeWith, shown } from './bytes.js';

export const NONE = constant(null);

export function orElse(run: Run, value: Value, fallback: Value): Value {
  return mapOptions(run.force(value), (option) => (isUnset(run, option) ? fallback : option));
}

/** Fills each placeholder of a template. `placeholder` has one group, which is the field's name. */
function fill(
  template: string,
  placeholder: RegExp,
  valueOf: (name: string, index: number) => Value,
): Value {
  const pieces = template.split(placeholder);
  return text(
    pieces.map((piece, index) =>
      index % 2 ? valueOf(piece ?? '', (index - 1) / 2) : constant(piece),
    ),
  );
}

const format: Method = (self, call, run) => {
  const template = stringOf(self);
  if (template === undefined) return undefined;
  return fill(template, /\{(\w*)[^{}]*\}/, (name, index) => {
    const given = call.named?.[name] ?? call.args[name === '' ? index : Number(name)];
    return given ? shown(run, given, call.at) : derivedFrom(run, ...call.args);
  });
};

const percentFormat: Method = (self, call, run) => {
  const given = argument(call, 0);
  const values = given.kind === 'list' ? itemsOf(run, given) : [given];
  return fill(stringOf(self) ?? '', /%(?:\((\w+)\))?[-\d.]*[a-z]/, (name, index) =>
    run.force(name ? run.member(given, name, call.at) : (values[index] ?? UNDEFINED)),
  );
};

const get: Method = (self, call, run) => {
  const key = argument(call, 0);
  const name = stringOf(key) ?? '';
  // A secret in data that the sender had no part in, such as a file of JSON, is a setting.
  const isSetting =
    self.kind === 'unknown' &&
    isSecretName(name) &&
    !self.origins.some(({ kind }) => kind === 'input');
  const value = isSetting ? setting(run, name) : memberBy(run, self, key, call.at);
  return orElse(run, value, call.args[1] ?? call.named?.default ?? NONE);
};

/** The keys, values or items of a mapping. */
function entries(pick: (key: Value, value: Value) => Value): Method {
  return (self, call, run) => {
    if (self.kind !== 'object') return self.kind === 'input' ? derivedFrom(run, self) : undefined;
    const known = [...self.fields].map(([key, cell]) => pick(constant(key), read(run, cell)));
    const any = self.rest && derivedFrom(run, self.rest);
    return known.length > 0 || !self.isShared
      ? list(known, any && pick(any, any))
      : derivedFrom(run, self);
  };
}

const extend: Method = (self, call, run) => {
  const added = argument(call, 0);
  if (self.kind !== 'list') return undefined;
  append(run, self, itemOf(run, added, call.at), call.at);
  return NONE;
};

const update: Method = (self, call, run) => {
  if (self.kind !== 'object') return undefined;
  const given = argument(call, 0);
  const fields =
    given.kind === 'object'
      ? [...given.fields].map(([key, cell]) => [key, read(run, cell)] as const)
      : [];
  for (const [key, value] of [...fields, ...Object.entries(call.named ?? {})]) {
    assignMember(run, self, constant(key), value, call.at);
  }
  if (given.kind !== 'object') assignMember(run, self, derivedFrom(run, given), given, call.at);
  return NONE;
};

const setDefault: Method = (self, call, run) => {
  const value = get(self, call, run) ?? NONE;
  assignMember(run, self, argument(call, 0), value, call.at);
  return value;
};

/** Taking something out of a collection changes it as much as putting something in. */
const remove: Method = (self, call, run) => {
  const key = derivedFrom(run, ...call.args);
  if ('isShared' in self && self.isShared) assignMember(run, self, key, key, call.at);
  return self.kind === 'list' ? itemOf(run, self, call.at) : get(self, call, run);
};

/** A task that another process will run. */
const enqueue: Method = (self, call, run) => {
  const name = self.kind === 'function' ? self.definition.name : undefined;
  return name ? callOpaque(run, external('a task queue', name), call) : undefined;
};

const unchanged: Method = (self) => self;

function common(name: string): Method {
  return (self, call: Call, run) => COMMON_METHODS[name]?.(self, call, run);
}

export const METHODS: Record<string, Method> = {
  ...named('lstrip rstrip removeprefix removesuffix casefold copy read', unchanged),
  ...named('dict to_dict model_dump to_dict_recursive get_secret_value', unchanged),
  ...named('delay apply_async send queue enqueue defer kiq', enqueue),
  ...named('pop discard remove', remove),
  ...named('get getlist', get),
  encode: (self, call) => encode(self, codecOf(argument(call, 0))),
  decode: (self, call) => decodeWith(self, argument(call, 0)),
  strip: common('trim'),
  lower: common('toLowerCase'),
  upper: common('toUpperCase'),
  startswith: (self, call, run) => matchesAny('startsWith', self, call, run),
  endswith: (self, call, run) => matchesAny('endsWith', self, call, run),
  hex: (self) => encode(self, 'hex'),
  join: (self, call, run) => joinItems(run, argument(call, 0), self),
  json: (self, call, run) =>
    self.kind === 'input' && self.part === 'parsed'
      ? serialise(self, call.at)
      : parse(run, self, call.at),
  ...named<Method>('model_dump_json urlencode', (self, call) => serialise(self, call.at)),
  format,
  __mod__: percentFormat,
  keys: entries((key) => key),
  values: entries((_, value) => value),
  items: entries((key, value) => list([key, value])),
  extend,
  update,
  setdefault: setDefault,
};

/** These take one text, or a tuple of them. */
function matchesAny(name: string, self: Value, call: Call, run: Run): Value {
  const given = argument(call, 0);
  const answers = (given.kind === 'list' ? itemsOf(run, given) : [given]).map(
    (part) => common(name)(self, { at: call.at, args: [run.force(part)] }, run) ?? UNDEFINED,
  );
  return quantify(run, answers, true);
}

/** `any` stops at a true value, and `all` at a false one. */
export function quantify(run: Run, values: readonly Value[], decisive: boolean): Value {
  const truths = values
    .flatMap(optionsOf)
    .filter((value) => value !== UNDEFINED)
    .map((value) => truthOf(run, value));
  if (truths.includes(decisive)) return constant(decisive);
  return truths.includes(undefined) ? derivedFrom(run, ...values) : constant(!decisive);
}
