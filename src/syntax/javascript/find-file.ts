import { joinPaths } from '../../model/paths.js';
import { languageOf } from '../languages.js';
import type { Project } from '../project.js';

const TYPESCRIPT = ['.ts', '.tsx'];
const JAVASCRIPT = ['.js', '.jsx'];
const OTHERS = ['.d.ts', '.mjs', '.cjs', '.mts', '.cts', '.vue', '.svelte'];
const TYPESCRIPT_FIRST = [...TYPESCRIPT, ...JAVASCRIPT, ...OTHERS];
const JAVASCRIPT_FIRST = [...JAVASCRIPT, ...TYPESCRIPT, ...OTHERS];

/** The sources that TypeScript compiles to each extension. */
const COMPILED_FROM: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.jsx', '.d.ts'],
  '.jsx': ['.tsx', '.ts', '.d.ts'],
  '.mjs': ['.mts', '.d.mts'],
  '.cjs': ['.cts', '.d.cts'],
};

/** The extensions that an import in `from` may leave out, the likeliest first. */
export function extensionsFor(from: string): readonly string[] {
  return languageOf(from) === 'javascript' ? JAVASCRIPT_FIRST : TYPESCRIPT_FIRST;
}

export function withExtension(
  project: Project,
  stem: string,
  extensions: readonly string[] = TYPESCRIPT_FIRST,
): string | undefined {
  const extension = extensions.find((candidate) => project.has(stem + candidate));
  return extension === undefined ? undefined : stem + extension;
}

/** The file itself, the TypeScript behind a `.js` name, or the file with an extension added. */
export function findFile(
  project: Project,
  path: string,
  extensions?: readonly string[],
): string | undefined {
  const written = /\.(?:[cm]?js|jsx)$/.exec(path)?.[0] ?? '';
  const stem = path.slice(0, path.length - written.length);
  const sources = COMPILED_FROM[written] ?? [];
  // To the compiler, a .js file beside its source is only output.
  const preferred = extensions === TYPESCRIPT_FIRST ? sources.slice(0, 1) : [];
  const endings = [...preferred, written, ...sources];
  return withExtension(project, stem, endings) ?? withExtension(project, path, extensions);
}

export function findIndex(
  project: Project,
  folder: string,
  extensions?: readonly string[],
): string | undefined {
  const stem = joinPaths(folder, 'index');
  return withExtension(project, stem, extensions) ?? withExtension(project, stem, ['.json']);
}
