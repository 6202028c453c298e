import { extensionOf } from '../model/paths.js';

/** A `component` is a Vue, Svelte or Astro file, whose script blocks are JS or TS. */
export type Language = 'javascript' | 'typescript' | 'component' | 'python' | 'php';

const BY_EXTENSION = new Map<string, Language>([
  ['js', 'javascript'],
  ['mjs', 'javascript'],
  ['cjs', 'javascript'],
  ['jsx', 'javascript'],
  ['ts', 'typescript'],
  ['mts', 'typescript'],
  ['cts', 'typescript'],
  ['tsx', 'typescript'],
  ['vue', 'component'],
  ['svelte', 'component'],
  ['astro', 'component'],
  ['py', 'python'],
  ['php', 'php'],
]);

export function languageOf(path: string): Language | undefined {
  return BY_EXTENSION.get(extensionOf(path));
}

/** Whether `SourceFile.script()` has anything to parse. */
export function isScript(path: string): boolean {
  const language = languageOf(path);
  return language === 'javascript' || language === 'typescript' || language === 'component';
}

export function isDeclarationFile(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path);
}
