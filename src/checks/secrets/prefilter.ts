// Most of a text holds nothing that even looks like a secret. This finds the rest at a fraction of
// the cost of the search, before any rule is loaded. It must pass whatever the search could find.
import { isCode, type FileTraits } from './file-traits.js';
import type { Span } from './secret.js';
import { weigh } from './values/evidence.js';
import { hasRandomHex } from './values/randomness.js';

/** How much text on each side of a value the rules may need. */
const MARGIN = 500;
const MIN_BITS = 11;
/** Evidence enough, however many words stand beside the random part. */
const SURE_BITS = 20;

/** Written out, the repetition lets the engine skip ahead, which halves its time. */
const LONG_WORD = new RegExp(`${'[\\w+/-]'.repeat(16)}[\\w+/-]{0,240}`, 'g');
const VALUE_IN_CODE = /(?:["'`]|=(?=\S{0,256}[;&"'`]))[^\s"'`]{8,256}/g;
const VALUE_IN_DATA = /[^\s"'`]{8,256}/g;
/** Secrets of plain words or numbers: a login in an address, a seed phrase, a list of bytes. */
const PLAIN_SECRET =
  /:\/\/[^\s/:]{0,128}:[^\s@]{1,256}@|@tcp\(|:thin:|["'`=:]\s{0,99}(?:[a-z]{3,8}\s\s?){11}|\[\s{0,80}(?:\d{1,3},\s{0,80}){63}/g;

/** What no ordinary name has: a digit, capitals in odd places, or a very long word. */
const ODDITY = /\d|[A-Z](?:[A-Z][a-z]|[a-z][A-Z]|[A-Z]{11})|[a-z](?:[A-Z]{2}|[a-z]{15})/;
/** After a vendor's prefix, little evidence is needed. */
const PREFIXED = /\b[a-z\d]{2,8}[_-](?=.*\d)[\w-]{20}/;
const CHOSEN_PASSWORD =
  /[a-z]{3}\d\d+(?:$|[@;&<,\\])|\d[^!@#$%^&*?]{0,40}[!@#$%^&*?]|[!@#$%^&*?][\w.+-]{0,40}\d/;

function isRandomEnough(value: string): boolean {
  const { bits, total } = weigh(value);
  if (bits >= MIN_BITS && (total > 0 || PREFIXED.test(value))) return true;
  return bits >= SURE_BITS || hasRandomHex(value);
}

function spansMatching(
  text: string,
  pattern: RegExp,
  isSuspect: (value: string) => boolean,
): Span[] {
  const spans: Span[] = [];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    if (isSuspect(match[0])) spans.push({ start: match.index, end: pattern.lastIndex });
  }
  return spans;
}

/** The stretches of a text that are worth searching, in order and apart. */
export function suspectAreas(text: string, traits: FileTraits): Span[] {
  const suspects = [
    ...spansMatching(text, LONG_WORD, (word) => ODDITY.test(word) && isRandomEnough(word)),
    ...spansMatching(
      text,
      isCode(traits) ? VALUE_IN_CODE : VALUE_IN_DATA,
      (value) => ODDITY.test(value) && (CHOSEN_PASSWORD.test(value) || isRandomEnough(value)),
    ),
    ...spansMatching(text, PLAIN_SECRET, () => true),
  ];

  const areas: Span[] = [];
  for (const { start, end } of suspects.sort((left, right) => left.start - right.start)) {
    const last = areas.at(-1);
    if (last && last.end >= start - MARGIN) last.end = Math.max(last.end, end + MARGIN);
    else areas.push({ start: Math.max(0, start - MARGIN), end: end + MARGIN });
  }
  return areas;
}
