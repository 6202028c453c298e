import { valueAt, type Span, type Value } from '../secret.js';
import { characterTest, matchAt } from '../text.js';
import { decodeBase64Text } from '../values/base64.js';

const MIN_LENGTH = 24;
/** `base64` wraps its output at 76, and OpenSSL at 64. */
const MIN_WRAPPED_LINE = 60;
const NEXT_LINE = /(?:\r\n?|\n|\\n)[ \t]{0,200}[A-Za-z\d+/]{2,200}={0,2}(?=[\r\n"'\\<]|$)/y;

const isBase64Code = characterTest('+/_-');

/** Joins the lines of base64 that was wrapped. */
function withNextLines(text: string, first: Value): Value {
  let { value, end } = first;
  for (let width = value.length; width === first.value.length && width >= MIN_WRAPPED_LINE;) {
    const line = matchAt(NEXT_LINE, text, end) ?? '';
    const content = line.replace(/^\\n|\s/g, '');
    value += content;
    end += line.length;
    width = content.length;
  }
  return { start: first.start, end, value };
}

/** The base64 that decodes to text: where it stands, and as its value, that text. */
export function findEncodedTexts(text: string, runs: Span[]): Value[] {
  const texts: Value[] = [];
  let start = 0;
  for (const run of runs) {
    start = Math.max(start, text[run.start - 1] === '\\' ? run.start + 1 : run.start);
    while (start + MIN_LENGTH <= run.end) {
      let end = start;
      while (end < run.end && isBase64Code(text.charCodeAt(end))) end++;
      if (end - start >= MIN_LENGTH && decodeBase64Text(text.slice(start, start + 16))) {
        const encoded = withNextLines(text, valueAt(start, text.slice(start, end)));
        const value = decodeBase64Text(encoded.value);
        if (value !== undefined) texts.push({ ...encoded, value });
        end = encoded.end;
      }
      start = end + 1;
    }
  }
  return texts;
}
