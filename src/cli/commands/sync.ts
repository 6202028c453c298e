import { EXIT } from '../../model/errors.js';
import { sync } from '../../readiness/sync.js';
import { syncText } from '../../report/release-text.js';
import { formatOf, reportOptions, type Command } from '../command.js';
import { print, printJson, stdoutColors } from '../output.js';

export const command: Command = {
  operands: '[dir]',
  maxOperands: 1,
  details: 'It keeps the formatting of each file, and passes over targets that do not exist.',
  options: {
    check: { help: 'Write nothing; list what differs, and exit with 1 if anything does' },
    ...reportOptions(),
  },
  async run(args) {
    const result = await sync(args.positionals[0] ?? '.', {
      check: args.flag('check'),
      configPath: args.text('config'),
    });
    if (formatOf(args) === 'json') printJson(result);
    else print(syncText(result, stdoutColors()));
    return result.drift.length > 0 ? EXIT.findings : EXIT.clean;
  },
};
