export const MASK = '[redacted]';

const TOKEN = /[\w+=-]{16,}/g;
const URL_PASSWORD = /(:\/\/[^\s/:@]{0,200}:)[^\s/@]{1,200}@/g;
const WORDS = /[A-Z]?[a-z]{3,}|[A-Z]{3,}(?![a-z])/g;

/** Names are made of words; generated values keep switching between cases and digits. */
function looksGenerated(token: string): boolean {
  const characters = token.replace(/[_+=-]/g, '');
  if (/[\da-f]{16}/i.test(characters) && /\d/.test(characters)) return true;
  const words = characters.match(WORDS) ?? [];
  const readable = words.filter((word) => /[aeiouy]/i.test(word)).join('');
  return readable.length < characters.length * 0.65;
}

/**
 * Hides whatever could be a credential in text that is about to be printed or stored, such as a
 * route or a line of source. It errs towards hiding, and needs no rule to have matched.
 */
export function maskTokens(text: string): string {
  return text
    .replace(URL_PASSWORD, `$1${MASK}@`)
    .replace(TOKEN, (token) => (looksGenerated(token) ? MASK : token));
}
