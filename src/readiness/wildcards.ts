/** In the pattern, `**` is any text, and `*` is any text without a colon, as in a script's name. */
export function wildcardMatcher(pattern: string): (text: string) => boolean {
  const parts = pattern.split(/(\*+)/).map((part) => {
    if (part.startsWith('**')) return '.*';
    return part === '*' ? '[^:]*' : part.replace(/\W/g, '\\$&');
  });
  const expression = new RegExp(`^${parts.join('')}$`);
  return (text) => expression.test(text);
}
