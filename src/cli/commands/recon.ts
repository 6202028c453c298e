import { openWorkspace } from '../../gate/workspace.js';
import { EXIT } from '../../model/errors.js';
import { reconJson, reconText } from '../../report/recon.js';
import { reconOf } from '../../survey/recon/recon.js';
import { surveyOf } from '../../survey/survey.js';
import { formatOf, reportOptions, type Command } from '../command.js';
import { print, printJson, stdoutColors } from '../output.js';
import { withProgress } from '../progress.js';

export const command: Command = {
  operands: '[dir]',
  maxOperands: 1,
  details: 'It only reads.',
  options: reportOptions(),

  async run(args) {
    const [dir = '.'] = args.positionals;
    const workspace = await openWorkspace(dir, { configPath: args.text('config') });
    const recon = await withProgress('Reading the sources', async () => {
      return reconOf(await surveyOf(workspace));
    });
    if (formatOf(args) === 'json') printJson(reconJson(recon));
    else print(reconText(recon, stdoutColors()));
    return EXIT.clean;
  },
};
