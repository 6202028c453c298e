import { SINK_KEYWORD } from '../context/sinks.js';
import type { FileTraits } from '../file-traits.js';
import { spansOf, type Secret, type Span } from '../secret.js';
import { textAround, textBefore } from '../text.js';
import { isRealistic } from '../values/realistic.js';

const LITERAL = /["'`]([^\s"'`]{8,4096})(?=["'`])/g;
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
export function needsTree(
  text: string,
  areas: Span[],
  known: Secret[],
  traits: FileTraits,
): boolean {
  const spans = known.flatMap(spansOf).sort((left, right) => right.start - left.start);
  for (const area of areas) {
    for (const { 1: value = '', index } of text.slice(area.start, area.end).matchAll(LITERAL)) {
      const start = area.start + index;
      while ((spans.at(-1)?.end ?? Infinity) <= start) spans.pop();
      const isKnown = (spans.at(-1)?.start ?? Infinity) <= start + value.length;
      if (
        !isKnown &&
        isRealistic(value, 'password', traits) &&
        mayBeUsedAsSecret(text, start, value)
      )
        return true;
    }
  }
  return false;
}
