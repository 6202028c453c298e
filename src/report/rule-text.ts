import type { RuleDoc } from '../model/rule-doc.js';
import type { Colors } from './colors.js';

const indent = (text: string): string => text.trim().replace(/^(?=.)/gm, '  ');

export function ruleListText(docs: readonly RuleDoc[], colors: Colors): string {
  const width = Math.max(...docs.map(({ id }) => id.length));
  const rows = docs.map(
    ({ id, severity, summary }) =>
      `${id.padEnd(width)}  ${colors.dim(severity.padEnd(8))}  ${summary}`,
  );
  return rows.join('\n');
}

export function ruleText(doc: RuleDoc, colors: Colors): string {
  const sections = [
    `${colors.bold(doc.id)}  ${colors.dim(doc.severity)}\n${doc.summary}`,
    doc.reason,
    `${colors.red('Bad')}\n${indent(doc.bad)}`,
    `${colors.green('Good')}\n${indent(doc.good)}`,
    [`${colors.cyan('fix ›')} ${doc.remedy}`, doc.docs && `${colors.cyan('docs ›')} ${doc.docs}`]
      .filter(Boolean)
      .join('\n'),
  ];
  return sections.join('\n\n');
}
