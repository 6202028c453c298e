import { count } from '../model/words.js';
import type { MilestoneProgress, ReleaseRecord } from '../readiness/release-record.js';
import type { Fixes, FixRecord } from '../readiness/repair/apply-repairs.js';
import { isProblem, worstFirst, type Evidence, type ReadinessReport } from '../readiness/result.js';
import type { Delta, Item, Totals } from '../readiness/state.js';
import type { SyncResult } from '../readiness/sync.js';
import type { Colors } from './colors.js';
import { printable } from './printable.js';
import { evidenceLines, readinessText, type ReadinessTextOptions } from './readiness-text.js';

/** More would push the verdict out of sight. */
const MAX_ITEMS = 15;

const totalsText = ({ passed, warned, failed }: Totals): string =>
  `${passed} passed, ${warned} warned, ${failed} failed`;

const inPackage = (folder: string): string => (folder === '.' ? '' : ` in ${folder}`);

function itemLines(label: string, items: Item[]): string[] {
  const lines = items
    .slice(0, MAX_ITEMS)
    .map((item) => printable(`  ${label}  ${item.check}${inPackage(item.package)}  ${item.file}`));
  return items.length > MAX_ITEMS
    ? [...lines, `  ${label}  and ${items.length - MAX_ITEMS} more`]
    : lines;
}

function deltaText(delta: Delta, { brief }: ReadinessTextOptions): string {
  const { fixed, new: added, remaining } = delta;
  return [
    `Since the run of ${printable(delta.since)}: ${fixed.length} fixed, ${added.length} new, ${remaining.length} remaining.`,
    ...(brief
      ? []
      : [
          ...itemLines('fixed    ', fixed),
          ...itemLines('new      ', added),
          ...itemLines('remaining', remaining),
        ]),
    `  before: ${totalsText(delta.previous)}`,
    `  now:    ${totalsText(delta.current)}`,
  ].join('\n');
}

export function fixLine({ check, file, value }: FixRecord): string {
  return printable(`${check}  ${file}  ${value}`);
}

function fixesText({ applied, skipped, failed }: Fixes, { checks }: ReadinessReport): string {
  const manual = checks.filter(isProblem).sort(worstFirst);
  return [
    `Fixes: ${applied.length} applied, ${skipped.length} skipped, ${failed.length} failed.`,
    ...failed.map((fix) => `  failed  ${fixLine(fix)}: ${printable(fix.reason ?? '')}`),
    ...(manual.length > 0 ? ['Left to do by hand:'] : []),
    ...manual.map((check) =>
      printable(
        `  ${check.status}  ${check.id}${inPackage(check.package)}: ${check.message} ${check.fix?.text}`,
      ),
    ),
  ].join('\n');
}

function trendText({ lastMilestone, trend }: MilestoneProgress): string {
  if (lastMilestone === null || trend === null) return 'this is the first milestone';
  const change = trend === 0 ? 'no change' : `${trend > 0 ? '+' : ''}${trend} passing`;
  return printable(`${change} since ${lastMilestone.name} (${lastMilestone.timestamp})`);
}

function milestoneText(progress: MilestoneProgress, { colors }: ReadinessTextOptions): string {
  const { name, current, previous, autoFixable, manual } = progress;
  return [
    colors.bold(`Milestone ${printable(name)}`),
    `  Passing now:     ${current.passed} of ${current.total}`,
    `  Passing before:  ${previous ? `${previous.passed} of ${previous.total}` : 'no earlier run'}`,
    `  Auto-fixable:    ${autoFixable}`,
    `  Manual:          ${manual}`,
    `  Trend:           ${trendText(progress)}`,
  ].join('\n');
}

/** `reportPath` is where the Markdown report was written, if it was. */
export function releaseText(
  record: ReleaseRecord,
  reportPath: string | undefined,
  options: ReadinessTextOptions,
): string {
  const { milestone, delta, fixes, report } = record;
  const blocks = [
    // After the fixes, only what is left is of interest.
    milestone
      ? milestoneText(milestone, options)
      : readinessText(record, { ...options, brief: options.brief || fixes !== undefined }),
    delta && !milestone && deltaText(delta, options),
    fixes && fixesText(fixes, report),
    reportPath && options.colors.dim(`The report is in ${reportPath}.`),
  ];
  return blocks.filter(Boolean).join('\n\n');
}

export function syncText({ updated, drift }: SyncResult, colors: Colors): string {
  const line = (mark: string, evidence: Evidence): string =>
    `${mark} ${printable(evidenceLines(evidence).join(' '))}`;
  const written = updated.length > 0 ? `${count(updated.length, 'value')} updated. ` : '';
  const verdict =
    drift.length > 0
      ? `${count(drift.length, 'value differs', 'values differ')} from package.json.`
      : 'Everything agrees with package.json.';
  return [
    ...updated.map((each) => line(colors.green('✓'), each)),
    ...drift.map((each) => line(colors.red('×'), each)),
    written + verdict,
  ].join('\n');
}
