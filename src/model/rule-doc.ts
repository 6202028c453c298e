import type { Severity } from './severity.js';

/** What `explain`, SARIF and the rule tables say about a rule. */
export interface RuleDoc {
  id: string;
  severity: Severity;
  summary: string;
  reason: string;
  bad: string;
  good: string;
  remedy: string;
  docs?: string;
}
