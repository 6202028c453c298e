import { exitCodeOfReport } from '../../readiness/inspection.js';
import { preflight } from '../../readiness/preflight.js';
import { readinessText } from '../../report/readiness-text.js';
import { formatOf, type Command } from '../command.js';
import { print, printJson } from '../output.js';
import { READINESS_OPTIONS, textOptionsOf } from '../readiness-options.js';

export const command: Command = {
  operands: '[dir]',
  maxOperands: 1,
  details: 'It is offline, runs nothing and writes nothing.',
  options: {
    workspaces: { help: 'Check the members of a workspace too' },
    ...READINESS_OPTIONS,
  },
  async run(args) {
    const result = await preflight(args.positionals[0] ?? '.', {
      workspaces: args.flag('workspaces') || undefined,
      configPath: args.text('config'),
    });
    if ((formatOf(args) ?? result.format) === 'json') printJson(result.report);
    else print(readinessText(result, textOptionsOf(args)));
    return exitCodeOfReport(result.report);
  },
};
