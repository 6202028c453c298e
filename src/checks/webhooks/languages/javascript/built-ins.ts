// The functions of JavaScript and Node that carry a value along, or do nothing of interest.
import { equals, ordering } from '../../engine/compare.js';
import { branch, halt, leave } from '../../engine/control.js';
import {
  argument,
  decode,
  encode,
  encodingNamed,
  mapOptions,
  parse,
  serialise,
} from '../../engine/data.js';
import { lengthOf, memberBy } from '../../engine/members.js';
import { joinItems } from '../../engine/methods.js';
import { noteOutput } from '../../engine/observe.js';
import { callLogger } from '../../engine/opaque.js';
import { booleanOf, negate } from '../../engine/operators.js';
import { derivedFrom, isBody, originsOf, valuesIn } from '../../engine/origins.js';
import { isUnset } from '../../engine/patterns.js';
import type { Primitive, Run } from '../../engine/run.js';
import {
  ERROR,
  UNDEFINED,
  UNKNOWN,
  constant,
  isNothing,
  list,
  object,
  stringOf,
  unknown,
  type Call,
  type Value,
} from '../../engine/values.js';
import { option } from './options.js';

/** The same primitive under several names, which are separated by spaces. */
export function named(names: string, primitive: Primitive): Record<string, Primitive> {
  return Object.fromEntries(names.split(' ').map((name) => [name, primitive]));
}

/** An error whose message the framework sends to the client. */
export function httpError(run: Run, { args, at }: Call): Value {
  noteOutput(run, 'response', at, args);
  return ERROR;
}

const first: Primitive = (call) => argument(call, 0);
const derived: Primitive = (call, run) => derivedFrom(run, ...call.args);

function typeOf(run: Run, value: Value): Value {
  if (isUnset(run, value) && value.kind !== 'constant') return constant('undefined');
  if (value.kind === 'constant') return constant(typeof value.value);
  if (value.kind === 'function' || value.kind === 'class') return constant('function');
  if (value.kind === 'object') return constant(value.call ? 'function' : 'object');
  if (value.kind === 'setting' || value.kind === 'text') return constant('string');
  if (value.kind !== 'input') return derivedFrom(run, value);
  if (value.part === 'parsed' && !value.name) return constant('object');
  if (value.part === 'raw') return unknown();
  return value.part === 'header' || value.part === 'reserialised'
    ? constant('string')
    : derivedFrom(run, value);
}

const assertion: Primitive = (call, run) =>
  branch(run, call.at, argument(call, 0), (holds) =>
    holds ? UNDEFINED : leave(run, 'thrown', ERROR),
  );

const assertEqual: Primitive = (call, run, callee) => {
  const isSame = equals(run, call.at, argument(call, 0), argument(call, 1));
  return assertion({ ...call, args: [isSame] }, run, callee);
};

/** Given a length, it makes bytes that the program goes on to fill. */
const newBytes: Primitive = ({ args: [given = UNDEFINED] }, run) => {
  const isDigest = originsOf(run, given).some(({ kind }) => kind === 'digest');
  if (given.kind === 'unknown' && !isDigest) return list([], given);
  return given.kind === 'constant' && typeof given.value === 'number' ? list([], UNKNOWN) : given;
};

/** Programs put one in front of a client, to make it when it is first used. */
const newProxy: Primitive = (call, run) => {
  const [target, trap] = [argument(call, 0), option(run, call, 1, 'get')];
  if (trap.kind !== 'function') return target;
  return object({}, { get: (key, at) => run.call(trap, { at, args: [target, constant(key)] }) });
};

const appendToLog: Primitive = (call, run) => {
  const names = [...valuesIn(run, call.args.slice(0, 1))].map(stringOf);
  return names.some((name) => /\.log$|\blogs?\b/.test(name ?? ''))
    ? callLogger(run, call)
    : undefined;
};

export const BUILT_INS: Record<string, Primitive> = {
  ...named(':Uint8Array :Buffer.alloc buffer:Buffer.alloc', newBytes),
  ...named(':TextDecoder.decode util:TextDecoder.decode', (call) => call.args[0] ?? constant('')),
  ':Proxy': newProxy,
  ':Reflect.get': (call, run) => memberBy(run, argument(call, 0), argument(call, 1), call.at),
  ...named(
    ':Object.is lodash:isEqual lodash-es:isEqual lodash/isEqual: util:isDeepStrictEqual',
    (call, run) => equals(run, call.at, argument(call, 0), argument(call, 1)),
  ),
  ':typeof': (call, run) => mapOptions(argument(call, 0), (option) => typeOf(run, option)),
  ':Boolean': (call, run) => negate(run, negate(run, argument(call, 0))),
  ':JSON.parse': (call, run) => parse(run, argument(call, 0), call.at),
  ':JSON.stringify': (call) => serialise(argument(call, 0), call.at),
  ...named('querystring:parse qs:parse', (call, run) => parse(run, argument(call, 0), call.at)),
  ...named('querystring:stringify qs:stringify', (call) => serialise(argument(call, 0), call.at)),
  ...named(':Buffer.from buffer:Buffer.from :Buffer', (call) =>
    decode(argument(call, 0), encodingNamed(call.args[1])),
  ),
  ...named(':Buffer.concat buffer:Buffer.concat', (call, run) =>
    joinItems(run, argument(call, 0), constant('')),
  ),
  ':Buffer.byteLength': (call, run) => lengthOf(run, argument(call, 0)),
  ':Buffer.compare': (call, run) => ordering(run, call.at, argument(call, 0), argument(call, 1)),
  ':Buffer.isBuffer': ({ args: [value] }) =>
    value?.kind === 'input' && value.part !== 'raw' ? constant(false) : unknown(),
  ':Array.isArray': ({ args: [value = UNDEFINED] }, run) => {
    const isSingle =
      value.kind === 'constant' ||
      value.kind === 'setting' ||
      (value.kind === 'input' && value.part === 'header');
    return booleanOf(run, value.kind === 'list' || (isSingle ? false : undefined), value);
  },
  ':atob': (call) => decode(argument(call, 0), 'base64'),
  ':btoa': (call) => encode(argument(call, 0), 'base64'),
  ...named(
    ':String :Number :parseInt :parseFloat :Number.parseInt :String.fromCharCode :decodeURIComponent :structuredClone',
    first,
  ),
  ...named(
    ':Object.freeze :TextEncoder.encode util:TextEncoder.encode util:promisify react:cache',
    first,
  ),
  ...named(':Array.from :Uint8Array.from', ({ args: [items = UNDEFINED, change], at }, run) =>
    change ? derivedFrom(run, items, run.callMethod(items, 'map', { at, args: [change] })) : items,
  ),
  ...named(
    ':isNaN :Number.isNaN :Number.isFinite :Number.isInteger :encodeURIComponent :BigInt',
    derived,
  ),
  ...named(
    ':Math.abs :Math.floor :Math.round :Math.ceil :Math.trunc :Math.min :Math.max :Date.parse',
    derived,
  ),
  ...named(':Error :TypeError :RangeError', ({ args: [message] }) =>
    message?.kind === 'text' ? { ...ERROR, message } : ERROR,
  ),
  ':URLSearchParams': ({ args: [value = UNDEFINED], at }, run) =>
    originsOf(run, value).some(isBody)
      ? parse(run, value, at)
      : isNothing(value)
        ? unknown()
        : { kind: 'text', parts: [value] },
  ...named(':process.stdout.write :process.stderr.write', (call, run) => callLogger(run, call)),
  ...named(
    'fs:appendFile fs:appendFileSync fs:promises.appendFile fs/promises:appendFile',
    appendToLog,
  ),
  ...named(':process.exit :Deno.exit', (_, run) => halt(run)),
  ...named('assert: assert:ok assert/strict: tiny-invariant: invariant:', assertion),
  ...named('assert:equal assert:strictEqual assert/strict:equal assert:strict.equal', assertEqual),
};
