import { GENERIC, PROVIDERS } from '../../checks/webhooks/catalog/index.js';
import { FAULT_KINDS } from '../../checks/webhooks/verdict/fault.js';
import { matchesRule } from '../../gate/rule-glob.js';
import { UsageError } from '../../model/errors.js';
import { didYouMean } from '../../model/spelling.js';

/** A kind without a provider stands for that kind of every provider. */
const globOf = (rule: string): string => (rule.includes('/') ? rule : `*/${rule}`);

/** The test for `--only`. A rule that could match nothing is a slip, not an empty result. */
export function ruleFilter(only: readonly string[] = ['*']): (ruleId: string) => boolean {
  const ids = [...PROVIDERS, GENERIC].flatMap(({ id }) =>
    FAULT_KINDS.map((kind) => `${id}/${kind}`),
  );
  const unknown = only.find((rule) => !ids.some((id) => matchesRule(globOf(rule), id)));
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, [...FAULT_KINDS, ...ids]) ?? 'See `gatepost explain`.';
    throw new UsageError(`--only cannot be "${unknown}", which is no webhook rule. ${hint}`);
  }
  return (ruleId) => only.some((rule) => matchesRule(globOf(rule), ruleId));
}
