import type { Progress } from '../model/progress.js';
import { printable } from '../report/printable.js';
import { showsProgress } from './output.js';
import type { Spinner } from './spinner.js';

/** Most runs end sooner, and never load listr2. */
const SHOW_AFTER_MS = 400;

/**
 * Runs `work` under a spinner on stderr, if that is a terminal and the work takes a while. The
 * spinner is gone when this returns, so it never mixes with the report.
 */
export async function withProgress<T>(
  title: string,
  work: (progress: Progress) => Promise<T>,
): Promise<T> {
  let status = title;
  let spinner: Promise<Spinner> | undefined;
  const timer = setTimeout(() => {
    if (!showsProgress()) return;
    spinner = import('./spinner.js').then(({ startSpinner }) =>
      startSpinner(() => printable(status)),
    );
  }, SHOW_AFTER_MS);
  try {
    return await work((text) => (status = text));
  } finally {
    clearTimeout(timer);
    await (await spinner)?.stop();
  }
}
