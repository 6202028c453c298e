import { openWorkspace } from '../../gate/workspace.js';
import { EXIT, UsageError } from '../../model/errors.js';
import { reconJson, reconText } from '../../report/recon.js';
import { reconOf } from '../../survey/recon/recon.js';
import { surveyOf } from '../../survey/survey.js';
import { formatOf, reportOptions, type Command } from '../command.js';
import { print, printJson, stdoutColors } from '../output.js';
import { withProgress } from '../progress.js';

export const command: Command = {
  operands: '[dir]',
  maxOperands: 1,
  details: 'It only reads, unless --write is given.',
  options: {
    ...reportOptions(),
    'infer-layers': { help: 'Propose tiers.layers from the imports between your folders' },
    write: { help: 'With --infer-layers: add the layers to the config' },
  },

  async run(args) {
    const [dir = '.'] = args.positionals;
    if (args.flag('write') && !args.flag('infer-layers')) {
      throw new UsageError('--write has nothing to write: add --infer-layers.');
    }
    const workspace = await openWorkspace(dir, { configPath: args.text('config') });
    if (args.flag('infer-layers')) {
      await (await import('../infer-layers.js')).printInferredLayers(workspace, args);
      return EXIT.clean;
    }
    const recon = await withProgress('Reading the sources', async () => {
      return reconOf(await surveyOf(workspace));
    });
    if (formatOf(args) === 'json') printJson(reconJson(recon));
    else print(reconText(recon, stdoutColors()));
    return EXIT.clean;
  },
};
