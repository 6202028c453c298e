import type { Finding } from '../../model/finding.js';
import { RULES } from './rules/catalog.js';
import type { Rule } from './rules/rule.js';
import type { Hit } from './secret.js';

type Wording = Pick<Rule, 'title' | 'remedy' | 'severity'>;

function customWording(id: string): Wording {
  const title = `a secret in this project's own format "${id}"`;
  return { title, remedy: 'Revoke it where it was issued.', severity: 'high' };
}

export function describeRule(rule: Wording): Pick<Finding, 'severity' | 'message' | 'fix'> {
  const remedy = rule.remedy.charAt(0).toLowerCase() + rule.remedy.slice(1);
  return {
    severity: rule.severity ?? 'critical',
    message: `This is ${rule.title}.`,
    fix: `Keep it in the environment or a secret store. If it was ever pushed or shared, ${remedy}`,
  };
}

export function toFinding(path: string, { rule, location, hash }: Hit): Finding {
  return {
    check: 'secrets',
    ruleId: `secrets/${rule}`,
    path,
    location,
    identity: { kind: 'secret', value: hash },
    ...describeRule(RULES.find(({ id }) => id === rule) ?? customWording(rule)),
  };
}
