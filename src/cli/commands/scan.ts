import { runScan } from '../../gate/scan.js';
import { UsageError } from '../../model/errors.js';
import { formatOf, type Command } from '../command.js';
import { FINDING_OPTIONS, runOptionsOf } from '../gate-options.js';
import { printResult } from '../print-result.js';
import { withProgress } from '../progress.js';

export const command: Command = {
  operands: '[dir]',
  maxOperands: 1,
  details: 'It reads the tracked and the unignored files, and needs no git repository.',
  options: {
    ...FINDING_OPTIONS,
    'diff-only': { help: 'Only what is new since the merge base' },
    'diff-base': {
      value: 'REF',
      help: "The branch to compare with (default: the pull request's base, or the remote's default)",
    },
    history: { help: 'Search every commit for secrets' },
    baseline: { value: 'ACTION', choices: ['write'], help: 'As `gatepost baseline`' },
    fix: { help: 'Not here: see `gatepost fix`' },
  },
  async run(args) {
    const [dir = '.'] = args.positionals;
    const scope = {
      diffOnly: args.flag('diff-only'),
      diffBase: args.text('diff-base'),
      history: args.flag('history'),
    };
    if (args.flag('fix')) throw new UsageError('scan changes no source file: use `gatepost fix`.');
    if (args.flag('baseline')) {
      if (Object.values(scope).some(Boolean)) {
        throw new UsageError(
          'A baseline is written from the whole work tree: leave out --diff-only and --history.',
        );
      }
      return (await import('./baseline.js')).runUpdate('write', dir, args);
    }
    // GitHub looks for the files of a report from the top of the repository.
    const pathsFromTop =
      process.env.GITHUB_ACTIONS === 'true' && ['sarif', 'github'].includes(formatOf(args) ?? '');
    const result = await withProgress('Scanning', (progress) =>
      runScan(dir, { ...runOptionsOf(args), ...scope, pathsFromTop, progress }),
    );
    return printResult(result, args);
  },
};
