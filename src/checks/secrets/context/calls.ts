import type { FileTraits } from '../file-traits.js';
import { matchAt, textBefore } from '../text.js';
import type { Candidate } from './judge.js';
import { readString } from './literals.js';
import { roleOfArgument, SINK_KEYWORD } from './sinks.js';

const MAX_ARGUMENTS = 3;
/** `auth=(user, password)` counts as a call. */
const CALL = new RegExp(String.raw`(?:${SINK_KEYWORD.source})[\w.:]{0,30}(?: ?= ?)?\(`, 'gi');
const CALLEE = /[\w.:]*$/;
const LEAD = /\s{0,200}(?:[\w.[\]]{0,40}(?:Bytes|byte|from|encode)\()?/y;
const PIECE = /"[^"\n]{0,300}"|'[^'\n]{0,300}'|[^"'()[\]{},]{1,300}|[()[\]{},]/y;

/** Where each of the first arguments begins. */
function argumentStarts(text: string, from: number): number[] {
  const starts = [from];
  let depth = 0;
  let offset = from;
  for (let count = 0; count < 40 && depth >= 0 && starts.length < MAX_ARGUMENTS; count++) {
    const piece = matchAt(PIECE, text, offset);
    if (piece === undefined) break;
    offset += piece.length;
    if ('([{'.includes(piece)) depth++;
    else if (')]}'.includes(piece)) depth--;
    else if (piece === ',' && depth === 0) starts.push(offset);
  }
  return starts;
}

/** The literals that code in any language passes to a function that takes a secret. */
export function* passedToSinks(text: string, traits: FileTraits): Generator<Candidate> {
  for (const { 0: call, index } of text.matchAll(CALL)) {
    const name =
      (CALLEE.exec(textBefore(text, index, 40))?.[0] ?? '') + call.replace(/[ =(]+$/, '');
    const roles = Array.from({ length: MAX_ARGUMENTS }, (_, position) =>
      roleOfArgument(name, position),
    );
    if (!roles.some(Boolean)) continue;
    for (const [position, start] of argumentStarts(text, index + call.length).entries()) {
      const role = roles[position];
      const value =
        role && readString(text, start + (matchAt(LEAD, text, start) ?? '').length, traits);
      if (value) yield { ...value, name, role };
    }
  }
}
