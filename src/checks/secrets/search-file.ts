import { extensionOf } from '../../model/paths.js';
import type { SecretsSettings } from '../../model/settings.js';
import type { SourceFile } from '../../syntax/source-file.js';
import { traitsOf } from './file-traits.js';
import { suspectAreas } from './prefilter.js';
import type { Secret } from './secret.js';
import { findKeyStore } from './shapes/key-stores.js';

/** Every secret in a file, in order, whatever `secrets.allow` says. */
export async function searchFile(file: SourceFile, settings: SecretsSettings): Promise<Secret[]> {
  const traits = traitsOf(file.path);
  const extension = extensionOf(file.path);
  const mayBeStore = traits.kind === 'key-store' || (file.isBinary && extension === 'key');
  const store = mayBeStore && findKeyStore(file.bytes, extension);
  if (store) return [store];

  const areas = suspectAreas(file.text, traits);
  const custom = settings.custom.map(({ id, pattern }) => ({
    id,
    pattern: new RegExp(pattern, 'gm'),
  }));
  if (areas.length === 0 && !custom.some(({ pattern }) => file.text.search(pattern) !== -1))
    return [];

  const { searchAreas } = await import('./search-areas.js');
  const secrets = await searchAreas(file, areas, { traits, custom });
  return secrets.sort((left, right) => left.start - right.start);
}
