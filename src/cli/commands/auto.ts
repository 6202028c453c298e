import { findSite } from '../../gate/workspace.js';
import { EXIT } from '../../model/errors.js';
import { autoJson, autoText } from '../../report/auto.js';
import { runAuto } from '../../rewrite/auto/run-auto.js';
import { formatOf, reportOptions, type Command } from '../command.js';
import { print, printJson, stdoutColors } from '../output.js';
import { withProgress } from '../progress.js';

export const command: Command = {
  operands: '[dir]',
  maxOperands: 1,
  details: 'Without --apply or --out, it prints the plan and writes nothing.',
  options: {
    apply: { help: 'Make the changes. The work tree must be clean' },
    out: { value: 'DIR', help: 'Make the changes in a copy, in this new or empty folder' },
    ...reportOptions(),
  },

  async run(args) {
    const [dir = '.'] = args.positionals;
    const site = await findSite(dir, { configPath: args.text('config') });
    const options = { apply: args.flag('apply'), out: args.text('out') };
    const result = await withProgress('Planning the moves', () => runAuto(site, options));
    if (formatOf(args) === 'json') printJson(autoJson(result));
    else print(autoText(result, options.out, stdoutColors()));
    return EXIT.clean;
  },
};
