import type { JudgedFinding, Mode } from '../gate/result.js';
import type { Place } from '../model/finding.js';
import type { Colors } from './colors.js';
import { printable } from './printable.js';

const SUPPRESSED_BY = {
  inline: 'suppressed by a comment',
  ignorefile: 'in .gatepostignore',
  baseline: 'in the baseline',
  parent: 'not new',
};

const placeText = ({ path, location }: Place): string =>
  printable(`${path}:${location.line}:${location.col}`);
const shortId = (commit: string): string => commit.slice(0, 10);

function heading(finding: JudgedFinding, blocks: boolean, colors: Colors): string {
  const { severity, suppressed, state } = finding;
  const isMinor = suppressed !== null || severity === 'info';
  const minor = isMinor ? colors.dim(`· ${severity}`) : colors.yellow(`! ${severity}`);
  const level = blocks ? colors.red(colors.bold(`× ${severity}`)) : minor;
  const remarks = [state, suppressed && `(${SUPPRESSED_BY[suppressed]})`].filter(Boolean);
  const rule = colors.dim([printable(finding.ruleId), ...remarks].join('  '));
  return `${level}  ${colors.bold(placeText(finding))}  ${rule}`;
}

function commitAdvice(commit: string, mode: Mode): string {
  if (mode === 'history')
    return `${shortId(commit)} brought it in. Every clone has it, so revoke it.`;
  return `${shortId(commit)} brought it in, and a later commit cannot take it out. Run \`git rebase -i ${shortId(commit)}~\` (\`--root\` for a first commit), and edit that commit.`;
}

/** What, where, and what to do next. A suppressed finding gets only its heading. */
export function findingText(
  finding: JudgedFinding,
  blocks: boolean,
  mode: Mode,
  colors: Colors,
): string {
  const title = heading(finding, blocks, colors);
  if (finding.suppressed) return title;
  const { message, excerpt, location, related = [], commit, fix, docs } = finding;
  const labelled = (label: string, text: string): string =>
    `${colors.cyan(`${label} ›`)} ${printable(text)}`;
  const details = [
    printable(message),
    excerpt && `${colors.dim(`${location.line} │`)} ${printable(excerpt.replaceAll('\t', ' '))}`,
    ...related.map((place) => labelled('see', placeText(place))),
    commit && labelled('commit', commitAdvice(commit, mode)),
    fix && labelled('fix', fix),
    docs && labelled('docs', docs),
  ];
  return [title, ...details.filter(Boolean).map((line) => `  ${line}`)].join('\n');
}
