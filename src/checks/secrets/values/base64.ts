import { isUtf8 } from 'node:buffer';

const BASE64 = /^[\w+/-]+={0,2}$/;

function isPrintable(byte: number): boolean {
  return byte >= 32 ? byte !== 127 : byte === 9 || byte === 10 || byte === 13;
}

/** The text that a value encodes, in either alphabet. Random bytes are almost never text. */
export function decodeBase64Text(value: string): string | undefined {
  if (value.length < 8 || !BASE64.test(value.slice(0, 1024))) return undefined;
  // Short random bytes can be UTF-8 by chance, so the start must be ASCII.
  const start = Buffer.from(value.slice(0, 16), 'base64');
  if (!start.every((byte) => byte < 128 && isPrintable(byte))) return undefined;
  const bytes = Buffer.from(value, 'base64');
  return isUtf8(bytes) && bytes.every(isPrintable) ? bytes.toString() : undefined;
}
