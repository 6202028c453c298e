import type { Severity } from '../../model/severity.js';
import type { Rule } from './rules/rule.js';

export function customRule(id: string): Rule {
  return {
    id,
    title: `a secret of this project's own format "${id}"`,
    remedy: 'Revoke it where it was issued.',
    severity: 'high',
    examples: [],
    lookAlikes: [],
  };
}

export function describeRule(rule: Rule): { severity: Severity; message: string; fix: string } {
  return {
    severity: rule.severity ?? 'critical',
    message: `This is ${rule.title}.`,
    fix: `Move it out of git, to the environment or a secret store. If it was ever pushed or shared: ${lowerFirst(rule.remedy)}`,
  };
}

function lowerFirst(sentence: string): string {
  return sentence.charAt(0).toLowerCase() + sentence.slice(1);
}
