// The config files of repo-preflight and release-gate, read as if they were gatepost's.
import type { Snapshot } from '../model/snapshot.js';
import { parseConfigFile, readSettingsFile, type ConfigFile } from './config-file.js';
import { withValue } from './load.js';
import { configSchema } from './schema.js';
import { isRecord, validate } from './validate.js';

const FILE_NAMES = ['repo-preflight.config.json', 'release-gate.config.json'];

/** Each older key, and the key that it stands for. */
const KEYS: Record<string, string> = {
  'checks.scripts': 'preflight.checks.scripts',
  'checks.envFiles': 'preflight.checks.env_files',
  'expectations.scripts': 'preflight.scripts',
  'expectations.envFiles': 'preflight.env_files',
  'workspaces.scan': 'preflight.workspaces',
  'output.format': 'preflight.format',
  'boundary.dryRun': 'release.boundary.dry_run',
  'boundary.excludePatterns': 'release.boundary.exclude_patterns',
  'parity.readmePath': 'release.parity.readme_path',
  'parity.ciPath': 'release.parity.ci_path',
  'parity.commandRegex': 'release.parity.command_regex',
  'hygiene.requiredIgnores': 'release.hygiene.required_ignores',
  'hygiene.templatePattern': 'release.hygiene.template_pattern',
  'metadata.requiredFields': 'release.metadata.required_fields',
  'metadata.syncTargets': 'release.metadata.sync_targets',
  'metadata.sync': 'release.metadata.sync',
  'safety.config': 'release.agent.config',
  'safety.enforceSandbox': 'release.agent.enforce_sandbox',
  'safety.maxSpendLimit': 'release.agent.max_spend_limit',
  'safety.requireApproval': 'release.agent.require_approval',
  'safety.enableAuditLog': 'release.agent.enable_audit_log',
};

function valueOf(data: unknown, dottedKey: string): unknown {
  return dottedKey.split('.').reduce((inner, key) => (isRecord(inner) ? inner[key] : null), data);
}

export function isOlderConfig({ data }: ConfigFile): boolean {
  return Object.keys(KEYS).some((key) => (valueOf(data, key) ?? null) !== null);
}

export async function olderConfigsIn(snapshot: Snapshot): Promise<ConfigFile[]> {
  const files = FILE_NAMES.filter((name) => snapshot.has(name)).map(async (name) =>
    parseConfigFile(name, await readSettingsFile(snapshot, name)),
  );
  return (await Promise.all(files)).filter((file) => file !== undefined);
}

/** gatepost's own config, with the older files' values for the keys that it leaves unset. */
export function withOlderConfigs(
  own: ConfigFile | undefined,
  older: readonly ConfigFile[],
): ConfigFile | undefined {
  let merged = own;
  for (const { path, data } of older) {
    for (const [olderKey, key] of Object.entries(KEYS)) {
      const value = valueOf(data, olderKey) ?? null;
      if (value === null) continue;
      validate(configSchema, withValue({}, key.split('.'), value), `${path} (${olderKey})`);
      if ((valueOf(merged?.data, key) ?? null) !== null) continue;
      merged = { path: merged?.path ?? path, data: withValue(merged?.data, key.split('.'), value) };
    }
  }
  return merged;
}
