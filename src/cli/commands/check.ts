import { readStaged } from '../../repo/staged.js';
import type { Command } from '../command.js';
import { FINDING_OPTIONS, runOptionsOf } from '../gate-options.js';
import { withProgress } from '../progress.js';

export const command: Command = {
  operands: '[files…]',
  maxOperands: Infinity,
  details:
    'Only new findings block. A named file that is not staged is judged against the baseline alone.',
  options: FINDING_OPTIONS,
  async run(args) {
    const cwd = process.cwd();
    const options = { ...runOptionsOf(args), cwd, files: args.positionals };
    // git works while the rest of the program loads.
    const [staged, { runCheck }, { printResult }] = await Promise.all([
      readStaged(cwd),
      import('../../gate/check.js'),
      import('../print-result.js'),
    ]);
    const result = await withProgress('Checking the staged changes', (progress) =>
      runCheck(staged, { ...options, progress }),
    );
    return printResult(result, args);
  },
};
