import type { PrefixRule } from '../rules/rule.js';
import { valueAt, type Secret, type Span } from '../secret.js';
import { textBefore } from '../text.js';
import { isRealistic } from '../values/realistic.js';
import { PLAIN_TEXT } from '../file-traits.js';

export interface KeyId extends Span {
  rule: PrefixRule;
}

const REACH = 300;
const WORD = /[A-Za-z\d+/]{20,200}/g;
const NAMED_AS_SOMETHING_ELSE =
  /(?:id|hash|sha\d*|md5|etag|commit|digest|signature|nonce|checksum)\W{1,6}$|[_.%-]$/i;

function* partnersIn(text: string, { start, end }: Span, rule: PrefixRule): Generator<Secret> {
  for (const { 0: word, index } of text.slice(start, end).matchAll(WORD)) {
    const afterEscape = text[start + index - 1] === '\\' ? 1 : 0;
    const found = valueAt(start + index + afterEscape, word.slice(afterEscape));
    if (!rule.partner?.test(found.value)) continue;
    const isWhole = !/[\w+/]/.test(text.charAt(start + index - 1) + text.charAt(found.end));
    if (!isWhole || NAMED_AS_SOMETHING_ELSE.test(textBefore(text, found.start, 20))) continue;
    if (isRealistic(found.value, 'secret', PLAIN_TEXT)) yield { ...found, rule: rule.id };
  }
}

/** The secrets that stand near key ids. An id opens nothing, so alone it is no finding. */
export function findPartners(text: string, ids: KeyId[]): Secret[] {
  const areas = new Map<PrefixRule, Span[]>();
  for (const { rule, start, end } of ids) {
    const spans = areas.get(rule) ?? [];
    const last = spans.at(-1);
    if (last && last.end >= start - REACH) last.end = end + REACH;
    else spans.push({ start: Math.max(0, start - REACH), end: end + REACH });
    areas.set(rule, spans);
  }
  return [...areas].flatMap(([rule, spans]) =>
    spans.flatMap((span) => [...partnersIn(text, span, rule)]),
  );
}
