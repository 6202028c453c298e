import { groupBy, once } from '../../../model/collections.js';
import { PREFIX_RULES } from '../rules/catalog.js';
import type { PrefixRule } from '../rules/rule.js';
import { HARMLESS, valueAt, type Secret, type Span } from '../secret.js';
import { characterTest, textAround, textBefore } from '../text.js';
import { decodeBase64Text } from '../values/base64.js';
import { isPlaceholder } from '../values/placeholder.js';
import { hasLongRandomPart, readsAsWords } from '../values/randomness.js';
import { isGoogleBrowserKey } from './google-keys.js';
import { JWT_PREFIX, readJwt } from './jwt.js';
import { findPartners, type KeyId } from './partners.js';

/** No pattern sees more than this, which bounds its work. */
const MAX_TOKEN_LENGTH = 8192;
const NEAR = 200;

/** The shortest credential with a prefix has 16 characters. */
const RUN = /[\w+/=.~:$%@-]{16}[\w+/=.~:$%@-]*/g;
const ESCAPE = /^(?:\\[nrt]|\\u[\da-fA-F]{4}|[[;]\d{1,2}m|\s-[a-z])/;

const isAlphanumeric = characterTest('');

const rulesByInitial = once(() => {
  const entries = PREFIX_RULES.flatMap((rule) => rule.prefixes.map((prefix) => ({ rule, prefix })));
  return groupBy(entries, ({ prefix }) => prefix.charCodeAt(0));
});

/** Encoded media hold every short prefix by chance, in the midst of other random characters. */
function isInsideBlob(text: string, { start, end }: Span): boolean {
  const before = /[\w+/-]*$/.exec(textBefore(text, start, 48))?.[0] ?? '';
  const after = /^(?:[+/][a-z\d+/]*)?/i.exec(text.slice(end, end + 48))?.[0] ?? '';
  const isEncoded = (side: string): boolean =>
    side.length >= 40 &&
    !/-[\da-f]{4}-|\/[a-z]{3,}\//.test(side) &&
    (side.includes('AAAA') || hasLongRandomPart(side));
  return isEncoded(before) || isEncoded(after);
}

function isGenerated(body: string): boolean {
  return !readsAsWords(body) && !isPlaceholder(body);
}

/** A match whose body is not random is harmless. */
function readToken(
  text: string,
  offset: number,
  prefix: string,
  rule: PrefixRule,
): Secret | undefined {
  const lead = rule.lead ? rule.lead.exec(textBefore(text, offset, 40))?.[0] : '';
  if (lead === undefined) return undefined;
  const bodyStart = offset + prefix.length;
  const body = rule.body.exec(text.slice(bodyStart, bodyStart + MAX_TOKEN_LENGTH))?.[0];
  if (body === undefined) return undefined;

  const found = valueAt(offset - lead.length, lead + prefix + body);
  const isCutShort = body.length < MAX_TOKEN_LENGTH && isAlphanumeric(text.charCodeAt(found.end));
  if (isCutShort || (rule.near && !rule.near.test(textAround(text, found, NEAR)))) return undefined;
  const isReal =
    isGenerated(decodeBase64Text(body) ?? lead + body) &&
    !isInsideBlob(text, found) &&
    !isGoogleBrowserKey(text, found);
  return { ...found, rule: isReal ? rule.id : HARMLESS };
}

function tokenAt(text: string, offset: number, ids: KeyId[]): Secret | undefined {
  if (text.startsWith(JWT_PREFIX, offset) && text[offset - 1] !== '-') {
    return readJwt(text.slice(offset, offset + MAX_TOKEN_LENGTH), offset);
  }
  for (const { rule, prefix } of rulesByInitial().get(text.charCodeAt(offset)) ?? []) {
    const token = text.startsWith(prefix, offset) && readToken(text, offset, prefix, rule);
    if (!token) continue;
    if (!rule.partner || token.rule === HARMLESS) return token;
    ids.push({ rule, start: token.start, end: token.end });
    return { ...token, rule: HARMLESS };
  }
  return undefined;
}

/** Tries at the start of each word the few rules whose prefix stands there. */
export function findPrefixed(text: string): Secret[] {
  const tokens: Secret[] = [];
  const ids: KeyId[] = [];
  let offset = 0;
  for (const { 0: run, index } of text.matchAll(RUN)) {
    // In `\nghp_…` and `-pghp_…` a word begins after a letter, and in `%3Dghp_…` after a digit.
    const escapeLength =
      ESCAPE.exec(text.slice(Math.max(0, index - 1), index + 6))?.[0].length ?? 0;
    for (offset = Math.max(offset, index); offset < index + run.length; offset++) {
      const isInWord =
        isAlphanumeric(text.charCodeAt(offset)) && isAlphanumeric(text.charCodeAt(offset - 1));
      if (isInWord && offset !== index - 1 + escapeLength && text[offset - 3] !== '%') continue;
      const token = tokenAt(text, offset, ids);
      if (token) {
        tokens.push(token);
        offset = token.end - 1;
      }
    }
  }
  return tokens.concat(findPartners(text, ids));
}
