import fs from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { commandTable, optionTable } from './commands.js';
import { configJsonSchema, configTable } from './config.js';
import { fillIn } from './markdown.js';
import { preflightTable, releaseTables } from './readiness.js';
import { ruleTable, webhookRuleTable } from './rules.js';

async function formatted(filepath: string, text: string): Promise<[string, string]> {
  return [filepath, await format(text, { ...(await resolveConfig(filepath)), filepath })];
}

/** Each file in docs/ that has a generated part, as it should be. */
export async function generatedFiles(): Promise<[path: string, text: string][]> {
  const parts = {
    commands: await commandTable(),
    options: optionTable(),
    config: configTable(),
    'preflight-checks': preflightTable(),
    'release-checks': releaseTables(),
    'tiers-rules': await ruleTable('tiers'),
    'secrets-rules': await ruleTable('secrets'),
    'webhooks-rules': await webhookRuleTable(),
  };
  const pages = fs
    .readdirSync('docs')
    .map((name) => [`docs/${name}`, fs.readFileSync(`docs/${name}`, 'utf8')] as const)
    .filter(([, text]) => text.includes('<!-- generated: '));
  return Promise.all([
    formatted('docs/config.schema.json', JSON.stringify(configJsonSchema(), null, 2)),
    ...pages.map(([path, text]) => formatted(path, fillIn(text, parts))),
  ]);
}
