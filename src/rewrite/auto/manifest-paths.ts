import { isInside, joinPaths, nameOf, parentOf } from '../../model/paths.js';
import { appendJsonItem, type JsonNode } from '../json-edits.js';
import type { TextEdit } from '../text-edits.js';
import { matcherOf } from './mentioned-files.js';
import { relativePath, withoutExtension } from '../../survey/source-paths.js';
import type { Moves } from './relocation.js';
import type { SourceIndex } from '../../survey/source-index.js';

/** A JSON file whose paths are being brought up to date. */
export interface Manifest {
  text: string;
  /** The folder that its paths start from. */
  base: string;
  sources: SourceIndex;
  moves: Moves;
}

export function propertiesIn(object: JsonNode | undefined): [JsonNode, JsonNode][] {
  const properties = object?.type === 'object' ? (object.children ?? []) : [];
  return properties.flatMap(({ children: [key, value] = [] }): [JsonNode, JsonNode][] =>
    key && value ? [[key, value]] : [],
  );
}

/** The strings among the values, at any depth. */
export function stringNodesIn(node: JsonNode | undefined): JsonNode[] {
  if (node?.type === 'string') return [node];
  if (node?.type === 'array') return (node.children ?? []).flatMap(stringNodesIn);
  return propertiesIn(node).flatMap(([, value]) => stringNodesIn(value));
}

/** A path in the style of `written`: with its `./` if it had one, and with its own file name. */
export function spelledLike(written: string, folder: string, name = nameOf(written)): string {
  const prefix = /^(?:\.?\/)?/.exec(written)?.[0] ?? '';
  return prefix + joinPaths(folder, name);
}

/**
 * The new spelling of a path that names a moved file. Where a program is to load it,
 * `isModule`, it may lack its extension or name a folder with an index.
 */
export function movedPath(
  written: string,
  isModule: boolean,
  { base, sources, moves }: Manifest,
): string | undefined {
  if (!isModule && withoutExtension(written) === written) return undefined;
  const path = joinPaths(base, written);
  const [file] = sources.named(path);
  const to = moves.get(file ?? (path === base ? undefined : sources.indexOf(path)[0]) ?? '');
  if (to === undefined) return undefined;
  const name = file === undefined ? nameOf(to) : nameOf(written);
  return spelledLike(written, relativePath(base, parentOf(to)), name);
}

/** Replaces what is between the quotes. */
export function replaceString({ offset, length }: JsonNode, value: string): TextEdit {
  return { start: offset + 1, end: offset + length - 1, text: JSON.stringify(value).slice(1, -1) };
}

/** Keeps a list of files, folders and globs, such as `files` or `include`, taking in the same files. */
export function updateFileList(list: JsonNode | undefined, manifest: Manifest): TextEdit[] {
  if (list?.type !== 'array') return [];
  const { text, base, moves } = manifest;
  const entries = stringNodesIn(list).map((node) => {
    const [, negation = '', written = ''] = /^(!?)(.*)$/s.exec(String(node.value)) ?? [];
    return { node, negation, written, moved: movedPath(written, false, manifest) };
  });
  const renamed = entries.flatMap(({ node, negation, moved }) =>
    moved === undefined ? [] : [replaceString(node, negation + moved)],
  );
  const included = entries.filter(({ negation }) => !negation);
  const before = included.map(({ written }) => matcherOf(joinPaths(base, written)));
  const after = included.map(({ written, moved }) => matcherOf(joinPaths(base, moved ?? written)));
  const lost = [...moves].filter(([from, to]) => {
    return before.some((matches) => matches(from)) && !after.some((matches) => matches(to));
  });
  const added = lost.filter(([, to]) => isInside(to, base)).map(([, to]) => relativePath(base, to));
  return [...renamed, ...added.sort().map((path) => appendJsonItem(text, list, path))];
}
