import { valueAt, type Value } from '../secret.js';
import { characterTest } from '../text.js';
import { MAX_NAME_LENGTH } from './names.js';

/** Part of every name and command that can introduce a secret. */
const KEYWORD =
  /pass|pw|secret|token|key|auth|cred|salt|pepper|bearer|basic|_p(?:at|k)\b|securestring|signer|accounts|wif|wallet|mnemonic|seed|phrase|mysql|mariadb|mongo|curl|login|redis-cli|sqlcmd|codecov|identified|psk|signing|mistral|cohere|datadog|twilio|snyk|postmark|okta|wandb|mailgun/gi;

const isNameCode = characterTest('_.-');

/** The names that hold a keyword. The rest of a text is never looked at for context. */
export function* tellingWords(text: string): Generator<Value> {
  const keywords = new RegExp(KEYWORD);
  while (keywords.test(text)) {
    let start = keywords.lastIndex - 1;
    let end = keywords.lastIndex;
    while (start > 0 && isNameCode(text.charCodeAt(start - 1))) start--;
    while (end < text.length && (isNameCode(text.charCodeAt(end)) || text[end] === '$')) end++;
    keywords.lastIndex = end;
    if (text[start - 1] === '\\' && 'nrt'.includes(text.charAt(start))) start++;
    if (end - start <= MAX_NAME_LENGTH) yield valueAt(start, text.slice(start, end));
  }
}
