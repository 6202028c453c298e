import { extensionOf } from '../../model/paths.js';
import type { SecretsSettings } from '../../model/settings.js';
import type { SourceFile } from '../../syntax/source-file.js';
import { findInCalls, findInContext } from './context/find-in-context.js';
import { isCode, traitsOf, type FileTraits } from './file-traits.js';
import { findShapes, isReportable, withoutOverlaps, type Search } from './find-secrets.js';
import { needsTree } from './script/needs-tree.js';
import type { Secret } from './secret.js';
import { findKeyStore } from './shapes/key-stores.js';

/** A longer script is a bundle, whose tree would take seconds and tell little. */
const MAX_TREE_LENGTH = 256 * 1024;
const KUBERNETES_SECRET = /\bkind["']?: {0,9}["']?Secret\b/;

async function inKubernetesSecrets(text: string, traits: FileTraits): Promise<Secret[]> {
  if (isCode(traits) || !KUBERNETES_SECRET.test(text)) return [];
  const { findKubernetesSecrets } = await import('./context/kubernetes.js');
  return findKubernetesSecrets(text, KUBERNETES_SECRET, traits);
}

async function inTree(file: SourceFile, search: Search, known: Secret[]): Promise<Secret[]> {
  if (search.traits.kind !== 'script' || !needsTree(file.text, known)) return [];
  const script = file.text.length <= MAX_TREE_LENGTH && (await file.script());
  if (!script || 'error' in script) return findInCalls(file.text, search.traits);
  const { findInTree } = await import('./script/find-in-tree.js');
  return findInTree(script.program, file.text, search);
}

/** Every secret in a file, in order, whatever `secrets.allow` says. */
export async function searchFile(file: SourceFile, settings: SecretsSettings): Promise<Secret[]> {
  const { text, path } = file;
  const traits = traitsOf(path);
  const mayBeStore = traits.kind === 'key-store' || (file.isBinary && extensionOf(path) === 'key');
  const store = mayBeStore && findKeyStore(file.bytes, extensionOf(path));
  if (store) return [store];

  const custom = settings.custom.map(({ id, pattern }) => ({
    id,
    pattern: new RegExp(pattern, 'gm'),
  }));
  const search = { traits, custom };
  const inText = [
    ...findShapes(text, search),
    ...(await inKubernetesSecrets(text, traits)),
    ...findInContext(text, traits),
  ];
  const matches = [...inText, ...(await inTree(file, search, inText))];
  return withoutOverlaps(matches, text.length)
    .filter(isReportable)
    .sort((left, right) => left.start - right.start);
}
