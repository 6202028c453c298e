import { EXIT, UsageError } from '../../model/errors.js';
import { count } from '../../model/words.js';
import { diffText, fixJson, fixWarnings, summaryText, type Ending } from '../../report/fix.js';
import { FIX_MODES, type FixMode } from '../../rewrite/fix/plan.js';
import { prepareFix, type PreparedFix } from '../../rewrite/fix/prepare-fix.js';
import { formatOf, reportOptions, type Arguments, type Command } from '../command.js';
import { canAsk, confirm } from '../confirm.js';
import { runOptionsOf, SCOPE_OPTIONS } from '../gate-options.js';
import { print, printJson, printNotice, stdoutColors } from '../output.js';
import { withProgress } from '../progress.js';

async function writeIfWanted(prepared: PreparedFix, args: Arguments): Promise<Ending> {
  if (!args.flag('write') || prepared.fixes.length === 0) return 'previewed';
  const unsafe = prepared.fixes.filter(({ safety }) => safety === 'unsafe').length;
  const question = `${count(unsafe, 'repair')} will change behaviour. Write the files?`;
  if (unsafe > 0 && !args.flag('accept-unsafe') && !(await confirm(question))) return 'declined';
  await prepared.write();
  return 'written';
}

export const command: Command = {
  operands: '[dir]',
  maxOperands: 1,
  details: 'Without --write, it prints a diff and changes nothing.',
  options: {
    write: { help: 'Change the files, once a new scan shows the findings gone' },
    mode: { value: 'MODE', choices: FIX_MODES, help: 'Which repairs to make (default: safe)' },
    only: { value: 'RULE', list: true, help: 'Only these rules: an id, a kind or a glob' },
    'accept-unsafe': { help: 'With --mode all, do not ask before changing behaviour' },
    ...reportOptions(),
    ...Object.fromEntries(Object.entries(SCOPE_OPTIONS).filter(([name]) => name !== 'checks')),
  },

  async run(args) {
    const [dir = '.'] = args.positionals;
    const mode = (args.text('mode') ?? 'safe') as FixMode;
    if (mode === 'all' && !args.flag('accept-unsafe') && !canAsk()) {
      throw new UsageError(
        '--mode all changes behaviour, and there is no terminal to ask on: add --accept-unsafe.',
      );
    }
    const options = { ...runOptionsOf(args), excerpts: undefined, mode, only: args.list('only') };
    const prepared = await withProgress('Working out the repairs', () => prepareFix(dir, options));
    const isJson = formatOf(args) === 'json';
    if (!isJson && prepared.patches.length > 0) print(diffText(prepared, stdoutColors()));

    const ending = await writeIfWanted(prepared, args);
    const isApplied = ending === 'written';
    for (const warning of fixWarnings(prepared, isApplied)) printNotice(warning);
    if (isJson) printJson(fixJson(prepared, isApplied));
    else print(summaryText(prepared, ending, stdoutColors()));
    return EXIT.clean;
  },
};
