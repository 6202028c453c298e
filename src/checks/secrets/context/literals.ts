import type { FileTraits } from '../file-traits.js';
import { valueAt, type Value } from '../secret.js';
import { matchAt } from '../text.js';

const MAX_PARTS = 200;

/** In a notebook, or any other code inside JSON, the quotes are escaped. */
const OPENING = /[bBrRuf@]{0,2}(?:"""\s{0,99}|'''\s{0,99}|`\r?\n\s{0,99}|\\?["'`])/y;
const CONTENT: Record<string, RegExp> = {
  '"': /(?:[^"\\\r\n]|\\.){0,4096}(?=")/y,
  "'": /(?:[^'\\\r\n]|\\.){0,4096}(?=')/y,
  '`': /[^`\r\n]{0,4096}(?=`)/y,
  '\\"': /[^"\r\n]{0,4096}(?=\\")/y,
  "\\'": /[^'\r\n]{0,4096}(?=\\')/y,
};
const IN_BLOCK_QUOTES = /[^\s"'`]{0,4096}(?=\s{0,99}(?:"""|'''|`))/y;
const OPERATOR = /\\?["'`]\s{0,200}(?:\+|\.\.?|&)\s{0,200}/y;
/** Python, Ruby and C join literals that merely stand side by side. */
const OPERATOR_OR_GAP = /["'`]\s{0,200}(?:(?:\+|\.\.?|&|\\)\s{0,200})?/y;

/** On a line of its own a value runs to the next space. Among others it ends at any delimiter. */
const WHOLE_WORD = /[^\s"'`\\]{1,4096}/y;
const DELIMITED_WORD = /[^\s"'`\\<>&;,=]{1,4096}={0,2}/y;

function readPart(text: string, offset: number): Value | undefined {
  const opening = matchAt(OPENING, text, offset);
  if (opening === undefined) return undefined;
  const start = offset + opening.length;
  const content = matchAt(CONTENT[opening.replace(/^[\w@]+/, '')] ?? IN_BLOCK_QUOTES, text, start);
  return content === undefined ? undefined : valueAt(start, content);
}

/** The quoted text at an offset, with the literals that are joined to it. */
export function readString(text: string, offset: number, traits: FileTraits): Value | undefined {
  const first = readPart(text, offset);
  if (!first) return undefined;
  const joiner = traits.kind === 'code' ? OPERATOR_OR_GAP : OPERATOR;
  const parts = [first];
  let { end } = first;
  while (parts.length < MAX_PARTS) {
    const seam = matchAt(joiner, text, end);
    const next = seam === undefined ? undefined : readPart(text, end + seam.length);
    if (!next?.value) break;
    parts.push(next);
    end = next.end;
  }
  if (parts.length === 1) return { ...first, value: first.value.replaceAll('\\/', '/') };
  return { start: first.start, end, value: parts.map((part) => part.value).join(''), parts };
}

/** The value without quotes at an offset. */
export function readWord(text: string, offset: number, isAloneOnLine: boolean): Value | undefined {
  const word = matchAt(isAloneOnLine ? WHOLE_WORD : DELIMITED_WORD, text, offset);
  if (word === undefined) return undefined;
  const [setting = ''] = word.split(
    /;[A-Z][A-Za-z]{2,30}(?:=|$)|&[a-z_]{4,30}=|<\/[a-z]{1,30}>/,
    1,
  );
  return valueAt(offset, setting.replace(/[,;.)}\]]{1,4}$/, ''));
}
