import { loadRuleDocs } from '../checks/registry.js';
import { exitCodeOf, type GateResult } from '../gate/result.js';
import { unique } from '../model/collections.js';
import type { ExitCode } from '../model/errors.js';
import { gateText } from '../report/gate-text.js';
import { notesOf } from '../report/notes.js';
import { printable } from '../report/printable.js';
import { formatOf, type Arguments } from './command.js';
import { print, printJson, printNotice, stdoutColors } from './output.js';

async function printSarif(result: GateResult): Promise<void> {
  const [{ envelopeOf }, { sarifOf }, docs] = await Promise.all([
    import('../report/envelope.js'),
    import('../report/sarif.js'),
    loadRuleDocs(unique(result.findings.map((finding) => finding.check))),
  ]);
  printJson(sarifOf(envelopeOf(result), notesOf(result), docs));
}

async function printAnnotations(result: GateResult): Promise<void> {
  const lines = (await import('../report/github.js')).githubAnnotations(result);
  if (lines.length > 0) print(lines.join('\n'));
}

/** Prints the report in the format that was asked for, and gives the exit code. */
export async function printResult(result: GateResult, args: Arguments): Promise<ExitCode> {
  for (const warning of result.warnings) printNotice(`gatepost: ${printable(warning)}`);
  switch (formatOf(args)) {
    case 'json':
      printJson((await import('../report/envelope.js')).envelopeOf(result));
      break;
    case 'sarif':
      await printSarif(result);
      break;
    case 'github':
      await printAnnotations(result);
      break;
    default:
      print(
        gateText(result, {
          colors: stdoutColors(),
          verbose: args.flag('verbose'),
          seconds: process.uptime(),
        }),
      );
  }
  return exitCodeOf(result);
}
