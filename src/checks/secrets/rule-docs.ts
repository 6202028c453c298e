import type { RuleDoc } from '../../model/rule-doc.js';

export function ruleDocs(): RuleDoc[] {
  return [];
}
