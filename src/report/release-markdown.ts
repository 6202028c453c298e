import { groupBy } from '../model/collections.js';
import { nameOf } from '../model/paths.js';
import { flagWords, type ReleaseRecord } from '../readiness/release-record.js';
import {
  groupOf,
  isProblem,
  STATUSES,
  summarize,
  worstFirst,
  type CheckResult,
} from '../readiness/result.js';
import { totalsOf } from '../readiness/state.js';
import { printable } from './printable.js';
import { evidenceLines } from './readiness-text.js';

const MAX_EVIDENCE = 20;

/** Text from the repository, as words that make no link, tag, table cell or heading. */
function plain(text: string): string {
  return printable(text).replace(/[\\`*[\]<>|~&!]|(?<![a-z\d])_|_(?![a-z\d])/gi, '\\$&');
}

function section(title: string, lines: string[]): string {
  return `## ${title}\n\n${lines.length > 0 ? lines.join('\n') : 'None.'}`;
}

function countsTable(checks: CheckResult[]): string[] {
  const row = (cells: (string | number)[]): string => `| ${cells.join(' | ')} |`;
  const countsRow = (name: string, some: CheckResult[]): string =>
    row([name, ...STATUSES.map((status) => summarize(some)[status])]);
  return [
    row(['Group', ...STATUSES]),
    row(['---', ...STATUSES.map(() => '---:')]),
    ...[...groupBy(checks, ({ id }) => groupOf(id))].map(([group, ofGroup]) =>
      countsRow(group, ofGroup),
    ),
    countsRow('**Total**', checks),
  ];
}

function checkLine({ id, status, message }: CheckResult): string {
  const isDone = status === 'pass' || status === 'info';
  return `- [${isDone ? 'x' : ' '}] ${plain(id)} (${status}): ${plain(message)}`;
}

function checklist(checks: CheckResult[]): string[] {
  return [...groupBy(checks, ({ id }) => groupOf(id))].flatMap(([group, ofGroup], index) => [
    `${index > 0 ? '\n' : ''}### ${group}\n`,
    ...ofGroup.map(checkLine),
  ]);
}

function remainingLines({
  id,
  status,
  message,
  package: folder,
  evidence,
  fix,
}: CheckResult): string[] {
  const hidden = evidence.length - MAX_EVIDENCE;
  const places = evidence.slice(0, MAX_EVIDENCE).flatMap((item) => {
    const [heading = '', ...output] = evidenceLines(item);
    const block = output.map((line) => `        ${printable(line.slice('│ '.length))}`);
    return [`  - ${plain(heading)}`, ...(block.length > 0 ? ['', ...block, ''] : [])];
  });
  return [
    `- **${status}** ${plain(id)} in ${plain(folder)}: ${plain(message)}`,
    ...places,
    ...(hidden > 0 ? [`  - and ${hidden} more`] : []),
    `  - Fix${fix?.auto ? ' (automatic)' : ''}: ${plain(fix?.text ?? '')}`,
  ];
}

export function releaseMarkdown(record: ReleaseRecord): string {
  const { report, names, timestamp, flags, commands, fixes } = record;
  const isMaintenance = ({ id }: CheckResult): boolean => groupOf(id) === 'maintenance';
  const byPackage = groupBy(
    report.checks.filter((check) => !isMaintenance(check)),
    (check) => check.package,
  );
  const facts = [
    `- Date: ${timestamp}`,
    `- Project: ${plain(names.get('.') ?? nameOf(record.root.replaceAll('\\', '/')))}`,
    `- Flags: ${plain(flagWords(flags).join(' ')) || 'none'}`,
    `- Result: **${totalsOf(report.checks).result}** (${report.verdict})`,
  ];
  const sections = [
    `# Release readiness report\n\n${facts.join('\n')}`,
    section('Summary', countsTable(report.checks)),
    ...[...names].map(([folder, name]) =>
      section(
        plain(`${name ?? 'Unnamed package'} (${folder})`),
        checklist(byPackage.get(folder) ?? []),
      ),
    ),
    section('Maintenance', report.checks.filter(isMaintenance).map(checkLine)),
    section(
      'Commands run',
      commands.map(
        ({ command, folder, succeeded }) =>
          `- ${plain(command)} in ${plain(folder || '.')}: ${succeeded ? 'succeeded' : 'failed'}`,
      ),
    ),
    section(
      'Fixes applied',
      (fixes?.applied ?? []).map(
        ({ check, file, value }) => `- ${plain(`${check}, ${file}: ${value}`)}`,
      ),
    ),
    section(
      'Remaining items',
      report.checks.filter(isProblem).sort(worstFirst).flatMap(remainingLines),
    ),
  ];
  return `${sections.join('\n\n')}\n`;
}
