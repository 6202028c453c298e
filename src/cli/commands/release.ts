import { isatty } from 'node:tty';
import { EXIT, UsageError } from '../../model/errors.js';
import type { Progress } from '../../model/progress.js';
import { exitCodeOfReport } from '../../readiness/inspection.js';
import {
  recordOf,
  saveRecord,
  type ReleaseFlags,
  type ReleaseRecord,
} from '../../readiness/release-record.js';
import { release, type ReleaseRun } from '../../readiness/release.js';
import { applyRepairs, offersIn } from '../../readiness/repair/apply-repairs.js';
import { releaseMarkdown } from '../../report/release-markdown.js';
import { releaseText } from '../../report/release-text.js';
import { formatOf, type Arguments, type Command } from '../command.js';
import { TerminalPrompter } from '../fix-prompter.js';
import { print, printJson } from '../output.js';
import { withProgress } from '../progress.js';
import { READINESS_OPTIONS, textOptionsOf } from '../readiness-options.js';

const STDIN = 0;

function flagsOf(args: Arguments): ReleaseFlags {
  const fix = args.flag('fix');
  if (fix && !args.flag('yes') && (args.flag('ci') || !isatty(STDIN))) {
    throw new UsageError(
      '--fix asks before each change, and cannot ask here: use a terminal, or pass --yes.',
    );
  }
  return {
    run: !args.flag('no-run'),
    comprehensive: args.flag('comprehensive'),
    fix,
    milestone: args.text('milestone'),
  };
}

async function checkAndFix(args: Arguments, flags: ReleaseFlags): Promise<ReleaseRecord> {
  const options = { ...flags, configPath: args.text('config') };
  const examine = (progress?: Progress): Promise<ReleaseRun> =>
    release(args.positionals[0] ?? '.', { ...options, progress });
  const check = (): Promise<ReleaseRun> =>
    args.flag('ci') ? examine() : withProgress('Checking the release', examine);
  const before = await check();
  if (!flags.fix) return recordOf(before, flags);
  const prompter = new TerminalPrompter();
  const fixes = await applyRepairs(offersIn(before.examined), prompter, args.flag('yes')).finally(
    () => prompter.close(),
  );
  return recordOf(fixes.applied.length > 0 ? await check() : before, flags, { before, fixes });
}

export const command: Command = {
  operands: '[dir]',
  maxOperands: 1,
  details: "It runs the project's build, typecheck, test and lint scripts. It never publishes.",
  options: {
    'no-run': { help: 'Run no script, and use no network' },
    comprehensive: { help: 'Also check API docs, examples, advisories, a clean install and git' },
    fix: { help: 'Offer each automatic fix, then check again' },
    yes: { short: 'y', help: 'With --fix, accept every fix that needs no person' },
    'no-write': { help: 'Write neither the Markdown report nor the saved state' },
    milestone: { value: 'NAME', help: 'Show progress in place of the checks, and exit with 0' },
    ...READINESS_OPTIONS,
  },
  async run(args) {
    const record = await checkAndFix(args, flagsOf(args));
    const { report, delta, fixes, milestone } = record;
    const reportPath = args.flag('no-write')
      ? undefined
      : saveRecord(record, releaseMarkdown(record));
    if (formatOf(args) === 'json') printJson({ ...report, delta, fixes, milestone });
    else print(releaseText(record, reportPath, textOptionsOf(args)));
    return milestone ? EXIT.clean : exitCodeOfReport(report);
  },
};
