// Entropy cannot tell `Base64UrlEncodedString` from a key. This asks instead, for each character,
// how much likelier it is from a random generator than from a person who writes words and numbers.
import { LETTER_PAIRS } from './letter-pairs.js';

/** The stretch of a value that is least like writing. */
export interface RandomStretch {
  length: number;
  /** The evidence for chance: each bit doubles the odds. */
  bits: number;
}

type Kind = 'lower' | 'upper' | 'digit' | 'separator' | 'symbol';

const MIN_LENGTH = 8;
const MIN_BITS = 9;
/** A word of a language that the table has not seen can be quite surprising. */
const MIN_BITS_OF_WORD = 28;
const LONG = 16;
const LONG_BITS = 18;
/** More of a value tells nothing new. */
const SAMPLE_LENGTH = 512;

// What a writer's choices cost, in bits.
const DIGIT_COST = Math.log2(10);
const START_OF_NUMBER = 4;
const LETTER_AFTER_NUMBER = 3;
const NEW_WORD = 1.5;
const SHORT_WORD = 2.5;
const END_OF_CAPITALS = 5;
const SECOND_CAPITAL = 2.5;

const SEPARATOR_EVIDENCE = -1.5;
const SYMBOL_EVIDENCE = 2.5;

const PLAIN_WORDS = /^(?:[A-Z]?[a-z]+(?:[^a-zA-Z\d]|$))+$/;
const HEX_STRETCH = /[\da-f]{16,}|[\dA-F]{16,}|[\da-fA-F]{8}(?:-[\da-fA-F]{4}){3}-[\da-fA-F]{12}/;

function kindOf(character: string): Kind {
  if (character >= 'a' && character <= 'z') return 'lower';
  if (character >= 'A' && character <= 'Z') return 'upper';
  if (character >= '0' && character <= '9') return 'digit';
  return '-_./: '.includes(character) || character > '~' ? 'separator' : 'symbol';
}

function isLetter(kind: Kind): boolean {
  return kind === 'lower' || kind === 'upper';
}

function pairCost(first: number, second: number): number {
  return ((LETTER_PAIRS[first]?.charCodeAt(second) ?? 97) - 97) / 2;
}

/** What each character costs a generator that draws from the kinds which the value has. */
function costByChance(kinds: Kind[]): number {
  const letters = (kinds.includes('lower') ? 26 : 0) + (kinds.includes('upper') ? 26 : 0);
  return Math.log2(Math.max(10, letters + (kinds.includes('digit') ? 10 : 0)));
}

/** Chance changes case or turns to digits every letter or two. Few words are so short. */
function endOfWordCost(kinds: Kind[], index: number): number {
  const isLong = kinds[index - 2] === kinds[index - 1] && isLetter(kinds[index - 3] ?? 'separator');
  return isLong ? 0 : SHORT_WORD;
}

/** What the letter or digit at `index` costs a writer. */
function costInWriting(value: string, kinds: Kind[], index: number): number {
  const kind = kinds[index];
  const before = kinds[index - 1] ?? 'separator';
  const previous = isLetter(before) ? value.charCodeAt(index - 1) & 31 : 0;
  if (kind === 'digit') {
    return DIGIT_COST + (isLetter(before) ? START_OF_NUMBER + endOfWordCost(kinds, index) : 0.3);
  }

  const letter = value.charCodeAt(index) & 31;
  if (before === 'digit') return LETTER_AFTER_NUMBER + pairCost(0, letter);
  if (before === 'lower' && kind === 'upper') {
    return pairCost(previous, 0) + endOfWordCost(kinds, index) + NEW_WORD + pairCost(0, letter);
  }
  const cost = pairCost(previous, letter);
  if (before !== 'upper') return cost;
  if (kinds[index - 2] === 'upper') return kind === 'lower' ? cost + END_OF_CAPITALS : cost;
  return kind === 'upper' && kinds[index - 2] !== 'separator' ? cost + SECOND_CAPITAL : cost;
}

export function randomStretch(whole: string): RandomStretch {
  const value = whole.slice(0, SAMPLE_LENGTH);
  const kinds = value.split('').map(kindOf);
  const byChance = costByChance(kinds);
  let best = { length: 0, bits: 0 };
  let start = 0;
  let bits = 0;
  for (const [index, kind] of kinds.entries()) {
    if (kind === 'separator') bits += SEPARATOR_EVIDENCE;
    else if (kind === 'symbol') bits += SYMBOL_EVIDENCE;
    else bits += costInWriting(value, kinds, index) - byChance;

    if (bits > best.bits) best = { length: index + 1 - start, bits };
    if (bits < 0) [start, bits] = [index + 1, 0];
  }
  return best;
}

function hasRandomHex(value: string): boolean {
  const hex = HEX_STRETCH.exec(value.slice(0, SAMPLE_LENGTH))?.[0] ?? '';
  return /\d/.test(hex) && /[a-f]/i.test(hex);
}

/** Whether some long part of a value is random, whatever the rest is. */
export function hasLongRandomPart(value: string): boolean {
  if (value.length < LONG) return false;
  if (hasRandomHex(value)) return true;
  const { length, bits } = randomStretch(value);
  return length >= LONG && bits >= LONG_BITS + Math.min(length, 32) / 4;
}

/**
 * Whether a value looks generated, unlike a name, a path or prose. Counting and repetition look
 * generated too: `isPlaceholder` knows those.
 */
export function looksRandom(value: string): boolean {
  if (value.length < MIN_LENGTH) return false;
  if (hasRandomHex(value)) return true;
  const { length, bits } = randomStretch(value);
  const isLargePart = length >= LONG || length >= value.length / 2;
  const isPlain = PLAIN_WORDS.test(value.slice(0, SAMPLE_LENGTH));
  const needed = isPlain ? MIN_BITS_OF_WORD : MIN_BITS + Math.min(value.length, 32) / 4;
  return isLargePart && bits >= needed;
}

/** The far lower bar for what follows a vendor's prefix: only plain writing fails it. */
export function readsAsWords(value: string): boolean {
  if (hasRandomHex(value)) return false;
  return randomStretch(value).bits < Math.min(value.length / 3, LONG_BITS);
}
