import { storedEntry } from '../../gate/baseline-file.js';
import { showBaseline, updateBaseline, type BaselineListing } from '../../gate/baseline.js';
import { EXIT, UsageError, type ExitCode } from '../../model/errors.js';
import { findRepository } from '../../repo/repository.js';
import { baselineListingText, baselineUpdateText } from '../../report/baseline-text.js';
import { formatOf, reportOptions, type Arguments, type Command } from '../command.js';
import { runOptionsOf, SCOPE_OPTIONS } from '../gate-options.js';
import { print, printJson } from '../output.js';
import { withProgress } from '../progress.js';

function listingJson({ path, entries }: BaselineListing): object {
  return { schema_version: 'gatepost.baseline/v1', path, findings: entries.map(storedEntry) };
}

export async function runUpdate(
  action: 'write' | 'prune',
  dir: string,
  args: Arguments,
): Promise<ExitCode> {
  const update = await withProgress('Scanning', (progress) =>
    updateBaseline(action, dir, { ...runOptionsOf(args), progress }),
  );
  const { accepted, dropped } = update;
  if (formatOf(args) === 'json')
    printJson({ ...listingJson(update), accepted: accepted.length, dropped });
  else print(baselineUpdateText(update));
  return EXIT.clean;
}

export const command: Command = {
  operands: 'write|prune|show',
  maxOperands: 1,
  details: 'Entries outside --checks, --include, --exclude and --provider are kept as they are.',
  options: { ...reportOptions(), ...SCOPE_OPTIONS },
  async run(args) {
    const [action] = args.positionals;
    if (action !== 'write' && action !== 'prune' && action !== 'show') {
      throw new UsageError('baseline needs an action: write, prune or show.');
    }
    const root = (await findRepository(process.cwd()))?.root ?? '.';
    if (action !== 'show') return runUpdate(action, root, args);
    const listing = await showBaseline(root, runOptionsOf(args));
    if (formatOf(args) === 'json') printJson(listingJson(listing));
    else print(baselineListingText(listing));
    return EXIT.clean;
  },
};
