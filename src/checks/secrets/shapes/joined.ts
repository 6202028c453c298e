import { readString } from '../context/literals.js';
import type { FileTraits } from '../file-traits.js';
import { valueAt, type Secret, type Span, type Value } from '../secret.js';
import { textBefore } from '../text.js';

const SEAM = /["'`]\s{0,200}(?:\+|\.\.?|&)\s{0,200}["'`]/g;
const SEAM_OR_GAP = /["'`]\s{0,200}(?:(?:\+|\.\.?|&|\\)\s{0,200})?["'`]/g;
const ESCAPED_SLASHES = /(?<=")[^\s"\\]{0,512}(?:\\\/[^\s"\\]{0,512}){1,32}(?=")/g;
/** Some rules look at what comes before a token. */
const CONTEXT = 80;
const MIN_LENGTH = 16;

function* joinedLiterals(text: string, traits: FileTraits): Generator<Value> {
  const seams = new RegExp(traits.kind === 'code' ? SEAM_OR_GAP : SEAM);
  for (let seam = seams.exec(text); seam; seam = seams.exec(text)) {
    const before = textBefore(text, seam.index, 1024);
    const opening = before.lastIndexOf(text.charAt(seam.index));
    const joined = opening >= 0 && readString(text, seam.index - before.length + opening, traits);
    if (!joined || !joined.parts) continue;
    seams.lastIndex = Math.max(seams.lastIndex, joined.end + 1);
    if (joined.value.length >= MIN_LENGTH) yield joined;
  }
}

/** PHP writes JSON with `\/` for each slash. Such a string is its pieces between the backslashes. */
function* withEscapedSlashes(text: string): Generator<Value> {
  if (!text.includes('\\/')) return;
  for (const { 0: whole, index } of text.matchAll(ESCAPED_SLASHES)) {
    const parts = Array.from(whole.matchAll(/[^\\]+/g), (piece) =>
      valueAt(index + piece.index, piece[0]),
    );
    yield { start: index, end: index + whole.length, value: whole.replaceAll('\\', ''), parts };
  }
}

/** Where a stretch of the joined value is written. */
function piecesOf(parts: Span[], from: number, to: number): Span[] {
  const pieces: Span[] = [];
  let position = 0;
  for (const { start, end } of parts) {
    const piece = {
      start: start + Math.max(0, from - position),
      end: Math.min(end, start + to - position),
    };
    if (piece.start < piece.end) pieces.push(piece);
    position += end - start;
  }
  return pieces;
}

/** The secrets that `search` finds across the seams of `"a" + "b"`, in any language. */
export function* findJoined(
  text: string,
  traits: FileTraits,
  search: (text: string) => Secret[],
): Generator<Secret> {
  const strings = [...joinedLiterals(text, traits), ...withEscapedSlashes(text)];
  for (const { start, value, parts = [] } of strings) {
    const context = textBefore(text, start, CONTEXT);
    for (const secret of search(context + value)) {
      const pieces = piecesOf(parts, secret.start - context.length, secret.end - context.length);
      const [first, last] = [pieces[0], pieces.at(-1)];
      if (first && last && first !== last) {
        yield { ...secret, start: first.start, end: last.end, parts: pieces };
      }
    }
  }
}
