import { groupBy } from '../model/collections.js';
import { count } from '../model/words.js';
import type { Inspection } from '../readiness/inspection.js';
import type { PushReadiness } from '../readiness/push-gate.js';
import {
  groupOf,
  isProblem,
  STATUSES,
  type CheckResult,
  type Evidence,
  type ReadinessReport,
  type Status,
  type Summary,
} from '../readiness/result.js';
import type { Colors } from './colors.js';
import { printable } from './printable.js';

export interface ReadinessTextOptions {
  colors: Colors;
  /** Show only warns, fails and totals. */
  brief: boolean;
}

/** The JSON report has all of it. */
const MAX_EVIDENCE = 10;
const ID_WIDTH = 26;

function badge(status: Status, colors: Colors): string {
  return {
    fail: colors.red(colors.bold('× fail')),
    warn: colors.yellow('! warn'),
    info: colors.cyan('i info'),
    pass: colors.green('✓ pass'),
    skip: colors.dim('- skip'),
  }[status];
}

/** Where the evidence lies, and what it is. Output of a script takes several lines. */
export function evidenceLines({ file, line, field, command, detail }: Evidence): string[] {
  const [first, ...more] = (detail ?? '').split('\n');
  const place = line === undefined ? file : `${file}:${line}`;
  const heading = [place, field, command && `$ ${command}`].filter(Boolean).join('  ');
  if (more.length === 0) return [[heading, first].filter(Boolean).join('  ')];
  return [heading, ...[first, ...more].map((text) => `│ ${text?.replaceAll('\t', '  ')}`)];
}

function detailLines({ evidence, fix }: CheckResult, colors: Colors): string[] {
  const hidden = evidence.length - MAX_EVIDENCE;
  const lines = evidence.slice(0, MAX_EVIDENCE).flatMap(evidenceLines).map(printable);
  if (hidden > 0) lines.push(colors.dim(`and ${hidden} more, which --json lists`));
  if (fix) {
    const offer = fix.auto ? colors.dim(' (release --fix can do this)') : '';
    lines.push(`${colors.cyan('fix ›')} ${printable(fix.text)}${offer}`);
  }
  return lines;
}

function checkLines(check: CheckResult, colors: Colors): string[] {
  const text = printable(`${check.id.padEnd(ID_WIDTH)}  ${check.message}`);
  const heading = `${badge(check.status, colors)}  ${check.status === 'skip' ? colors.dim(text) : text}`;
  return [heading, ...detailLines(check, colors).map((line) => `          ${line}`)];
}

/** Neighbours that are skipped for one reason take one line. */
function withSkipsJoined(checks: CheckResult[]): CheckResult[] {
  const runs: CheckResult[][] = [];
  for (const check of checks) {
    const last = runs.at(-1)?.at(-1);
    const isRepeat =
      last?.status === 'skip' &&
      !last.unavailable &&
      last.message === check.message &&
      groupOf(last.id) === groupOf(check.id);
    if (isRepeat) runs.at(-1)?.push(check);
    else runs.push([check]);
  }
  return runs.flatMap((run) => {
    const [first] = run;
    return first && run.length > 2
      ? [{ ...first, id: `${groupOf(first.id)}/ (${run.length} checks)` }]
      : run;
  });
}

function countsText(summary: Summary): string {
  return STATUSES.map((status) => `${summary[status]} ${status}`).join(', ');
}

function verdictLine({ verdict, summary }: ReadinessReport, colors: Colors): string {
  const paint = {
    Ready: colors.green,
    'Ready with warnings': colors.yellow,
    'Not ready': colors.red,
  };
  return `${colors.bold(paint[verdict](verdict))}: ${countsText(summary)}.`;
}

/** Each package with its checks, then the verdict. */
export function readinessText(
  { report, names }: Inspection,
  options: ReadinessTextOptions,
): string {
  const { colors, brief } = options;
  const shown = report.checks.filter((check) => !brief || isProblem(check) || check.unavailable);
  const byPackage = groupBy(shown, (check) => check.package);
  const blocks = [...names].flatMap(([folder, name]) => {
    const checks = byPackage.get(folder);
    if (!checks) return [];
    const heading = `${colors.bold(printable(name ?? 'unnamed package'))} (${printable(folder)})`;
    const lines = withSkipsJoined(checks).flatMap((check) => checkLines(check, colors));
    return [[heading, ...lines.map((line) => `  ${line}`)].join('\n')];
  });
  return [...blocks, verdictLine(report, colors)].join('\n\n');
}

/** For a push: each fail in full, and each warning in a line. Empty if there is nothing to say. */
export function pushReadinessText({ checks, notices }: PushReadiness, colors: Colors): string {
  const lines = checks.flatMap((check) => {
    const message = check.package === '.' ? check.message : `${check.package}: ${check.message}`;
    if (check.status === 'fail') return checkLines({ ...check, message }, colors);
    return [`${colors.yellow('!')} ${printable(`${check.id}: ${message} ${check.fix?.text}`)}`];
  });
  lines.push(...notices.map((notice) => `${colors.yellow('!')} ${notice}`));
  const fails = checks.filter(({ status }) => status === 'fail').length;
  if (fails > 0) {
    lines.push(
      '',
      colors.bold(`${count(fails, 'readiness fail blocks', 'readiness fails block')} this push.`),
    );
  }
  return lines.join('\n');
}
