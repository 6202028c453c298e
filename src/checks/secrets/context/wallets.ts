import { secretOf, valueAt, type Secret, type Value } from '../secret.js';

const PHRASE_NAME = /mnemonic|seed|phrase/i;
const PHRASE =
  /^([^a-z]{1,40}|[^\n]{0,60}?["'`])((?:[a-z]{3,8}(?: |\r?\n)){11,23}[a-z]{3,8})(?![\w]| [a-z])/;
/** Common words that the BIP 39 list lacks, and that give a sentence away. */
const NOT_IN_THE_LIST =
  /\b(?:the|and|for|your|with|from|are|was|not|has|here|words|goes|which|should|used)\b/;

const KEYPAIR_NAME = /secret|private|keypair|wallet|signer/i;
const BYTE_LIST = /\[\s{0,80}(?:\d{1,3},\s{0,80}){63}\d{1,3},?\s{0,80}\]/;

function seedPhraseIn(rest: string, offset: number): Secret | undefined {
  const [, lead = '', phrase = ''] = PHRASE.exec(rest) ?? [];
  const words = phrase.split(/\s+/);
  const isVaried = new Set(words).size > words.length * 0.7;
  if (words.length % 3 !== 0 || !isVaried || NOT_IN_THE_LIST.test(phrase)) return undefined;
  return secretOf('seed-phrase', {
    ...valueAt(offset + lead.length, phrase),
    value: words.join(' '),
  });
}

/** The list of 64 random bytes that begins within `reach` of an offset. */
export function keypairAt(text: string, offset: number, reach: number): Secret | undefined {
  const bracket = text.slice(offset, offset + reach).indexOf('[');
  if (bracket === -1 || !/^\[\s*\d+,/.test(text.slice(offset + bracket, offset + bracket + 90)))
    return undefined;
  const match = BYTE_LIST.exec(text.slice(offset + bracket, offset + bracket + 2000));
  if (match?.index !== 0) return undefined;

  const bytes = match[0].match(/\d+/g)?.map(Number) ?? [];
  const rises = bytes.filter((byte, index) => byte > (bytes[index - 1] ?? byte)).length;
  if (new Set(bytes).size < 32 || rises > 48 || rises < 16) return undefined;
  return secretOf('solana-keypair', {
    ...valueAt(offset + bracket, match[0]),
    value: bytes.join(),
  });
}

/** The secrets of a wallet that are no single word. */
export function walletSecretAfter(text: string, name: Value): Secret | undefined {
  const phrase =
    PHRASE_NAME.test(name.value) && seedPhraseIn(text.slice(name.end, name.end + 340), name.end);
  if (phrase) return phrase;
  return KEYPAIR_NAME.test(name.value) ? keypairAt(text, name.end, 60) : undefined;
}
