import { HARMLESS, secretOf, valueAt, type Secret } from '../secret.js';
import { textAround } from '../text.js';
import { isPlaceholder } from '../values/placeholder.js';
import { hasLongRandomPart } from '../values/randomness.js';

const BEGIN = /BEGIN[ A-Z\d]{0,24} PRIVATE KEY(?: BLOCK)? ?-{4,5}/g;
const MAX_BLOCK_LENGTH = 64 * 1024;
/** An Ed25519 key, the shortest, has 64. */
const MIN_BODY_LENGTH = 60;
const MIN_LINE_LENGTH = 16;
/** The most quoting and code, spaces aside, that may stand between two lines of a key. */
const MAX_GAP = 40;

/** A header of the block, an escaped line end, or (captured) what may be a line of the body. */
const PIECE =
  /(?:Proc-Type|DEK-Info|Version|Comment): [^\r\n\\]{0,200}|\\+[nrt]|&#\w{2,3};|<br ?\/?>|((?:[A-Za-z\d+/=]|\\\/){1,8192})/g;
const PUTTY = /PuTTY-User-Key-File-\d: /g;
const PUTTY_BODY = /Private-Lines: \d+((?:(?!Private-)[\w+/=\s\\]){40,8192})/;
const JWK_SECRET = /\b[dk]\\?["']?\s{0,9}(?::|=>?)\s{0,9}\\?["']([\w-]{22,2048})/g;

/** A short word is the key's last line, and not code around it, only if nothing else follows. */
function isLastLine(piece: string, rest: string): boolean {
  return /[\w=]/.test(piece) && /^(?:\\+[nr]|(?![(.])\W*(?:\\+[nr]\W*)?$)/.test(rest);
}

/** The base64 in a block, without whatever wraps, quotes, indents or comments out its lines. */
function readBody(block: string): { body: string; length: number } {
  let body = '';
  let length = 0;
  for (const { 0: whole, 1: piece, index } of block.matchAll(PIECE)) {
    if (block.slice(length, index).replace(/\s/g, '').length > MAX_GAP) break;
    const end = index + whole.length;
    if (piece === undefined) {
      if (whole.includes(':')) length = end;
    } else if (
      piece.length >= MIN_LINE_LENGTH ||
      (body && isLastLine(piece, block.slice(end, end + 200)))
    ) {
      body += piece.replaceAll('\\', '');
      length = end;
    }
  }
  return { body, length };
}

function isKeyBody(body: string): boolean {
  return (
    body.length >= MIN_BODY_LENGTH && hasLongRandomPart(body) && !isPlaceholder(body.slice(-400))
  );
}

function* pemKeys(text: string): Generator<Secret> {
  for (const { 0: marker, index } of text.matchAll(BEGIN)) {
    const from = index + marker.length;
    const [block = ''] = text.slice(from, from + MAX_BLOCK_LENGTH).split(/-{4}|\.{3}/, 1);
    const { body, length } = readBody(block);
    const isElided =
      /^(?:\s|\\+n)*[.…]/.test(text.slice(from + length, from + length + 9)) && body.length < 256;
    const key = { start: Math.max(0, index - 5), end: from + length, value: body };
    if (body !== '') yield secretOf(isKeyBody(body) && !isElided ? 'private-key' : HARMLESS, key);
  }
}

function* puttyKeys(text: string): Generator<Secret> {
  const starts = Array.from(text.matchAll(PUTTY), ({ index }) => index);
  for (const [position, start] of starts.entries()) {
    const match = PUTTY_BODY.exec(text.slice(start, starts[position + 1]));
    const value = match?.[1]?.replace(/\\[nr]|[^A-Za-z\d+/=]/g, '') ?? '';
    if (match && hasLongRandomPart(value)) {
      yield secretOf('putty-key', { start, end: start + match.index + match[0].length, value });
    }
  }
}

function* webKeys(text: string): Generator<Secret> {
  for (const { 0: whole, 1: value = '', index } of text.matchAll(JWK_SECRET)) {
    const found = valueAt(index + whole.length - value.length, value);
    const isKey = textAround(text, found, 4000).includes('kty');
    if (isKey && hasLongRandomPart(value) && !isPlaceholder(value)) {
      yield secretOf('json-web-key', found);
    }
  }
}

export function findPrivateKeys(text: string): Secret[] {
  return [
    ...(text.includes('PRIVATE KEY') ? pemKeys(text) : []),
    ...(text.includes('PuTTY-User') ? puttyKeys(text) : []),
    ...(text.includes('kty') ? webKeys(text) : []),
  ];
}
