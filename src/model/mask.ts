export const MASK = '[redacted]';

const TOKEN = /[\w+=-]{16,}/g;
const URL_PASSWORD = /(:\/\/[^\s/:@]{0,200}:)[^\s/@]{1,200}@/g;
const PIECES = /[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g;
const CONSONANT_RUN = /[^aeiouy]{5}|^[^aeiouy]{4}|^[^aeiouy]+$/i;

/** Names are made of words; generated values keep switching between cases and digits. */
function looksGenerated(token: string): boolean {
  if (/[\da-f]{16}/i.test(token.replaceAll('-', '')) && /\d/.test(token)) return true;
  if ((token.match(/[a-z]\d+(?=[a-z])/gi)?.length ?? 0) >= 2) return true;
  const pieces = token.match(PIECES) ?? [];
  // Among words in lower case, a run of capitals is as likely to be chance.
  const shortest = (piece: string): number =>
    /[a-z]/.test(token) && !/[a-z]/.test(piece) ? Infinity : 3;
  const words = pieces.filter(
    (piece) => piece.length >= shortest(piece) && !CONSONANT_RUN.test(piece),
  );
  return words.join('').length < pieces.join('').length * 0.7;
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
