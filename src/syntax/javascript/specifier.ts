const URL_LIKE = /:\/\/|^(?:data|blob):/i;

/**
 * The part of an import's string that names a module: without webpack's `loader!` before it or a
 * `?query` or `#fragment` after it. Undefined for a URL.
 */
export function specifierIn(request: string): string | undefined {
  const withoutLoaders = request.startsWith('.') ? request : request.replace(/^.*!/, '');
  const specifier = withoutLoaders.replace(/(?<=[^/])[?#].*/s, '');
  return specifier === '' || URL_LIKE.test(specifier) ? undefined : specifier;
}

export function isRelative(specifier: string): boolean {
  return /^\.\.?(?:\/|$)/.test(specifier);
}
