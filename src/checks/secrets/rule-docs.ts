import type { RuleDoc } from '../../model/rule-doc.js';
import { RULES } from './rules/catalog.js';
import type { Rule } from './rules/rule.js';
import { describeRule } from './wording.js';

const REASON =
  'Whoever can read the repository can use it, and git keeps it in history after it is deleted.';
const GOOD = 'const secret = process.env.SERVICE_SECRET;';

/** Shows `{alnum:36}` as `<36 alnum>`, `{pem:LABEL}` as `<LABEL>`, and so on. */
function readable(example: string): string {
  return example
    .replace(/\{(\w+):(\d+)\}/g, '<$2 $1>')
    .replace(/\{(?:pem:([A-Z ]+)|(uuid))\}/g, '<$1$2>')
    .replace(/\{jwt:(\{[^}]*\})\}/g, '<JWT of $1>')
    .replace(/\{b64:([^}]*)\}/g, '<base64 of $1>');
}

function toDoc(rule: Rule): RuleDoc {
  const { severity, fix } = describeRule(rule);
  return {
    id: `secrets/${rule.id}`,
    severity,
    summary: `A file holds ${rule.title}.`,
    reason: REASON,
    bad: readable(rule.examples[0] ?? 'git add release.p12'),
    good: GOOD,
    remedy: fix,
  };
}

export function ruleDocs(): RuleDoc[] {
  return RULES.map(toDoc);
}
