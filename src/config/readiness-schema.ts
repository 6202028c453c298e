import * as v from 'valibot';
import { described, nonEmptyText, pattern, section, setting, textList } from './schema-parts.js';

const positiveNumber = v.pipe(v.number(), v.gtValue(0));
const seconds = v.pipe(positiveNumber, v.maxValue(86_400));

export const preflightSchema = section({
  workspaces: setting(v.boolean(), false, 'Check the members of a workspace too.'),
  format: setting(v.picklist(['text', 'json']), 'text', 'The format of the report.'),
  checks: section({
    scripts: setting(v.boolean(), true, 'Whether to look for scripts.'),
    env_files: setting(v.boolean(), true, 'Whether to look for env files.'),
  }),
  scripts: setting(textList, [], 'Scripts to expect in place of dev, build and test.'),
  env_files: setting(textList, [], 'Env files that must each exist.'),
});

const boundary = section({
  dry_run: setting(v.boolean(), true, 'Whether to examine what npm would pack.'),
  exclude_patterns: setting(textList, [], 'What must not be packed, in gitignore syntax.'),
});

const parity = section({
  readme_path: setting(nonEmptyText, 'README.md', 'The document whose commands CI must run.'),
  ci_path: v.nullish(described(nonEmptyText, 'Compare with this CI file or folder alone.')),
  command_regex: v.nullish(described(pattern, 'Finds commands in it. Group 1 is the script.')),
});

const hygiene = section({
  required_ignores: setting(textList, [], 'More paths or patterns that git must ignore.'),
  template_pattern: setting(nonEmptyText, '.env.example', 'Another name or glob for templates.'),
});

const syncItem = v.strictObject({
  file: described(nonEmptyText, 'A JSON or YAML file, relative to the package.'),
  mappings: described(
    v.record(nonEmptyText, nonEmptyText),
    'For each field of package.json, the field of that file which must equal it.',
  ),
});

const metadata = section({
  required_fields: setting(textList, [], 'Fields that each published package.json must have.'),
  sync_targets: setting(textList, ['server.json'], 'Where to look for an MCP server.json.'),
  sync: setting(v.array(syncItem), [], 'More files that repeat values of package.json.'),
});

const agent = section({
  config: setting(nonEmptyText, 'agent-config.json', "The file with a payment agent's bounds."),
  enforce_sandbox: setting(v.boolean(), true, 'Whether it must start in a sandbox.'),
  max_spend_limit: v.nullish(described(positiveNumber, 'The highest spending cap to accept.')),
  require_approval: setting(v.boolean(), true, 'Whether it must ask for approval.'),
  enable_audit_log: setting(v.boolean(), true, 'Whether it must keep an audit log.'),
});

const i18n = section({
  enabled: setting(v.boolean(), false, 'Whether to check translations.'),
  strict: setting(v.boolean(), false, 'Fail, rather than warn, on gaps and broken catalogs.'),
  path: setting(
    v.pipe(
      v.string(),
      v.check((path) => path.includes('{locale}'), 'a path with {locale} in it'),
    ),
    'locales/{locale}.json',
    'Where the catalogs are.',
  ),
  source_locale: setting(nonEmptyText, 'en', 'The locale that the others translate.'),
  locales: setting(textList, [], 'The target locales. Empty means all that are found.'),
  minimum_percent: setting(
    v.pipe(v.number(), v.minValue(0), v.maxValue(100)),
    100,
    'The share of source keys that each locale must have.',
  ),
  detect_untranslated: setting(v.boolean(), false, 'Report values that equal their source.'),
  require_plurals: setting(v.boolean(), false, 'Require every plural form of each locale.'),
});

export const releaseSchema = section({
  severity: setting(
    v.record(v.string(), v.picklist(['info', 'warn', 'fail', 'off'])),
    {},
    'The status of a check that is not met, by its id. "off" skips it.',
  ),
  commands: setting(textList, [], 'More shell commands that must succeed.'),
  script_timeout: setting(seconds, 600, 'Seconds after which a script or command is ended.'),
  maintenance_timeout: setting(seconds, 120, 'Seconds that each maintenance check may take.'),
  boundary,
  parity,
  hygiene,
  metadata,
  agent,
  i18n,
});
