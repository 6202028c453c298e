import { getOrCreate } from '../../../model/collections.js';
import type { Span } from '../../../syntax/flow/form.js';
import { findMember, inherited, lineageOf } from './classes.js';
import { atStartUp, stumble, write } from './control.js';
import { noteWork, signsOf } from './observe.js';
import {
  derivedFrom,
  isBody,
  isEventOrigin,
  itemsOf,
  knownItems,
  originsOf,
  read,
} from './origins.js';
import type { Run } from './run.js';
import { isSecretName, setting } from './settings.js';
import { join } from './state.js';
import {
  DIGEST_LENGTH,
  OPAQUE,
  UNDEFINED,
  UNSET,
  constant,
  input,
  isNothing,
  lazy,
  optionsOf,
  unknown,
  type Class,
  type External,
  type Input,
  type Instance,
  type List,
  type Unknown,
  type Value,
} from './values.js';

/** The member through which a request gives its bytes to whatever reads it as a stream. */
export const STREAM = '<stream>';

const CONFIGURATION =
  /(?:^|[^a-z])(?:env|environ|config|configuration|settings|secrets)(?:$|[^a-z])|(?:Env|Config|Settings)(?:Service)?(?:$|\.)|^config[A-Z]/;
const SECRET_FIELD =
  /secret$|signing_?key$|(?:webhook|hook|auth|verify|verification)_?(?:token|key)$/i;
const LENGTH = /^(?:length|byteLength)$/;
const MAX_ITEMS = 64;
const MAX_PATH = 12;

/** Whether its members are settings, as those of `process.env` are. */
export function isConfiguration({ module = '', path, calls }: External): boolean {
  return (
    CONFIGURATION.test(path.at(-1) ?? '') ||
    (path.length === 0 && calls.length === 0 && CONFIGURATION.test(module))
  );
}

function externalMember(run: Run, whole: External, key: string): Value {
  const modelled = run.language.values?.[`${whole.module}:${[...whole.path, key].join('.')}`];
  if (modelled) return modelled(run);
  const isField = whole.calls.length > 0 || whole.module === undefined;
  if (isConfiguration(whole) || (isField && SECRET_FIELD.test(key))) return setting(run, key);
  if (key === 'dev' && whole.module === '') return setting(run, key);
  if (key === 'default' && whole.path.length === 0) return whole;
  const path = [...whole.path, key].slice(-MAX_PATH);
  signsOf(run)?.names.add(path.slice(-2).join('.'));
  return { ...whole, path, isTruthy: whole.calls.length === 0 ? whole.isTruthy : undefined };
}

export function lengthOf(run: Run, value: Value): Value {
  const origins = originsOf(run, value);
  if (value.kind === 'constant') return constant(String(value.value).length);
  const items = knownItems(run, value);
  if (items) return constant(items.length);
  if (origins.some((origin) => origin.kind === 'digest'))
    return { ...unknown([DIGEST_LENGTH]), isTruthy: true };
  if (value.kind === 'setting')
    return run.scenario.unsetSettings?.includes(value.name)
      ? constant(0)
      : { ...unknown(), isTruthy: true };
  const isFilled = value.kind === 'list' && !optionsOf(read(run, value.more)).some(isNothing);
  return { ...unknown(origins.filter(isBody)), isTruthy: isFilled || undefined };
}

function inputMember(run: Run, whole: Input, key: string): Value {
  if (whole.part === 'query' && whole.name === undefined) {
    signsOf(run)?.words.add(key);
    return input('query', key);
  }
  // Where no parser was seen, one that is not known may still have given the body its fields.
  if (!isBody(whole) || whole.part === 'reserialised') return derivedFrom(run, whole);
  if (key === 'unparsedBody') return input('raw');
  const isIndex = /^\d+$/.test(key);
  if (isIndex && whole.part === 'raw') return derivedFrom(run, whole);
  const name = [whole.name, isIndex ? undefined : key].filter(Boolean).join('.');
  signsOf(run)?.fields.add(name);
  return { ...whole, part: 'parsed', name };
}

function instanceMember(run: Run, whole: Instance, key: string, at: Span): Value {
  const cell = whole.fields.get(key);
  const own = cell && read(run, cell);
  const needsReceiver = own?.kind === 'function' && own.definition.receiver === 'this';
  if (needsReceiver && !own.self && !whole.role) return { ...own, self: whole };
  if (own && own !== UNSET) return own;
  const modelled = whole.get?.(key, at);
  if (modelled) return modelled;
  if (whole.class) return classMember(run, whole, whole.class, key, at);
  return whole.rest
    ? run.member(whole.rest, key, at)
    : whole.get
      ? run.member(UNSET, key, at)
      : UNDEFINED;
}

/** A field's initial value is worked out when it is first read, and then kept. */
function classMember(run: Run, self: Instance | Class, type: Class, key: string, at: Span): Value {
  const lineage = lineageOf(run, type);
  const member = findMember(lineage, key)?.member;
  const compute = (): Value => inherited(run, lineage, self, key, at);
  const isLastingData =
    self.kind === 'object' && self.isShared && member?.value && member.value.kind !== 'function';
  const value = isLastingData ? atStartUp(run, compute) : compute();
  if (member && !member.isGetter && value.kind !== 'function') {
    getOrCreate(self.fields, key, () => ({ value })).value = value;
  }
  return value;
}

function listMember(run: Run, whole: List, key: string): Value {
  if (!/^\d+$/.test(key)) return derivedFrom(run, whole);
  return whole.items[Number(key)] ?? read(run, whole.more);
}

/** A copy of the headers or of a form, made entry by entry, is asked for the same names. */
function noteCopyRead(run: Run, { origins }: Unknown, key: string): void {
  if (origins.length === 0 || !origins.every((one) => one.kind === 'input' && !one.name)) return;
  if (origins.some(isBody)) signsOf(run)?.fields.add(key);
  else if (key.includes('-')) signsOf(run)?.headers.add(key.toLowerCase());
}

export function memberOf(run: Run, whole: Value, key: string, at: Span): Value {
  if (whole.kind === 'lazy') {
    if (whole.known) return memberOf(run, whole.known, key, at);
    const compute = (): Value => memberOf(run, run.force(whole), key, at);
    return lazy([...whole.path, key], compute, whole.isOfPackage);
  }
  if (isNothing(whole)) return run.language.throwsOnNothing ? stumble(run, at) : UNDEFINED;
  if (LENGTH.test(key) && !['object', 'external', 'either'].includes(whole.kind))
    return lengthOf(run, whole);
  switch (whole.kind) {
    case 'either': {
      const present = whole.options.filter((option) => !isNothing(option));
      if (present.length === 0) return UNDEFINED;
      return join(
        present.map((option) => memberOf(run, option, key, at)),
        whole.origins,
      );
    }
    case 'object':
      return instanceMember(run, whole, key, at);
    case 'class':
    case 'function': {
      const cell = whole.fields.get(key);
      if (cell && read(run, cell) !== UNSET) return read(run, cell);
      return whole.kind === 'class' ? classMember(run, whole, whole, key, at) : UNDEFINED;
    }
    case 'external':
      return externalMember(run, whole, key);
    case 'setting':
      return key === 'buffer' ? whole : setting(run, `${whole.name}.${key}`);
    case 'input':
      return key === 'buffer' ? whole : inputMember(run, whole, key);
    case 'list':
      return listMember(run, whole, key);
    case 'promise':
      return UNDEFINED;
    case 'constant':
      return typeof whole.value === 'string' ? unknown() : UNDEFINED;
    default:
      if (whole.kind === 'unknown' && key === 'message' && whole.message) return whole.message;
      if (whole.kind === 'unknown') noteCopyRead(run, whole, key);
      return {
        ...derivedFrom(run, whole),
        isTruthy: whole.kind === 'unknown' ? whole.isTruthy : undefined,
      };
  }
}

/** `whole[key]`. With a key that is not known, it is any of the members. */
export function memberBy(run: Run, lazyWhole: Value, lazyKey: Value, at: Span): Value {
  const key = run.force(lazyKey);
  if (key.kind === 'constant') return memberOf(run, lazyWhole, String(key.value), at);
  const whole = run.force(lazyWhole);
  const origins = originsOf(run, key);
  if (key.kind === 'either' && key.options.every((option) => option.kind === 'constant')) {
    return join(
      key.options.map((option) => memberBy(run, whole, option, at)),
      origins,
    );
  }
  if (whole.kind === 'external') return isConfiguration(whole) ? setting(run, 'a secret') : whole;
  if (whole.kind !== 'object') return itemOf(run, whole, at);
  if (whole.role === 'headers')
    return (
      whole.get?.(key.kind === 'setting' && isSecretName(key.name) ? 'signature' : '', at) ??
      UNDEFINED
    );
  // A table of routes: each of its paths gets a request of its own.
  const isPath = key.kind === 'input' && key.part === 'path';
  const paths = isPath ? [...whole.fields.keys()].filter((name) => name.startsWith('/')) : [];
  if (paths.length > 0) {
    for (const path of paths) run.trace.paths.add(path);
    return UNDEFINED;
  }
  if (origins.some(isEventOrigin))
    for (const name of whole.fields.keys()) signsOf(run)?.words.add(name);
  const members = [...whole.fields.keys()].map((name) => memberOf(run, whole, name, at));
  if (whole.rest) members.push(itemOf(run, whole.rest, at));
  return members.length > 0
    ? join([...members, UNDEFINED], origins)
    : { ...UNSET, origins: [...origins, OPAQUE] };
}

/** Any one item of a collection or a stream. */
export function itemOf(run: Run, whole: Value, at: Span): Value {
  if (whole.kind === 'list' && whole.items.length <= MAX_ITEMS) return join(itemsOf(run, whole));
  // The outcome of `a ^ b` on two texts stands for each of its bytes.
  if (whole.kind === 'constant' && typeof whole.value === 'number') return whole;
  if (whole.kind === 'either') return join(whole.options.map((option) => itemOf(run, option, at)));
  if (whole.kind === 'object' && whole.role === 'request') return run.member(whole, STREAM, at);
  if (whole.kind === 'input' && whole.part === 'parsed')
    return { ...whole, name: whole.name ?? '' };
  if (whole.kind === 'input') return whole.isStream ? { ...whole, isStream: false } : whole;
  return whole.kind === 'external' || whole.kind === 'setting' ? whole : derivedFrom(run, whole);
}

/** Changing what outlives the request because of the event is work. */
function noteStore(run: Run, at: Span, ...values: Value[]): void {
  if (run.context.dependsOnEvent || originsOf(run, ...values).some(isBody)) noteWork(run, at);
}

export function append(run: Run, whole: List, value: Value, at: Span): void {
  if (whole.isShared) noteStore(run, at, value);
  const more = read(run, whole.more);
  write(run, whole.more, isNothing(more) ? value : join([more, value]));
}

export function assignMember(
  run: Run,
  lazyWhole: Value,
  lazyKey: Value,
  value: Value,
  at: Span,
): void {
  const key = run.force(lazyKey);
  for (const whole of optionsOf(run.force(lazyWhole))) {
    if (whole.kind === 'list') append(run, whole, value, at);
    if (!('fields' in whole)) continue;
    const isObject = whole.kind === 'object';
    // Elsewhere, a container commonly makes a service anew for each request.
    const outlives =
      isObject && whole.isShared && (!whole.class || run.language.name === 'javascript');
    if (outlives) noteStore(run, at, key, value);
    if (key.kind !== 'constant') {
      const isHeaders = value.kind === 'object' && value.role === 'headers';
      if (isObject && !whole.role)
        whole.rest = isHeaders ? value : derivedFrom(run, whole.rest ?? UNDEFINED, value);
      continue;
    }
    const name = String(key.value);
    if (isObject) whole.set?.(name, value, at);
    const isPlain = isObject && !whole.class && !whole.get && !whole.rest;
    write(
      run,
      getOrCreate(whole.fields, name, () => ({ value: isPlain ? UNDEFINED : UNSET })),
      value,
    );
  }
}
