// What becomes of the body, of keys and of digests as they are converted.
import type { Span } from '../../../syntax/flow/form.js';
import { write } from './control.js';
import { derivedFrom, isBody, originsOf, read } from './origins.js';
import type { Run } from './run.js';
import { join } from './state.js';
import {
  UNDEFINED,
  constant,
  isNothing,
  native,
  object,
  optionsOf,
  stringOf,
  text,
  type Call,
  type Cell,
  type Digest,
  type Encoding,
  type Input,
  type Instance,
  type Unknown,
  type Value,
} from './values.js';

/** A call's argument by position, or else by one of its keywords. */
export function argument(call: Call, position: number, ...names: string[]): Value {
  return call.args[position] ?? names.map((name) => call.named?.[name]).find(Boolean) ?? UNDEFINED;
}

export function mapOptions(value: Value, change: (option: Value) => Value): Value {
  return value.kind === 'either' ? join(value.options.map(change), value.origins) : change(value);
}

export function encodingNamed(name: Value | undefined): Encoding | undefined {
  // A byte in the radix 16.
  if (name?.kind === 'constant' && name.value === 16) return 'hex';
  const lower = stringOf(name)?.toLowerCase();
  return lower === 'hex' || lower === 'base64' || lower === 'base64url' ? lower : undefined;
}

/** What is made from a digest by hand, such as byte by byte, keeps note of its last encoding. */
function recoded(value: Unknown, encoding: Encoding | undefined): Unknown {
  const origins = value.origins.map((origin) =>
    origin.kind === 'digest' ? { ...origin, encoding } : origin,
  );
  return { ...value, origins };
}

/** Bytes to hex or base64. */
export function encode(value: Value, encoding: Encoding | undefined): Value {
  return mapOptions(value, (one) => {
    if (one.kind === 'unknown' && encoding) return recoded(one, encoding);
    if (one.kind !== 'digest' || !encoding) return one;
    // Encoding the hex text, and not its bytes, gives what no provider sends.
    const isTwice = one.encoding === 'hex' && encoding === 'base64';
    return { ...one, encoding: isTwice ? 'base64 of hex' : encoding };
  });
}

/** Hex or base64 to bytes. */
export function decode(value: Value, encoding: Encoding | undefined): Value {
  return mapOptions(value, (one) => {
    if (!encoding) return one;
    if (one.kind === 'digest') return { ...one, encoding: undefined };
    if (one.kind === 'unknown') return { ...recoded(one, undefined), decodedAs: encoding };
    return one.kind === 'input' && one.part !== 'raw' ? { ...one, decodedAs: encoding } : one;
  });
}

/** Models `JSON.parse` and every other parser of a body. */
export function parse(run: Run, value: Value, at: Span): Value {
  return mapOptions(value, (one) => {
    if (one.kind === 'input' && isBody(one)) return { ...one, part: 'parsed', at: one.at ?? at };
    const body = one.kind === 'object' ? undefined : originsOf(run, one).find(isBody);
    return body
      ? { ...body, part: 'parsed', at }
      : one.kind === 'object'
        ? one
        : derivedFrom(run, one);
  });
}

/** Models `JSON.stringify` and its like. What is serialised can still leak. */
export function serialise(value: Value, at: Span): Value {
  return mapOptions(value, (one) => {
    const isWholeBody = one.kind === 'input' && isBody(one) && !one.name;
    return isWholeBody ? { ...one, part: 'reserialised', at } : { kind: 'text', parts: [one] };
  });
}

/** `sha256`, from `'SHA-256'`, `hashlib.sha256` or `{ name: 'SHA-256' }`. */
export function algorithmNamed(run: Run, value: Value, at: Span): string | undefined {
  const forced = run.force(value);
  if (forced.kind === 'object') return algorithmNamed(run, run.member(forced, 'name', at), at);
  const name = forced.kind === 'external' ? forced.path.at(-1) : stringOf(forced);
  return /(?:sha|md)\d+$/.exec(name?.toLowerCase().replace(/[-_]/g, '') ?? '')?.[0];
}

/** An HMAC or a hash that is fed with `update`, and read with `digest` or `hexdigest`. */
export function hasher(
  run: Run,
  start: Omit<Digest, 'kind' | 'data'>,
  first: Value = UNDEFINED,
): Instance {
  const data: Cell = { value: isNothing(first) ? constant('') : first };
  const finish = (encoding: Encoding | undefined): Digest => ({
    kind: 'digest',
    ...start,
    data: read(run, data),
    encoding,
  });
  const update = native((call) => {
    if (call.args[0]) write(run, data, text([read(run, data), call.args[0]]));
    return self;
  });
  const digest = native((call) => finish(encodingNamed(call.args[0])));
  const self = object({
    update,
    write: update,
    end: update,
    digest,
    read: digest,
    setEncoding: native(() => self),
    hexdigest: native(() => finish('hex')),
  });
  return self;
}

/** The forms of the body that a value may be or hold, also as a plain hash. */
export function bodiesIn(run: Run, value: Value): Input[] {
  const origins = optionsOf(value).flatMap((option) => originsOf(run, option));
  return origins.flatMap((origin) => {
    if (origin.kind === 'digest') return origin.key ? [] : bodiesIn(run, origin.data);
    return isBody(origin) ? [origin] : [];
  });
}
