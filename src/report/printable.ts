/** Control characters, line separators, and the marks that reverse the direction of text. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function escape(character: string): string {
  return NAMED[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/**
 * Text from the scanned repository as one line that neither a terminal nor a CI log acts on.
 * GitHub's runner obeys `##[…]` anywhere in a line, and `::…::` at its start.
 */
export function printable(text: string): string {
  return text
    .replace(UNPRINTABLE, escape)
    .replaceAll('##[', '##\\[')
    .replace(/^(\s*)::/, '$1\\::');
}
