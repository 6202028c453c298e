// Where an application reads its configuration: the environment, and the packages around it.
import { nameIn } from '../../../../syntax/flow/walk.js';
import { findMember, inherited, lineageOf } from '../../engine/classes.js';
import { argument, mapOptions } from '../../engine/data.js';
import { isUnset } from '../../engine/patterns.js';
import type { Primitive, Run } from '../../engine/run.js';
import { isSecretName, setting } from '../../engine/settings.js';
import { named } from '../../engine/tables.js';
import {
  UNKNOWN,
  external,
  isNothing,
  native,
  object,
  stringOf,
  type Call,
  type Instance,
  type Value,
} from '../../engine/values.js';
import { NONE, orElse } from './methods.js';

type Lookup = (name: string) => Value;

/** Reads the entry that a call names, with the call's default. */
function lookUpWith(run: Run, lookup: Lookup, call: Call): Value {
  const fallback = run.force(argument(call, 1, 'default'));
  const name = stringOf(run.force(argument(call, 0, 'key', 'var'))) ?? 'a secret';
  const value = lookup(name);
  // A mount prefix is taken at its default.
  if (value.kind === 'setting' && stringOf(fallback)?.startsWith('/')) return fallback;
  return isNothing(fallback) ? value : orElse(run, value, fallback);
}

/** Its entries are read by attribute, by key, with `get`, or by calling it. */
export function configuration(run: Run, lookup: Lookup = (name) => setting(run, name)): Instance {
  const call = (given: Call): Value => lookUpWith(run, lookup, given);
  const readers = named('get str bool int list bytes', native(call));
  const others = named(
    'read_env setdefault update from_pyfile from_envvar from_prefixed_env',
    native(() => UNKNOWN),
  );
  return object({ ...readers, ...others }, { get: lookup, call });
}

/** What a project's own definition of a setting says of its value in a deployment. */
export function definedSetting(run: Run, name: string, definition: Value | undefined): Value {
  const value = definition && run.force(definition);
  if (!value || isNothing(value) || value.kind === 'external' || value.kind === 'unknown')
    return setting(run, name);
  const isOwnText = isSecretName(name) && stringOf(value) !== '';
  if (isOwnText || value.kind === 'object' || value.kind === 'list') {
    return mapOptions(value, (option) => (isNothing(option) ? setting(run, name) : option));
  }
  return setting(run, name, value.kind === 'constant' ? value : undefined);
}

/** pydantic's `SecretStr`, which prints as stars. */
const masked = (secret: Value): Value => object({ get_secret_value: native(() => secret) });

/** Each field of pydantic's settings comes from the environment, and else from its default. */
const constructSettings: Primitive = (_, run, { self }) => {
  if (self?.kind !== 'object' || !self.class) return NONE;
  const lineage = lineageOf(run, self.class);
  self.get = (name, at) => {
    const member = findMember(lineage, name)?.member;
    if (!member || member.isGetter || member.value?.kind === 'function') return undefined;
    const initial = member.value && run.force(inherited(run, lineage, self, name, at));
    if (initial?.kind === 'setting' || stringOf(initial)?.startsWith('/')) return initial;
    const value = setting(run, name, initial?.kind === 'constant' ? initial : undefined);
    const isMasked = member.type && /^Secret(?:Str|Bytes)$/.test(nameIn(member.type) ?? '');
    if (!isMasked || value.kind !== 'setting') return value;
    return isUnset(run, value) ? NONE : masked(value);
  };
  return NONE;
};

/** A package's getter, whose arguments are the path of an entry. */
const getEntry: Primitive = (call, run) => {
  const name = call.args.map(stringOf).findLast((one) => isSecretName(one ?? ''));
  return name === undefined
    ? undefined
    : orElse(run, setting(run, name), call.named?.default ?? NONE);
};

const environment = (run: Run): Value => configuration(run);
const environmentClass = (run: Run): Value =>
  object({ read_env: native(() => UNKNOWN) }, { call: () => configuration(run) });

export const SETTING_VALUES: Record<string, (run: Run) => Value> = {
  // By its name, anything of this package would be taken for a setting.
  'pydantic_settings:BaseSettings': () => external('pydantic', 'BaseSettings'),
  ...named('os:environ os:getenv decouple:config', environment),
  ...named(
    'environ:Env environs:Env starlette:config.Config decouple:Config decouple:AutoConfig dotenv:dotenv_values',
    environmentClass,
  ),
};

export const SETTINGS: Record<string, Primitive> = {
  ...named(
    'pydantic:BaseSettings.constructor pydantic:v1.BaseSettings.constructor',
    constructSettings,
  ),
  ...named('*:get_config *:get_setting *:get_env', getEntry),
  'pydantic:Field': (call) => argument(call, 0, 'default'),
};
