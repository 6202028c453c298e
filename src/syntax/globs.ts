export type Matcher = (path: string) => boolean;

const WILDCARD = /[*?[{\\]|[!+@]\(/;

function anyOf(matchers: readonly Matcher[]): Matcher {
  return (path) => matchers.some((matches) => matches(path));
}

export function tidyGlob(glob: string): string {
  return glob.replace(/^(?:\.?\/)+/, '').replace(/\/+$/, '');
}

/** The usual shapes are matched here, which spares a hook the loading of picomatch. */
function simpleMatcher(glob: string): Matcher | undefined {
  const [, folder = glob, tail] = /^(.*\/|)(\*\*(?:\/\*)?|\*)$/.exec(glob) ?? [];
  if (WILDCARD.test(folder)) return undefined;
  if (tail === undefined) return (path) => path === glob;
  if (tail !== '*') return (path) => path.startsWith(folder);
  return (path) => path.startsWith(folder) && !path.includes('/', folder.length);
}

export async function compileGlob(glob: string): Promise<Matcher> {
  const tidy = tidyGlob(glob);
  const simple = simpleMatcher(tidy);
  if (simple) return simple;
  const { default: picomatch } = await import('picomatch/posix.js');
  // Routers name folders `(group)`, which picomatch would take for a regular expression.
  const matches = picomatch(tidy.replace(/(^|\/)\(([^/()|]*)\)/g, '$1\\($2\\)'), { dot: true });
  return (path) => matches(path);
}

/** Matches what some glob matches, unless one that starts with `!` does too. */
export async function compileGlobs(globs: readonly string[]): Promise<Matcher> {
  const compile = async (list: string[]): Promise<Matcher> =>
    anyOf(await Promise.all(list.map(compileGlob)));
  const included = await compile(globs.filter((glob) => !glob.startsWith('!')));
  const excluded = await compile(globs.filter((glob) => glob[0] === '!').map((g) => g.slice(1)));
  return (path) => included(path) && !excluded(path);
}

/** Where a glob ends in a plain name, that may be a folder's, which stands for all inside it. */
export function withContents(glob: string): string[] {
  const tidy = tidyGlob(glob);
  if (tidy === '' || tidy === '.') return ['**'];
  return /\*[^/]*$/.test(tidy) ? [tidy] : [tidy, `${tidy}/**`];
}

/** A glob that matches just this path. */
export function escapeGlob(path: string): string {
  return path.replace(/[*?[\]{}]|^!|(?<=[!+@])\(/g, '\\$&');
}
