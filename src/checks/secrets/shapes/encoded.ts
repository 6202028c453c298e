import { valueAt, type Value } from '../secret.js';
import { matchAt } from '../text.js';
import { decodeBase64Text } from '../values/base64.js';

const RUN = /[\w+/-]{24}[\w+/-]*/g;
/** `base64` wraps its output at 76, and OpenSSL at 64. */
const MIN_WRAPPED_LINE = 60;
const NEXT_LINE = /(?:\r\n?|\n|\\n)[ \t]{0,200}[A-Za-z\d+/]{2,200}={0,2}(?=[\r\n"'\\<]|$)/y;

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
export function findEncodedTexts(text: string): Value[] {
  const texts: Value[] = [];
  const runs = new RegExp(RUN);
  for (let run = runs.exec(text); run; run = runs.exec(text)) {
    const escape = text[run.index - 1] === '\\' ? 1 : 0;
    const first = valueAt(run.index + escape, run[0].slice(escape));
    if (decodeBase64Text(first.value.slice(0, 16)) === undefined) continue;
    const encoded = withNextLines(text, first);
    const value = decodeBase64Text(encoded.value);
    if (value !== undefined) texts.push({ ...encoded, value });
    runs.lastIndex = encoded.end;
  }
  return texts;
}
