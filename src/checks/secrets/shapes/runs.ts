import type { Span } from '../secret.js';
import { characterTest } from '../text.js';

/** The shortest credential with a prefix is this long. */
const MIN_RUN = 16;

const isRunCode = characterTest('_-+/=.~:$%@');

/**
 * The long stretches without a space, a quote or a bracket: the only places where a token can be.
 * It probes from the far end of each window, and so skips most of an ordinary text.
 */
export function tokenRuns(text: string): Span[] {
  const runs: Span[] = [];
  let start = 0;
  while (start + MIN_RUN <= text.length) {
    let probe = start + MIN_RUN - 1;
    while (probe >= start && isRunCode(text.charCodeAt(probe))) probe--;
    if (probe < start) {
      probe = start + MIN_RUN;
      while (probe < text.length && isRunCode(text.charCodeAt(probe))) probe++;
      runs.push({ start, end: probe });
    }
    start = probe + 1;
  }
  return runs;
}
