import { SAMPLE_LENGTH } from './evidence.js';
import { hasLongRandomPart, looksRandom } from './randomness.js';

const MIN_LENGTH_FOR_CHANCE = 16;
const KEYBOARD_ROWS = 'qwertyuiopasdfghjklzxcvbnm';

/** Manuals mark their sample keys so, and otherwise leave them random. */
const MARKED = /EXAMPLE|REDACTED|x{8}|X{8}|\*{4}|\.{3}$|^\.{3}|\w\.{3}\w{0,8}$|…/;
const SLOT = /^(?:<.*>|\[[\w .-]*\]|\{.*\}|%\w+%|__\w+__|@[\w.]+@|\$[A-Z_][A-Z\d_]*|\$[({].*[)}])$/;
const STAND_IN_WORDS =
  /your|change|replace|redact|placeholder|example|sample|insert|enter|paste|todo|fixme|dummy|fake|mock|stub|test|demo|wrong|invalid|incorrect|expired|default|insecure|secure|secret|pass|token|api.?key|not.?a|foo|foobar|hunter2|letmein|welcome|qwerty|admin|lorem|x{3}|123|here$/gi;
const LOOK_ALIKE_LETTERS: Record<string, string> = {
  0: 'o',
  1: 'i',
  3: 'e',
  4: 'a',
  5: 's',
  '@': 'a',
  $: 's',
};

function follows(previous: string, next: string): boolean {
  const step = next.charCodeAt(0) - previous.charCodeAt(0);
  if (Math.abs(step) <= 1 || previous + next === '90' || previous + next === '9a') return true;
  return KEYBOARD_ROWS.includes(previous + next);
}

/** Marks runs such as `1234` and `aaaa`, or with a stride of 2, `a1b2c3`. */
function markSequences(value: string, stride: number, marks: Uint8Array): void {
  const minLength = 1 + 3 * stride;
  let start = 0;
  for (let index = stride; index <= value.length; index++) {
    if (index < value.length && follows(value.charAt(index - stride), value.charAt(index)))
      continue;
    if (index - start >= minLength) marks.fill(1, start, index);
    start = index - stride + 1;
  }
}

function markRepeats(value: string, marks: Uint8Array): void {
  const seen = new Set<string>();
  for (let index = 0; index + 5 <= value.length; index++) {
    const piece = value.slice(index, index + 5);
    if (seen.has(piece)) marks.fill(1, index, index + 5);
    seen.add(piece);
  }
}

/** Whether a value is mostly counting, an alphabet, keyboard rows or repetition. */
function isPatterned(whole: string): boolean {
  const value = whole.toLowerCase().replace(/[^a-z\d]/g, '');
  const marks = new Uint8Array(value.length);
  markSequences(value, 1, marks);
  markSequences(value, 2, marks);
  markRepeats(value, marks);
  for (const { 0: triple, index } of value.matchAll(
    /abc|def|ghi|jkl|mno|pqr|stu|xyz|123|456|789|012|345|678|deadbeef|cafebabe/g,
  )) {
    marks.fill(1, index, index + triple.length);
  }
  const marked = marks.reduce((sum, mark) => sum + mark, 0);
  return marked >= value.length * (value.length < 64 ? 0.5 : 0.7);
}

/** Typed with the fingers at rest, as `asdkfj23lksdf` is. */
function isMashed(value: string): boolean {
  if (!/^[a-z\d]{10,40}$/.test(value) || /^[\da-f]+$/.test(value)) return false;
  if (/(?:(?:asd|sdf|lkj|qwe).*){2}/.test(value)) return true;
  const letters = value.replace(/\d/g, '');
  return letters.length >= 8 && letters.replace(/[asdfghjkl]/g, '').length <= letters.length / 4;
}

/** How many characters of a value spell stand-in words, also as `P@ssw0rd` does. */
function standInLength(value: string): number {
  const spelled = value.replace(/[01345@$]/g, (character) => LOOK_ALIKE_LETTERS[character] ?? '');
  const lengths = [value, spelled].map((spelling) =>
    [...spelling.matchAll(STAND_IN_WORDS)]
      // Three letters turn up by chance, so they count only at the edge of a word.
      .filter(({ 0: word, index }) => word.length > 3 || isAtWordEdge(value, index, word))
      .reduce((sum, [word]) => sum + word.length, 0),
  );
  return Math.max(...lengths);
}

function isAtWordEdge(value: string, index: number, word: string): boolean {
  const around = value.charAt(index - 1) + value.charAt(index + word.length);
  return !/^[a-z\d]{2}$/i.test(around);
}

/**
 * Whether a value only stands in for a secret: `changeme`, `<token>`, `${KEY}`, `xxxx`, `abc123`.
 * A telling word that is a small part of a long random value does not count.
 */
export function isPlaceholder(whole: string): boolean {
  const value = whole.slice(0, SAMPLE_LENGTH);
  if (MARKED.test(value) || whole.endsWith('...') || isPatterned(value) || isMashed(value))
    return true;
  const wordLength = standInLength(value);
  const isByChance = wordLength <= 4 && value.length >= MIN_LENGTH_FOR_CHANCE && looksRandom(value);
  if (!SLOT.test(value) && (wordLength === 0 || isByChance)) return false;
  return !hasLongRandomPart(value.replace(STAND_IN_WORDS, ''));
}
