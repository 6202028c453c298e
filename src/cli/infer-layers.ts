import path from 'node:path';
import type { Workspace } from '../gate/workspace.js';
import { inferredLayersJson, inferredLayersText } from '../report/inferred-layers.js';
import { inferLayers } from '../survey/infer/infer-layers.js';
import { writeLayers } from '../survey/infer/write-layers.js';
import { surveyOf } from '../survey/survey.js';
import { formatOf, type Arguments } from './command.js';
import { print, printJson, stdoutColors } from './output.js';
import { withProgress } from './progress.js';

/** `recon --infer-layers`. Its paths start at the config's folder, as the globs must. */
export async function printInferredLayers(workspace: Workspace, args: Arguments): Promise<void> {
  const inferred = await withProgress('Reading the imports', async () =>
    inferLayers(await surveyOf(workspace)),
  );
  const writes = args.flag('write') && inferred.layers.length > 0;
  const written = writes ? path.basename(await writeLayers(workspace, inferred.layers)) : undefined;
  if (formatOf(args) === 'json') printJson(inferredLayersJson(inferred, written));
  else print(inferredLayersText(inferred, stdoutColors(), written));
}
