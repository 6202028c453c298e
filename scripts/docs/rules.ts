import { loadRuleDocs } from '../../src/checks/registry.js';
import { groupBy, unique } from '../../src/model/collections.js';
import type { CheckName } from '../../src/model/finding.js';
import { code, table } from './markdown.js';

export async function ruleTable(check: CheckName): Promise<string> {
  const docs = await loadRuleDocs([check]);
  return table(
    ['Rule', 'Severity', 'Finds'],
    docs.map(({ id, severity, summary }) => [code(id), severity, summary]),
  );
}

/** A webhook rule is a provider and a kind, so each of the two is listed once. */
export async function webhookRuleTable(): Promise<string> {
  const docs = await loadRuleDocs(['webhooks']);
  const providers = unique(docs.map(({ id }) => id.split('/')[0] ?? ''));
  const rows = [...groupBy(docs, ({ id }) => id.split('/')[1] ?? '')].map(([kind, rules]) => {
    const lacking = providers.filter(
      (provider) => !rules.some(({ id }) => id === `${provider}/${kind}`),
    );
    return [
      code(kind),
      unique(rules.map(({ severity }) => severity)).join(', '),
      lacking.length > 0 ? `all but ${lacking.join(', ')}` : 'all',
    ];
  });
  return `${table(['Kind', 'Severity', 'Providers'], rows)}\n\nThe providers: ${providers.map(code).join(', ')}.`;
}
