// Entropy cannot tell `Base64UrlEncodedString` from a key. This asks instead, for each character,
// how much likelier it is from a random generator than from a person who writes words and numbers.
import { LETTER_PAIRS } from './letter-pairs.js';

/** The evidence that a value is random, in bits: each doubles the odds. */
export interface Evidence {
  /** Of the stretch that is least like writing, and its length. */
  bits: number;
  length: number;
  /** Of all the value, where words count against. */
  total: number;
}

/** More of a value tells nothing new. */
export const SAMPLE_LENGTH = 512;

// The kinds of character, as bit flags.
const SEPARATOR = 0;
const LOWER = 1;
const UPPER = 2;
const LETTER = LOWER | UPPER;
const DIGIT = 4;
const SYMBOL = 8;

const KINDS = new Uint8Array(128)
  .fill(SYMBOL, 33, 127)
  .fill(DIGIT, 48, 58)
  .fill(UPPER, 65, 91)
  .fill(LOWER, 97, 123);
for (const separator of '-_./:') KINDS[separator.charCodeAt(0)] = SEPARATOR;

const SEPARATOR_EVIDENCE = -1.5;
const SYMBOL_EVIDENCE = 2.5;

// What a writer's choices cost, in bits.
const ANY_DIGIT = Math.log2(10);
const NEXT_DIGIT = 0.3;
const START_OF_NUMBER = 4;
const LETTER_AFTER_NUMBER = 3;
const NEW_WORD = 1.5;
const SHORT_WORD = 2.5;
const SECOND_CAPITAL = 2.5;
const END_OF_CAPITALS = 5;

function kindAt(value: string, index: number): number {
  const code = index < 0 ? 0 : value.charCodeAt(index);
  return code < 128 ? (KINDS[code] ?? SEPARATOR) : SEPARATOR;
}

/** Letters are 1 to 26, and 0 is the edge of a word. */
function pairCost(first: number, second: number): number {
  return ((LETTER_PAIRS[first]?.charCodeAt(second) ?? 97) - 97) / 2;
}

/** What each character costs a generator that draws from the kinds which the value has. */
function costByChance(value: string, length: number): number {
  let kinds = 0;
  for (let index = 0; index < length; index++) kinds |= kindAt(value, index);
  const choices = (kinds & LOWER ? 26 : 0) + (kinds & UPPER ? 26 : 0) + (kinds & DIGIT ? 10 : 0);
  return Math.log2(Math.max(10, choices));
}

/** Chance changes case or turns to digits every letter or two. Few words are so short. */
function endOfWordCost(value: string, index: number): number {
  const isLong =
    kindAt(value, index - 2) === kindAt(value, index - 1) && kindAt(value, index - 3) & LETTER;
  return isLong ? 0 : SHORT_WORD;
}

/** What the letter or digit at `index` costs a writer. */
function costInWriting(value: string, index: number, kind: number): number {
  const before = kindAt(value, index - 1);
  if (kind === DIGIT) {
    return (
      ANY_DIGIT + (before & LETTER ? START_OF_NUMBER + endOfWordCost(value, index) : NEXT_DIGIT)
    );
  }
  const letter = value.charCodeAt(index) & 31;
  if (before === DIGIT) return LETTER_AFTER_NUMBER + pairCost(0, letter);

  const previous = before & LETTER ? value.charCodeAt(index - 1) & 31 : 0;
  if (before === LOWER && kind === UPPER) {
    return pairCost(previous, 0) + endOfWordCost(value, index) + NEW_WORD + pairCost(0, letter);
  }
  const cost = pairCost(previous, letter);
  if (before !== UPPER) return cost;
  const earlier = kindAt(value, index - 2);
  if (earlier === UPPER) return kind === LOWER ? cost + END_OF_CAPITALS : cost;
  return kind === UPPER && earlier !== SEPARATOR ? cost + SECOND_CAPITAL : cost;
}

export function weigh(value: string): Evidence {
  const length = Math.min(value.length, SAMPLE_LENGTH);
  const byChance = costByChance(value, length);
  const evidence = { bits: 0, length: 0, total: 0 };
  let start = 0;
  let bits = 0;
  for (let index = 0; index < length; index++) {
    const kind = kindAt(value, index);
    let weight = kind === SYMBOL ? SYMBOL_EVIDENCE : SEPARATOR_EVIDENCE;
    if (kind & (LETTER | DIGIT)) weight = costInWriting(value, index, kind) - byChance;

    evidence.total += weight;
    bits += weight;
    if (bits > evidence.bits) {
      evidence.bits = bits;
      evidence.length = index + 1 - start;
    } else if (bits < 0) {
      start = index + 1;
      bits = 0;
    }
  }
  return evidence;
}
