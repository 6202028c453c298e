import { findInContext } from './context/find-in-context.js';
import { PLAIN_TEXT, type FileTraits } from './file-traits.js';
import { HARMLESS, spansOf, valueAt, type Secret } from './secret.js';
import { findEncodedTexts } from './shapes/encoded.js';
import { findJoined } from './shapes/joined.js';
import { findPrefixed } from './shapes/prefixed.js';
import { findPrivateKeys } from './shapes/private-keys.js';

import { findUrlLogins } from './shapes/url-logins.js';
import { isPublished } from './values/published.js';

export interface Search {
  traits: FileTraits;
  custom: { id: string; pattern: RegExp }[];
  /** How many layers of base64 lie around the text. */
  depth?: number;
}

const MAX_DEPTH = 2;

export function findCustom(text: string, { custom }: Search): Secret[] {
  return custom.flatMap(({ id, pattern }) =>
    Array.from(text.matchAll(pattern), ({ 0: whole, index, groups }) => {
      const value = groups?.secret ?? whole;
      return { ...valueAt(index + whole.indexOf(value), value), rule: id };
    }).filter(({ value }) => value !== ''),
  );
}

/** The secrets that show in one string as it stands, with nothing joined or decoded. */
export function findPlainShapes(text: string, search: Search): Secret[] {
  return [
    ...findCustom(text, search),
    ...findPrefixed(text),
    ...findUrlLogins(text, search.traits),
  ];
}

/** The secrets that their own form gives away, the most specific first. They may overlap. */
export function findShapes(text: string, search: Search): Secret[] {
  const { traits, depth = 0 } = search;

  const inner = { ...search, traits: { ...traits, kind: 'data' as const }, depth: depth + 1 };
  const encoded = (depth < MAX_DEPTH ? findEncodedTexts(text) : []).flatMap(
    ({ start, end, value }) =>
      findSecrets(value, inner).map((secret) => ({
        rule: secret.rule,
        value: secret.value,
        start,
        end,
        isEncoded: true,
      })),
  );
  return [
    ...findPrivateKeys(text),
    ...findJoined(text, traits, (joined) => findPlainShapes(joined, search)),
    ...findPrefixed(text),
    ...findUrlLogins(text, traits),
    ...encoded,
  ];
}

/** Of the matches that overlap, keeps the first. Harmless ones stay, to hold their place. */
export function withoutOverlaps(matches: Secret[], textLength: number): Secret[] {
  if (matches.length < 2) return matches;
  const taken = new Uint8Array(textLength);
  let last: Secret | undefined;
  return matches.filter((match) => {
    const spans = spansOf(match);
    // One run of base64 may hold many secrets.
    if (match.isEncoded && last?.isEncoded && last.start === match.start) return true;
    if (spans.some(({ start, end }) => taken.subarray(start, end).includes(1))) return false;
    for (const { start, end } of spans) taken.fill(1, start, end);
    last = match;
    return true;
  });
}

export function isReportable({ rule, value }: Secret): boolean {
  return rule !== HARMLESS && !isPublished(value);
}

/** The secrets in any text, with no parser. */
export function findSecrets(
  text: string,
  search: Search = { traits: PLAIN_TEXT, custom: [] },
): Secret[] {
  const matches = [
    ...findCustom(text, search),
    ...findShapes(text, search),
    ...findInContext(text, search.traits),
  ];
  return withoutOverlaps(matches, text.length).filter(isReportable);
}
