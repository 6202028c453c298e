import { BUILD } from '../model/build.js';
import { EXIT, GatepostError, messageOf, UsageError, type ExitCode } from '../model/errors.js';
import { maskTokens } from '../model/mask.js';
import { didYouMean } from '../model/spelling.js';
import { printable } from '../report/printable.js';
import { parseArguments } from './arguments.js';
import { COMMANDS } from './command-list.js';
import { print, printNotice } from './output.js';

const isHelpFlag = (word: string): boolean => word === '--help' || word === '-h';

function asksForHelp(argv: string[]): boolean {
  const end = argv.indexOf('--');
  return (end === -1 ? argv : argv.slice(0, end)).some(isHelpFlag);
}

async function dispatch([name = '--help', ...rest]: string[]): Promise<ExitCode> {
  if (name === 'help') return dispatch([...rest.slice(0, 1), '--help']);
  if (name === '--version' || name === '-v') {
    print(BUILD.version);
    return EXIT.clean;
  }
  if (isHelpFlag(name)) {
    print((await import('./help.js')).generalHelp());
    return EXIT.clean;
  }
  const entry = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!entry) {
    const hint = didYouMean(name, Object.keys(COMMANDS)) ?? 'See `gatepost --help`.';
    throw new UsageError(`There is no command "${name}". ${hint}`);
  }
  const { command } = await entry.load();
  if (!asksForHelp(rest)) return command.run(parseArguments(name, command, rest));
  print((await import('./help.js')).commandHelp(name, command));
  return EXIT.clean;
}

function explainFailure(error: unknown): ExitCode {
  if (error instanceof GatepostError) {
    printNotice(`gatepost: ${printable(error.message)}`);
    return error.exitCode;
  }
  const cause = printable(maskTokens(messageOf(error)));
  printNotice(`gatepost: stopped with no verdict (${cause}). GATEPOST_DEBUG=1 shows where.`);
  if (process.env.GATEPOST_DEBUG && error instanceof Error) printNotice(String(error.stack));
  return EXIT.engine;
}

export async function main(argv: string[]): Promise<void> {
  // Should the event loop run dry before there is a verdict, that must not look like a pass.
  process.exitCode = EXIT.engine;
  process.on('uncaughtException', (error) => process.exit(explainFailure(error)));
  process.exitCode = await dispatch(argv).catch(explainFailure);
}
