import { isInside } from '../model/paths.js';

export type PathTest = (path: string) => boolean;

/** Matches the paths under `base` against patterns in gitignore syntax. */
export async function patternTest(patterns: readonly string[], base = ''): Promise<PathTest> {
  if (patterns.length === 0) return () => false;
  const { default: ignore } = await import('ignore');
  const anchored = patterns.map((pattern) => pattern.replace(/^(!?)\.\//, '$1/'));
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(anchored);
  const start = base === '' ? 0 : base.length + 1;
  return (path) => isInside(path, base) && rules.ignores(path.slice(start));
}
