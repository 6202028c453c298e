import { createInterface } from 'node:readline';
import { isatty } from 'node:tty';

/** Whether somebody can see a question and answer it. */
export function canAsk(): boolean {
  return isatty(0) && isatty(2);
}

/** Asks on stderr. Anything but yes is no, and so is Ctrl-C or the end of the input. */
export function confirm(question: string): Promise<boolean> {
  const reader = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise((resolve) => {
    reader.on('close', () => resolve(false));
    reader.question(`${question} [y/N] `, (answer) => {
      resolve(/^y(?:es)?$/i.test(answer.trim()));
      reader.close();
    });
  });
}
