import { SAMPLE_LENGTH, weigh } from './evidence.js';

const MIN_LENGTH = 8;
const MIN_BITS = 9;
/** A word of a language that the table has not seen can be quite surprising. */
const MIN_BITS_OF_WORD = 28;
const LONG = 16;
const LONG_BITS = 18;

const PLAIN_WORDS = /^(?:(?:[A-Z]?[a-z]+|[A-Z]+)(?:[^a-zA-Z\d]|$))+$/;
const HEX_STRETCH = /[\da-f]{16,}|[\dA-F]{16,}|[\da-fA-F]{8}(?:-[\da-fA-F]{4}){3}-[\da-fA-F]{12}/;

/** The longer a name, the likelier it has an odd corner. */
function allowanceFor(length: number): number {
  return Math.min(length, 32) / 4;
}

/** Hex has too few letters for their order to tell. */
export function hasRandomHex(value: string): boolean {
  const hex = HEX_STRETCH.exec(value.slice(0, SAMPLE_LENGTH))?.[0];
  return hex !== undefined && /\d/.test(hex) && /[a-f]/i.test(hex);
}

/** Whether some long part of a value is random, whatever the rest is. */
export function hasLongRandomPart(value: string): boolean {
  if (value.length < LONG) return false;
  if (hasRandomHex(value)) return true;
  const { length, bits, total } = weigh(value);
  if (value.length >= 20 && total >= LONG_BITS + allowanceFor(20)) return true;
  return length >= LONG && bits >= LONG_BITS + allowanceFor(length);
}

/**
 * Whether a value looks generated, unlike a name, a path or prose. Counting and repetition look
 * generated too: `isPlaceholder` knows those.
 */
export function looksRandom(value: string): boolean {
  if (value.length < MIN_LENGTH) return false;
  if (hasRandomHex(value)) return true;
  const { length, bits, total } = weigh(value);
  const isLargePart = length >= Math.min(LONG, value.length / 2) || total >= MIN_BITS / 2;
  if (!isLargePart || bits < MIN_BITS + allowanceFor(value.length)) return false;
  return bits >= MIN_BITS_OF_WORD || !PLAIN_WORDS.test(value.slice(0, SAMPLE_LENGTH));
}

/** The far lower bar for what follows a vendor's prefix: only plain writing fails it. */
export function readsAsWords(value: string): boolean {
  return !hasRandomHex(value) && weigh(value).bits < Math.min(value.length / 3, LONG_BITS);
}
