import { loadRuleDocs } from '../../checks/registry.js';
import { matchesRule } from '../../gate/rule-glob.js';
import { EXIT, UsageError } from '../../model/errors.js';
import type { RuleDoc } from '../../model/rule-doc.js';
import { didYouMean } from '../../model/spelling.js';
import { ruleListText, ruleText } from '../../report/rule-text.js';
import { formatOf, reportOptions, type Command } from '../command.js';
import { print, printJson, stdoutColors } from '../output.js';

async function customRuleDocs(configPath: string | undefined): Promise<RuleDoc[]> {
  const { config } = await (await import('../../gate/workspace.js')).findSite('.', { configPath });
  return config.secrets.custom.map(({ id, pattern }) => ({
    id: `secrets/${id}`,
    severity: 'critical',
    summary: 'A credential format from secrets.custom in your config.',
    reason: 'Whoever can read the repository can use a credential in it.',
    bad: `A value that matches /${pattern}/`,
    good: 'The same value, read from the environment.',
    remedy: 'Revoke it, and read the new one from the environment.',
  }));
}

export const command: Command = {
  operands: '[rule]',
  maxOperands: 1,
  details: 'With no rule, or with a glob such as "stripe/*", it lists rules.',
  options: reportOptions(),
  async run(args) {
    // An id taken from a JSON report, as by `jq .rule_id`, comes with its quotes.
    const wanted = args.positionals[0]?.replace(/^"(.*)"$/, '$1') ?? '*';
    const builtIn = await loadRuleDocs();
    const isBuiltIn = builtIn.some(({ id }) => id === wanted);
    const known = isBuiltIn
      ? builtIn
      : [...builtIn, ...(await customRuleDocs(args.text('config')))];
    const rules = known.filter(({ id }) => matchesRule(wanted, id));
    const [first] = rules;
    if (!first) {
      const hint =
        didYouMean(
          wanted,
          known.map(({ id }) => id),
        ) ?? '`gatepost explain` lists them.';
      throw new UsageError(`There is no rule ${wanted}. ${hint}`);
    }
    if (formatOf(args) === 'json') printJson({ schema_version: 'gatepost.explain/v1', rules });
    else if (wanted.includes('*')) print(ruleListText(rules, stdoutColors()));
    else print(ruleText(first, stdoutColors()));
    return EXIT.clean;
  },
};
