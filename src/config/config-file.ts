import { UsageError } from '../model/errors.js';
import { extensionOf, nameOf } from '../model/paths.js';
import type { Snapshot } from '../model/snapshot.js';
import { decodeText } from '../syntax/decode.js';
import { parseJsonSettings, parseYamlSettings } from './parse-settings.js';

/** In order of precedence. All are data: finding a config never runs code. */
export const CONFIG_NAMES = [
  'gatepost.config.yaml',
  'gatepost.config.yml',
  'gatepost.config.json',
  '.gatepostrc',
  '.gatepostrc.json',
  '.gatepostrc.yaml',
  '.gatepostrc.yml',
  'package.json',
];

/** A config as it was written, not yet validated. */
export interface ConfigFile {
  path: string;
  data: unknown;
}

async function packageKey(path: string, text: string): Promise<ConfigFile | undefined> {
  // A broken manifest that never mentions gatepost is for `preflight` to report.
  if (!/"gatepost"\s*:\s*[^\s"]/.test(text)) return undefined;
  const { gatepost } = ((await parseJsonSettings(path, text)) ?? {}) as { gatepost?: unknown };
  return gatepost === undefined ? undefined : { path, data: gatepost };
}

/** Undefined for a package.json with no `gatepost` key. */
export async function parseConfigFile(
  path: string,
  bytes: Uint8Array,
): Promise<ConfigFile | undefined> {
  const text = decodeText(bytes)?.text;
  const name = nameOf(path.replaceAll('\\', '/'));
  if (name === 'package.json') return packageKey(path, text ?? '');
  if (text === undefined) throw new UsageError(`${path} is not text: save it as UTF-8.`);
  const parse = extensionOf(name) === 'json' ? parseJsonSettings : parseYamlSettings;
  return { path, data: text.trim() === '' ? {} : await parse(path, text) };
}

/** A file that settles how gatepost runs may not be skipped in silence. */
export async function readSettingsFile(snapshot: Snapshot, path: string): Promise<Uint8Array> {
  const content = await snapshot.read(path);
  if ('bytes' in content) return content.bytes;
  throw new UsageError(`${path} cannot be used, as ${content.unreadable}.`);
}

/** The config at the root of the index or of a commit. */
export async function configFileIn(snapshot: Snapshot): Promise<ConfigFile | undefined> {
  for (const name of CONFIG_NAMES.filter((candidate) => snapshot.has(candidate))) {
    const file = await parseConfigFile(name, await readSettingsFile(snapshot, name));
    if (file) return file;
  }
  return undefined;
}
