import { joinPaths, parentOf } from '../../model/paths.js';
import { appendJsonProperty, jsonNodeAt, type JsonNode } from '../json-edits.js';
import type { TextEdit } from '../text-edits.js';
import {
  movedPath,
  propertiesIn,
  spelledLike,
  stringNodesIn,
  updateFileList,
  type Manifest,
} from './manifest-paths.js';
import type { MentionedFiles } from './mentioned-files.js';
import { relativePath } from '../../survey/source-paths.js';
import type { Adjustment } from './relocation.js';

export interface PackageManifest extends Manifest {
  mentioned: MentionedFiles;
  /** Whether the build puts the output of `src/a/b.ts` at `a/b.js`, so that it follows a move. */
  buildMirrorsSource: boolean;
}

const HOLDS_NO_PATH = /^(?:name|version|description|keywords|homepage|repository|\w*ependencies)$/;
const NAMES_MODULES = /^(?:main|module|browser|types|typings|source|bin|exports|imports)$/;
const WORD = /(?:[^\s"'\\=&|;,()<>{}]|\{[\w,.]+\})+/g;
const AFTER_RUNNER = /\b(?:node|nodemon|tsx|ts-node|bun|-r|--require|--import)\s+(?:-\S+\s+)*$/;

function movedOutput(word: string, manifest: PackageManifest): string | undefined {
  const { base, sources, moves, buildMirrorsSource } = manifest;
  const built = sources.sourceOf(joinPaths(base, word), base);
  const to = moves.get(built?.file ?? '');
  if (!built || to === undefined || !buildMirrorsSource) return undefined;
  const folder = joinPaths(built.outputRoot, relativePath(built.sourceRoot, parentOf(to)));
  return spelledLike(word, relativePath(base, folder));
}

function blockedBy(word: string, key: string, { base, mentioned }: PackageManifest): string[] {
  const isPattern = /\*|\/$/.test(word);
  if (key === 'exports' && isPattern) return mentioned.published(word, base);
  // Only the package's own imports use these patterns, and they are rewritten.
  if (key === 'imports' && isPattern) return [];
  const origin = { path: joinPaths(base, 'package.json'), root: base };
  // What is left of Jest's `<rootDir>/src`.
  const text = word.replace(/^\/(?!\/)/, './');
  return mentioned.of({ kind: 'path', text, offset: 0 }, origin);
}

/** A command has many words, and any other value is one. */
function wordsOf(raw: string, key: string): { word: string; index: number }[] {
  if (NAMES_MODULES.test(key)) return [{ word: raw, index: 0 }];
  return [...raw.matchAll(WORD)].map(({ 0: word, index }) => ({ word, index }));
}

function adjustString(node: JsonNode, key: string, manifest: PackageManifest): Adjustment {
  const { edits, pins }: Adjustment = { edits: [], pins: [] };
  const raw = manifest.text.slice(node.offset + 1, node.offset + node.length - 1);
  for (const { word, index } of wordsOf(raw, key)) {
    const isModule = NAMES_MODULES.test(key) || AFTER_RUNNER.test(raw.slice(0, index));
    const text = movedPath(word, isModule, manifest) ?? movedOutput(word, manifest);
    const start = node.offset + 1 + index;
    if (text !== undefined) {
      edits.push({ start, end: start + word.length, text });
      continue;
    }
    const reason = `${joinPaths(manifest.base, 'package.json')} depends on its path (${key}: ${word})`;
    pins.push(...blockedBy(word, key, manifest).map((path) => ({ path, reason })));
  }
  return { edits, pins };
}

/** With no `main`, Node loads index.js, and with no `start` script, npm runs server.js. */
function spellOutDefaults(root: JsonNode, { text, base, moves }: Manifest): TextEdit[] {
  const has = (...path: string[]): boolean => jsonNodeAt(text, path) !== undefined;
  const [index, server] = ['index.js', 'server.js'].map((name) => {
    const to = moves.get(joinPaths(base, name));
    return to && relativePath(base, to);
  });
  const edits: TextEdit[] = [];
  if (index && !has('main') && !has('exports'))
    edits.push(appendJsonProperty(text, root, 'main', index));
  if (!server || has('scripts', 'start')) return edits;
  const scripts = jsonNodeAt(text, ['scripts']);
  const start = `node ${server}`;
  return [
    ...edits,
    scripts
      ? appendJsonProperty(text, scripts, 'start', start)
      : appendJsonProperty(text, root, 'scripts', { start }),
  ];
}

export function adjustPackage(manifest: PackageManifest): Adjustment {
  const root = jsonNodeAt(manifest.text, []);
  if (root?.type !== 'object') return { edits: [], pins: [] };
  const adjustments = propertiesIn(root).flatMap(([keyNode, value]): Adjustment[] => {
    const key = String(keyNode.value);
    if (HOLDS_NO_PATH.test(key)) return [];
    if (key === 'files') return [{ edits: updateFileList(value, manifest), pins: [] }];
    // `browser` maps files to their replacements, so its keys are paths too.
    const keys = key === 'browser' ? propertiesIn(value).map(([inner]) => inner) : [];
    const pathKeys = keys.filter((node) => String(node.value).startsWith('.'));
    return [...pathKeys, ...stringNodesIn(value)].map((node) => adjustString(node, key, manifest));
  });
  return {
    edits: [...adjustments.flatMap(({ edits }) => edits), ...spellOutDefaults(root, manifest)],
    pins: adjustments.flatMap(({ pins }) => pins),
  };
}
