import { openWorkspace } from '../../gate/workspace.js';
import { EXIT, UsageError } from '../../model/errors.js';
import { certifyJson, certifyText } from '../../report/certify.js';
import { certify } from '../../survey/certify/certify.js';
import { DEFAULT_TIMEOUT_SECONDS, Runner } from '../../survey/certify/runner.js';
import { runWire } from '../../survey/run-wire.js';
import { surveyOf } from '../../survey/survey.js';
import { formatOf, reportOptions, type Arguments, type Command } from '../command.js';
import { print, printJson, stdoutColors } from '../output.js';
import { withProgress } from '../progress.js';

const SECONDS_IN_A_DAY = 86_400;

function numberWithin(args: Arguments, name: string, min: number, max: number): number | undefined {
  const value = args.number(name);
  if (value === undefined || (value >= min && value <= max)) return value;
  throw new UsageError(`--${name} cannot be ${value}: give a number from ${min} to ${max}.`);
}

export const command: Command = {
  operands: '[dir]',
  maxOperands: 1,
  details: "It runs the project's code: it loads the entry, and runs npm test and pytest.",
  options: {
    'no-run': { help: 'Run none of its code, and earn no points for that' },
    'fail-under': { value: 'SCORE', help: 'Exit 1 only below this score' },
    timeout: { value: 'SECONDS', help: `For each run (default ${DEFAULT_TIMEOUT_SECONDS})` },
    ...reportOptions(),
  },

  async run(args) {
    const [dir = '.'] = args.positionals;
    const floor = numberWithin(args, 'fail-under', 0, 100);
    const timeout = numberWithin(args, 'timeout', 0.1, SECONDS_IN_A_DAY) ?? DEFAULT_TIMEOUT_SECONDS;
    const workspace = await openWorkspace(dir, { configPath: args.text('config') });
    const runner = args.flag('no-run') ? undefined : new Runner(workspace.dir, timeout);
    const certificate = await withProgress('Reading the sources', async (progress) => {
      const wiring = await runWire(dir, args.text('config'));
      return certify(await surveyOf(workspace), wiring, runner, progress);
    });
    if (formatOf(args) === 'json') printJson(certifyJson(certificate));
    else print(certifyText(certificate, stdoutColors()));
    const isEnough = floor === undefined ? certificate.isPass : certificate.score >= floor;
    return isEnough ? EXIT.clean : EXIT.findings;
  },
};
