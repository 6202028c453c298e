import * as v from 'valibot';
import { SEVERITIES } from '../model/severity.js';
import { DEFAULT_MAX_FILE_SIZE } from '../repo/size-limit.js';
import { preflightSchema, releaseSchema } from './readiness-schema.js';
import { described, nonEmptyText, pattern, section, setting, textList } from './schema-parts.js';

const layer = v.strictObject({
  name: described(nonEmptyText, 'The name that reports use.'),
  paths: described(v.pipe(v.array(nonEmptyText), v.minLength(1)), 'Globs of its files.'),
});

const tiers = section({
  layers: v.optional(
    described(v.array(layer), 'Your own tiers, lowest first. The first match wins.'),
  ),
  preset: v.optional(described(v.picklist(['feature-sliced']), 'A ready-made set of layers.')),
  allow_type_imports: setting(v.boolean(), false, 'Let type-only imports go upward.'),
  cycles: setting(v.boolean(), false, 'Report each run-time import on a loop of files.'),
});

const customSecret = v.strictObject({
  id: described(v.pipe(v.string(), v.regex(/^[\w.-]+$/)), 'The rule is named secrets/<id>.'),
  pattern: described(pattern, 'A regular expression that matches the secret.'),
});

const secrets = section({
  custom: setting(v.array(customSecret), [], 'Your own credential formats.'),
  allow: setting(v.array(pattern), [], 'Regular expressions for values that are no secret.'),
});

const verifier = v.strictObject({
  module: described(nonEmptyText, 'The module, as it is imported.'),
  function: described(nonEmptyText, 'The function that checks the signature.'),
  provider: v.optional(described(nonEmptyText, 'The provider whose signature it checks.')),
});

const webhooks = section({
  providers: setting(textList, [], 'Report only these providers. Empty means all.'),
  verifiers: setting(
    v.array(verifier),
    [],
    'Functions in other packages that you trust to verify.',
  ),
});

export const configSchema = v.strictObject({
  $schema: v.optional(described(v.string(), 'For editors. gatepost ignores it.')),
  schema_version: v.optional(described(v.literal('1.0'), 'The version of this format.')),
  fail_on: setting(v.picklist(SEVERITIES), 'high', 'The lowest severity that fails a run.'),
  parse_coverage_min: setting(
    v.pipe(v.number(), v.minValue(0), v.maxValue(1)),
    0.95,
    'The share of source files that must parse in a scan.',
  ),
  max_file_size: setting(
    v.pipe(v.number(), v.integer(), v.minValue(1)),
    DEFAULT_MAX_FILE_SIZE,
    'Larger files are skipped by name. In bytes.',
  ),
  include: setting(textList, [], 'Report only on these paths, in gitignore syntax.'),
  exclude: setting(textList, [], 'Do not report on these paths, in gitignore syntax.'),
  baseline: section({
    enabled: setting(v.boolean(), true, 'Whether the baseline counts.'),
    path: setting(nonEmptyText, '.gatepost.baseline.json', 'Where the baseline is kept.'),
  }),
  rules: setting(
    v.record(v.string(), v.picklist([...SEVERITIES, 'off'])),
    {},
    'A severity, or "off", for a rule id or a glob of ids. The last match wins.',
  ),
  tiers,
  secrets,
  webhooks,
  pre_push: section({
    readiness: setting(
      v.picklist(['preflight', 'release', 'off']),
      'preflight',
      'Which readiness checks a push must pass.',
    ),
  }),
  preflight: preflightSchema,
  release: releaseSchema,
});

export type Config = v.InferOutput<typeof configSchema>;
