// The body as bytes. Python 3 shows these as `b'…'` wherever it wants text and is not told to decode.
import type { Span } from '../../../../syntax/flow/form.js';
import { nodesIn } from '../../../../syntax/flow/walk.js';
import { decode, encodingNamed, mapOptions } from '../../engine/data.js';
import { formOf } from '../../engine/modules.js';
import type { Run } from '../../engine/run.js';
import {
  constant,
  input,
  stringOf,
  type Encoding,
  type Input,
  type Value,
} from '../../engine/values.js';

/** Each body that is known to be bytes, with what it decodes to. */
const DECODED = new WeakMap<Value, Input>();

export function bodyBytes(text: Input = input('raw')): Input {
  const bytes = { ...text };
  DECODED.set(bytes, text);
  return bytes;
}

export const isBytes = (value: Value): boolean => DECODED.has(value);

export function decoded(value: Value): Value {
  return mapOptions(value, (one) => DECODED.get(one) ?? one);
}

/** `hex` and `base64` are codecs too, beside those of text. */
export function codecOf(name: Value): Encoding | undefined {
  return encodingNamed(constant(stringOf(name)?.replace(/_codec$|_/, '')));
}

export function decodeWith(value: Value, codec: Value): Value {
  return decode(decoded(value), codecOf(codec));
}

/** F-strings and `await` are signs of Python 3. In Python 2, bytes are text. */
function isPython3(run: Run, path: string): boolean {
  const nodes = nodesIn(formOf(run, path)?.body ?? []);
  return nodes.some(({ kind }) => kind === 'text' || kind === 'await');
}

/** What `str`, `format` or an f-string makes of a value. */
export function shown(run: Run, value: Value, at: Span): Value {
  if (!isBytes(value) || !isPython3(run, at.path)) return value;
  return { ...input('reserialised'), at, cause: { at, by: 'repr' } };
}
