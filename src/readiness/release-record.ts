import fs from 'node:fs';
import { UsageError } from '../model/errors.js';
import { writeAtomically } from '../repo/atomic-write.js';
import type { JsonObject } from '../syntax/packages/json.js';
import { Disk } from './checkout/disk.js';
import { REPORT_NAME, STATE_FOLDER } from './release-context.js';
import type { ReleaseRun } from './release.js';
import { offersIn, type Fixes, type FixRecord } from './repair/apply-repairs.js';
import { isProblem, type ReadinessReport } from './result.js';
import {
  categoriesOf,
  deltaSince,
  fixedItems,
  itemsOf,
  readState,
  STATE_FILE,
  totalsOf,
  type Delta,
  type Item,
  type Milestone,
  type State,
  type Totals,
} from './state.js';

const REPORTS_FOLDER = `${STATE_FOLDER}/reports`;

export interface ReleaseFlags {
  run: boolean;
  comprehensive: boolean;
  fix: boolean;
  milestone?: string;
}

export interface MilestoneProgress {
  name: string;
  current: Totals;
  /** The run before this one. */
  previous: Totals | null;
  autoFixable: number;
  manual: number;
  lastMilestone: Milestone | null;
  /** How many more checks pass than at the last milestone. */
  trend: number | null;
}

/** All that one `release` has found and done. */
export interface ReleaseRecord extends ReleaseRun {
  timestamp: string;
  flags: ReleaseFlags;
  earlier: State | undefined;
  delta: Delta | undefined;
  milestone: MilestoneProgress | undefined;
  fixes: Fixes | undefined;
  /** The items that the fixes have settled. */
  repaired: Item[];
}

function progressOf(
  name: string,
  { checks }: ReadinessReport,
  earlier: State | undefined,
): MilestoneProgress {
  const problems = checks.filter(isProblem);
  const autoFixable = problems.filter(({ fix }) => fix?.auto).length;
  const current = totalsOf(checks);
  const lastMilestone = earlier?.milestones.at(-1) ?? null;
  const trend = lastMilestone && current.passed - lastMilestone.summary.passed;
  return {
    name,
    current,
    previous: earlier?.summary ?? null,
    autoFixable,
    manual: problems.length - autoFixable,
    lastMilestone,
    trend,
  };
}

/** `run` is the last run. With `--fix`, `fixing` has the one before the fixes. */
export function recordOf(
  run: ReleaseRun,
  flags: ReleaseFlags,
  fixing?: { before: ReleaseRun; fixes: Fixes },
): ReleaseRecord {
  const { checks } = run.report;
  const earlier = readState(new Disk(run.root));
  return {
    ...run,
    commands:
      fixing && fixing.before !== run ? [...fixing.before.commands, ...run.commands] : run.commands,
    timestamp: new Date().toISOString(),
    flags,
    earlier,
    delta: earlier && deltaSince(earlier, checks),
    milestone:
      flags.milestone === undefined ? undefined : progressOf(flags.milestone, run.report, earlier),
    fixes: fixing?.fixes,
    repaired: fixing ? fixedItems(itemsOf(fixing.before.report.checks), checks) : [],
  };
}

/** The flags as they were typed. */
export function flagWords({ run, comprehensive, fix, milestone }: ReleaseFlags): string[] {
  const words = [
    !run && '--no-run',
    comprehensive && '--comprehensive',
    fix && '--fix',
    milestone !== undefined && `--milestone ${milestone}`,
  ];
  return words.filter((word) => word !== false);
}

function stateOf({
  timestamp,
  flags,
  report,
  examined,
  earlier,
  fixes,
  repaired,
}: ReleaseRecord): State & JsonObject {
  const summary = totalsOf(report.checks);
  const { applied = [], skipped = [] } = fixes ?? {};
  const isSkipped = ({ check, file }: FixRecord): boolean =>
    skipped.some((fix) => fix.check === check && fix.file === file);
  const pending = offersIn(examined)
    .map(({ record }) => record)
    .filter((record) => !isSkipped(record));
  const reached =
    flags.milestone === undefined ? [] : [{ name: flags.milestone, timestamp, summary }];
  return {
    schemaVersion: 1,
    timestamp,
    flags: flagWords(flags),
    summary,
    categories: categoriesOf(report.checks, repaired),
    fixes: { applied, pending, skipped },
    milestones: [...(earlier?.milestones ?? []), ...reached],
  };
}

/** Writes the report and the state, and returns the report's path from the root. */
export function saveRecord(record: ReleaseRecord, markdown: string): string {
  const disk = new Disk(record.root);
  // A link that came with a clone must not lead these writes out of the project.
  const link = [STATE_FOLDER, REPORTS_FOLDER].find(
    (path) => disk.isFolder(path) && fs.lstatSync(disk.absolute(path)).isSymbolicLink(),
  );
  if (link) throw new UsageError(`${link} is a link: make it a folder, or pass --no-write.`);
  const path = disk.isFolder(REPORTS_FOLDER) ? `${REPORTS_FOLDER}/${REPORT_NAME}` : REPORT_NAME;
  writeAtomically(disk.absolute(path), markdown);
  writeAtomically(disk.absolute(STATE_FILE), `${JSON.stringify(stateOf(record), null, 2)}\n`);
  return path;
}
