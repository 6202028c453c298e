import { SINK_KEYWORD } from '../context/sinks.js';
import { spansOf, type Secret } from '../secret.js';
import { textAround, textBefore } from '../text.js';
import { looksRandom } from '../values/randomness.js';

/** Quoted text with no space. Module paths and most names have no digit, and few capitals. */
const LITERAL =
  /["'`](?=[^\s"'`\d]{0,64}\d|(?:[a-z]{0,9}[A-Z]){5}|[a-z]{20})([^\s"'`]{8,4096})(?=["'`])/g;
const NAME = /secret|pwd|salt|signer/i;
const JOINING = /\.(?:join|concat)\(|\$\{|\+\s*$/;
const CONSTANT = /(?:const|let|var) [\w$]+(?:: string)? =\s+$/;

function mayBeUsedAsSecret(text: string, start: number, value: string): boolean {
  const before = textBefore(text, start, 200);
  const end = start + value.length;
  const names = before + text.slice(end + 1, end + 60);
  if (NAME.test(names) || SINK_KEYWORD.test(names)) return true;
  const isLong = value.length >= 16;
  return isLong && (CONSTANT.test(before) || JOINING.test(textAround(text, { start, end }, 24)));
}

/** Whether a script has a random literal that the search of its text did not account for. */
export function needsTree(text: string, known: Secret[]): boolean {
  const spans = known.flatMap(spansOf).sort((left, right) => right.start - left.start);
  for (const { 1: value = '', index } of text.matchAll(LITERAL)) {
    while ((spans.at(-1)?.end ?? Infinity) <= index) spans.pop();
    const isKnown = (spans.at(-1)?.start ?? Infinity) <= index + value.length;
    if (!isKnown && looksRandom(value) && mayBeUsedAsSecret(text, index, value)) return true;
  }
  return false;
}
