import MagicString from 'magic-string';
import { decodeText, encodeText } from '../syntax/decode.js';

/** Replaces a range of a file's decoded text. An empty range inserts. */
export interface TextEdit {
  start: number;
  end: number;
  text: string;
}

/** The edits may come in any order, and must not overlap. */
export function editText(text: string, edits: readonly TextEdit[]): string {
  const edited = new MagicString(text);
  for (const edit of edits) {
    if (edit.start === edit.end) edited.appendLeft(edit.start, edit.text);
    else edited.update(edit.start, edit.end, edit.text);
  }
  return edited.toString();
}

/** Keeps the encoding and the byte-order mark. Undefined if some other byte would not survive. */
export function editBytes(bytes: Uint8Array, edits: readonly TextEdit[]): Buffer | undefined {
  const decoded = decodeText(bytes);
  if (!decoded || !encodeText(decoded).equals(bytes)) return undefined;
  return encodeText({ ...decoded, text: editText(decoded.text, edits) });
}
