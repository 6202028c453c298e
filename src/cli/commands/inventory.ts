import { runScan } from '../../gate/scan.js';
import { EXIT } from '../../model/errors.js';
import { envelopeOf } from '../../report/envelope.js';
import { inventoryText } from '../../report/inventory.js';
import { printable } from '../../report/printable.js';
import { formatOf, reportOptions, type Command } from '../command.js';
import { SCOPE_OPTIONS, runOptionsOf } from '../gate-options.js';
import { print, printJson, printNotice, stdoutColors } from '../output.js';
import { withProgress } from '../progress.js';

const SCOPE = Object.entries(SCOPE_OPTIONS).filter(([name]) => name !== 'checks');

export const command: Command = {
  operands: '[dir]',
  maxOperands: 1,
  details: 'It reports no findings, and exits with 0 whatever the states are.',
  options: { ...reportOptions(), ...Object.fromEntries(SCOPE) },
  async run(args) {
    const [dir = '.'] = args.positionals;
    const result = await withProgress('Looking for webhook handlers', (progress) =>
      runScan(dir, { ...runOptionsOf(args), checks: ['webhooks'], progress }),
    );
    for (const warning of result.warnings) printNotice(`gatepost: ${printable(warning)}`);
    if (formatOf(args) === 'json') {
      printJson(envelopeOf({ ...result, findings: [], stale: [] }));
      return EXIT.clean;
    }
    for (const { path, reason } of result.skipped)
      printNotice(printable(`gatepost: skipped ${path}: ${reason}`));
    print(inventoryText(result.handlers, stdoutColors()));
    return EXIT.clean;
  },
};
