import type { SourceFile } from '../../syntax/source-file.js';
import { findInCalls, findInContext } from './context/find-in-context.js';
import { isCode, type FileTraits } from './file-traits.js';
import {
  findCustom,
  findShapes,
  isReportable,
  withoutOverlaps,
  type Search,
} from './find-secrets.js';
import { needsTree } from './script/needs-tree.js';
import type { Secret, Span } from './secret.js';

/** A longer script is a bundle, whose tree would take seconds and tell little. */
const MAX_TREE_LENGTH = 256 * 1024;
const KUBERNETES_SECRET = /\bkind["']?: {0,9}["']?Secret\b/;

function shifted<T extends Span>(span: T, distance: number): T {
  return { ...span, start: span.start + distance, end: span.end + distance };
}

/** Searches each area by itself, and gives the offsets in the whole text. */
function inAreas(text: string, areas: Span[], find: (area: string) => Secret[]): Secret[] {
  return areas.flatMap(({ start, end }) =>
    find(text.slice(start, end)).map((secret) => ({
      ...shifted(secret, start),
      parts: secret.parts?.map((part) => shifted(part, start)),
    })),
  );
}

async function inKubernetesSecrets(text: string, traits: FileTraits): Promise<Secret[]> {
  if (isCode(traits) || !KUBERNETES_SECRET.test(text)) return [];
  const { findKubernetesSecrets } = await import('./context/kubernetes.js');
  return findKubernetesSecrets(text, KUBERNETES_SECRET, traits);
}

async function inTree(file: SourceFile, areas: Span[], search: Search): Promise<Secret[]> {
  const { text } = file;
  const script = text.length <= MAX_TREE_LENGTH && (await file.script());
  if (!script || 'error' in script)
    return inAreas(text, areas, (area) => findInCalls(area, search.traits));
  const { findInTree } = await import('./script/find-in-tree.js');
  return findInTree(script.program, text, search);
}

/** Every secret in the given areas of a file. Custom patterns are tried on all of it. */
export async function searchAreas(
  file: SourceFile,
  areas: Span[],
  search: Search,
): Promise<Secret[]> {
  const { text } = file;
  const { traits } = search;
  const inText = [
    ...findCustom(text, search),
    ...inAreas(text, areas, (area) => findShapes(area, search)),
    ...(await inKubernetesSecrets(text, traits)),
    ...inAreas(text, areas, (area) => findInContext(area, traits)),
  ];
  const isWorthParsing = traits.kind === 'script' && needsTree(text, areas, inText, traits);
  const matches = isWorthParsing ? inText.concat(await inTree(file, areas, search)) : inText;
  return withoutOverlaps(matches, text.length).filter(isReportable);
}
