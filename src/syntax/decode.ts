import { isUtf8 } from 'node:buffer';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'latin1';

export interface DecodedText {
  /** Without its byte-order mark, and with its own line ends. */
  text: string;
  encoding: Encoding;
  hasBom: boolean;
}

const SAMPLE_BYTES = 8000;
const BOMS: [Encoding, Buffer][] = [
  ['utf-8', Buffer.from([0xef, 0xbb, 0xbf])],
  ['utf-16le', Buffer.from([0xff, 0xfe])],
  ['utf-16be', Buffer.from([0xfe, 0xff])],
];

/** Without a mark, UTF-16 shows as zero bytes on one side of each pair. */
function guessUtf16(sample: Buffer): Encoding | undefined {
  let even = 0;
  let odd = 0;
  for (let index = 0; index + 1 < sample.length; index += 2) {
    if (sample[index] === 0) even++;
    if (sample[index + 1] === 0) odd++;
  }
  if (Math.max(even, odd) < sample.length / 10) return undefined;
  if (odd > even * 8) return 'utf-16le';
  return even > odd * 8 ? 'utf-16be' : undefined;
}

function toText(bytes: Buffer, encoding: Encoding): string {
  if (encoding !== 'utf-16be') return bytes.toString(encoding);
  const pairs = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  return pairs.swap16().toString('utf-16le');
}

/** One stray NUL in a source file must not hide it from the search, so this takes a share. */
function looksBinary(sample: string): boolean {
  let controls = 0;
  for (let index = 0; index < sample.length; index++) {
    const code = sample.charCodeAt(index);
    if (code < 9 || (code > 13 && code < 27)) controls++;
  }
  return controls > 2 && controls > sample.length / 50;
}

/**
 * The one place where bytes become text. Undefined means binary. A legacy code page is read as
 * Latin-1, which keeps every byte, every line end and all of ASCII where it was.
 */
export function decodeText(content: Uint8Array): DecodedText | undefined {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  const [marked, bom] = BOMS.find(([, mark]) => mark.equals(bytes.subarray(0, mark.length))) ?? [];
  const body = bytes.subarray(bom?.length ?? 0);
  const sample = body.subarray(0, SAMPLE_BYTES);
  const hasZero = sample.includes(0);
  const known = marked ?? (hasZero ? guessUtf16(sample) : undefined);
  const encoding = known ?? (isUtf8(body) ? 'utf-8' : 'latin1');
  if (hasZero && looksBinary(toText(sample, encoding))) return undefined;
  return { text: toText(body, encoding), encoding, hasBom: marked !== undefined };
}

/** The reverse of `decodeText`, so that an edit keeps a file's encoding and mark. */
export function encodeText({ text, encoding, hasBom }: DecodedText): Buffer {
  const marked = hasBom ? `\ufeff${text}` : text;
  if (encoding === 'utf-16be') return Buffer.from(marked, 'utf-16le').swap16();
  return Buffer.from(marked, encoding);
}
