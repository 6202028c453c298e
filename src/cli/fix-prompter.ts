import { createInterface } from 'node:readline';
import { once } from '../model/collections.js';
import type { Answer, FixRecord, Prompter } from '../readiness/repair/apply-repairs.js';
import { printable } from '../report/printable.js';
import { fixLine } from '../report/release-text.js';
import { printNotice } from './output.js';

const ANSWERS: [RegExp, Answer][] = [
  [/^y(?:es)?$/i, 'yes'],
  [/^no?$/i, 'no'],
  [/^a(?:ll)?$/i, 'all'],
];

/** Asks on stderr, so that stdout holds only the report. After Ctrl-D or Ctrl-C, every answer is no. */
export class TerminalPrompter implements Prompter {
  private hasEnded = false;
  private isOpen = false;
  private readonly session = once(() => {
    const terminal = createInterface({ input: process.stdin, output: process.stderr });
    terminal.once('close', () => (this.hasEnded = true));
    this.isOpen = true;
    return { terminal, lines: terminal[Symbol.asyncIterator]() };
  });

  show(position: string, fix: FixRecord): void {
    printNotice(
      `${position} ${fixLine(fix)}${fix.reason ? ` (needs a person: ${fix.reason})` : ''}`,
    );
  }

  async confirm(position: string, fix: FixRecord): Promise<Answer> {
    this.show(position, fix);
    for (;;) {
      const typed = await this.read('Apply it? y(es), n(o) or a(ll that remain):');
      const answer = typed === undefined ? 'no' : ANSWERS.find(([word]) => word.test(typed))?.[1];
      if (answer) return answer;
    }
  }

  async ask(question: string): Promise<string> {
    return (await this.read(printable(question))) ?? '';
  }

  close(): void {
    if (this.isOpen) this.session().terminal.close();
  }

  private async read(prompt: string): Promise<string | undefined> {
    const { terminal, lines } = this.session();
    if (!this.hasEnded) {
      terminal.setPrompt(`      ${prompt} `);
      terminal.prompt();
    }
    const next = await lines.next();
    return next.done ? undefined : next.value.trim();
  }
}
