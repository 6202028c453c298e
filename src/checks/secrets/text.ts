import type { Span } from './secret.js';

export function textBefore(text: string, offset: number, reach: number): string {
  return text.slice(Math.max(0, offset - reach), offset);
}

export function textAround(text: string, { start, end }: Span, reach: number): string {
  return text.slice(Math.max(0, start - reach), end + reach);
}

/** What precedes an offset on its own line. */
export function lineBefore(text: string, offset: number, reach: number): string {
  const before = textBefore(text, offset, reach);
  return before.slice(Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1);
}

/** What a sticky pattern matches at an offset. */
export function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/** A test of character codes, for loops in which a regular expression would be too slow. */
export function characterTest(extra: string): (code: number) => boolean {
  const table = new Uint8Array(128).fill(1, 48, 58).fill(1, 65, 91).fill(1, 97, 123);
  for (const character of extra) table[character.charCodeAt(0)] = 1;
  return (code) => code < 128 && table[code] === 1;
}
