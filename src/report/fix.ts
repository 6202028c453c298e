import { FILE_HEADERS_ONLY, formatPatch } from 'diff';
import type { Finding } from '../model/finding.js';
import { count } from '../model/words.js';
import type { Patch } from '../rewrite/fix/patch.js';
import type { PreparedFix } from '../rewrite/fix/prepare-fix.js';
import type { Manual } from '../rewrite/fix/propose.js';
import type { Colors } from './colors.js';
import { printable } from './printable.js';

/** `declined`: the user answered no. */
export type Ending = 'previewed' | 'declined' | 'written';

function diffOf({ path, hunks }: Patch): string {
  // git reads a name with a space up to a tab.
  const header = path.includes(' ') ? ' ' : undefined;
  const names = {
    oldFileName: `a/${path}`,
    newFileName: `b/${path}`,
    oldHeader: header,
    newHeader: header,
  };
  return formatPatch({ ...names, hunks: structuredClone(hunks) }, FILE_HEADERS_ONLY);
}

/** Tabs and the CR of a line end belong to the diff. */
const printableLine = (line: string): string => line.replace(/[^\t\r]+|\r(?!$)/g, printable);

function coloredLine(line: string, colors: Colors): string {
  if (/^(?:---|\+\+\+) "?[ab]\//.test(line)) return colors.bold(line);
  if (line.startsWith('@@')) return colors.cyan(line);
  if (line.startsWith('-')) return colors.red(line);
  return line.startsWith('+') ? colors.green(line) : line;
}

/** The diff of all the repairs, with nothing else. */
export function diffText({ patches }: PreparedFix, colors: Colors): string {
  const lines = patches.map(diffOf).join('').split('\n').slice(0, -1);
  return lines.map((line) => coloredLine(printableLine(line), colors)).join('\n');
}

/** For stderr: what was not read, and which diff cannot be applied as it is printed. */
export function fixWarnings({ patches, skipped }: PreparedFix, isApplied: boolean): string[] {
  const isAltered = ({ isExact, hunks }: Patch): boolean =>
    !isExact || hunks.some(({ lines }) => lines.some((line) => printableLine(line) !== line));
  const altered = (isApplied ? [] : patches.filter(isAltered)).map(({ path }) => ({
    path,
    reason:
      'its diff hides a secret or a character that cannot be shown, so use --write and not git apply',
  }));
  return [...skipped, ...altered].map(({ path, reason }) =>
    printable(`warning: ${path}: ${reason}`),
  );
}

function titleOf({ path, location, ruleId }: Finding): string {
  return printable(`  ${path}:${location.line}  ${ruleId}`);
}

function manualLines({ finding, reason }: Manual, colors: Colors): string[] {
  const notes = [reason && `Left alone, because ${reason}.`, finding.docs].filter(
    (note) => note !== undefined,
  );
  return [
    titleOf(finding),
    ...[finding.message, finding.fix].map((text) => `    ${printable(text)}`),
    ...notes.map((note) => `    ${colors.dim(printable(note))}`),
  ];
}

function closingLine(
  { mode, fixes, manual, patches, outdatesBaseline }: PreparedFix,
  ending: Ending,
): string {
  const left = manual.length > 0 ? ` ${count(manual.length, 'finding')} left to mend by hand.` : '';
  if (mode === 'manual-only-explain') return left.trim() || 'No finding needs mending by hand.';
  if (fixes.length === 0) return `There is nothing to repair mechanically.${left}`;
  const done = `${count(fixes.length, 'finding')} in ${count(patches.length, 'file')}.${left}`;
  if (ending === 'declined') return 'Nothing was written.';
  if (ending === 'previewed') return `This would repair ${done} Nothing was written: add --write.`;
  return `Repaired ${done}${outdatesBaseline ? ' Now run `gatepost baseline prune`.' : ''}`;
}

/** What follows the diff. `git apply` passes over it. */
export function summaryText(prepared: PreparedFix, ending: Ending, colors: Colors): string {
  const repairs = prepared.fixes.map(
    ({ finding, safety }) =>
      titleOf(finding) + (safety === 'unsafe' ? colors.yellow('  changes behaviour') : ''),
  );
  const manual = prepared.manual.flatMap((entry) => manualLines(entry, colors));
  return [
    ...(repairs.length > 0 ? ['', colors.bold('Repairs'), ...repairs, ''] : []),
    ...(manual.length > 0 ? [colors.bold('By hand'), ...manual, ''] : []),
    closingLine(prepared, ending),
  ].join('\n');
}

export function fixJson({ fixes, manual }: PreparedFix, isApplied: boolean): object {
  const placeOf = ({ ruleId, path, location }: Finding): object => ({
    rule_id: ruleId,
    file_path: path,
    location,
  });
  return {
    schema_version: '1.0',
    fixes: fixes.map(({ finding, safety, patches }) => ({
      ...placeOf(finding),
      safety,
      diff: patches.map(diffOf).join(''),
    })),
    manual: manual.map(({ finding, reason = null }) => ({
      ...placeOf(finding),
      fix: finding.fix,
      reason,
    })),
    applied: isApplied,
  };
}
