import { EXIT } from '../../model/errors.js';
import { printable } from '../../report/printable.js';
import { wireMermaid } from '../../report/wire-mermaid.js';
import { wireJson, wireText } from '../../report/wire.js';
import { runWire } from '../../survey/run-wire.js';
import { formatOf, reportOptions, type Command } from '../command.js';
import { print, printJson, printNotice, stdoutColors } from '../output.js';

export const command: Command = {
  operands: '[dir]',
  maxOperands: 1,
  details:
    'The baseline is ignored. --format mermaid draws the tiers and the imports between them.',
  options: reportOptions('mermaid'),
  async run(args) {
    const [dir = '.'] = args.positionals;
    const wiring = await runWire(dir, args.text('config'));
    for (const warning of wiring.warnings) printNotice(`gatepost: ${printable(warning)}`);
    const format = formatOf(args);
    if (format === 'json') printJson(wireJson(wiring));
    else print(format === 'mermaid' ? wireMermaid(wiring) : wireText(wiring, stdoutColors()));
    return wiring.violations.length > 0 ? EXIT.findings : EXIT.clean;
  },
};
