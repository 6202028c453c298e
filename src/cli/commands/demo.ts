import { relativePath } from '../../repo/disk-paths.js';
import { EXIT, UsageError, type ExitCode } from '../../model/errors.js';
import { demoJson, demoMarkdown, demoText, presetsJson, presetsText } from '../../report/demo.js';
import { DEFAULT_PRESET, PRESETS } from '../../survey/demo/presets.js';
import { runDemo, writeSample } from '../../survey/demo/run-demo.js';
import { formatOf, reportOptions, type Arguments, type Command } from '../command.js';
import { print, printJson, stdoutColors } from '../output.js';
import { withProgress } from '../progress.js';

async function runPreset(args: Arguments): Promise<ExitCode> {
  const preset = PRESETS.find(({ name }) => name === args.text('preset')) ?? DEFAULT_PRESET;
  const out = args.text('out') ?? `gatepost-demo-${preset.name}`;
  const demo = await withProgress('Writing the sample', (progress) => {
    return runDemo(preset, out, progress);
  });
  writeSample(out, { 'DEMO.md': demoMarkdown(demo) });
  if (formatOf(args) === 'json') printJson(demoJson(demo, relativePath('.', out) || '.'));
  else print(demoText(demo, out, stdoutColors()));
  return demo.isAsExpected ? EXIT.clean : EXIT.findings;
}

export const command: Command = {
  operands: 'list|run',
  maxOperands: 1,
  details: '`run` writes a sample project, and runs recon, wire and certify on it.',
  options: {
    preset: { value: 'NAME', choices: PRESETS.map(({ name }) => name), help: 'The sample' },
    out: { value: 'DIR', help: 'A new or empty folder (default gatepost-demo-NAME)' },
    ...reportOptions(),
  },

  async run(args) {
    const [action = 'list'] = args.positionals;
    if (action === 'run') return runPreset(args);
    if (action !== 'list') throw new UsageError(`demo cannot "${action}": use list or run.`);
    if (formatOf(args) === 'json') printJson(presetsJson(PRESETS));
    else print(presetsText(PRESETS));
    return EXIT.clean;
  },
};
