// How much of what a route does points to one provider.
import { providerNamed } from '../catalog/index.js';
import type { Provider } from '../catalog/provider.js';
import { originsOf } from '../engine/origins.js';
import type { Signs } from '../engine/trace.js';
import { isNamedIn, isTopicPath } from './labels.js';
import type { Probe } from './probe.js';

/** What one sign adds to a provider's score. */
export const WEIGHT = {
  signature: 6,
  header: 6,
  event: 6,
  name: 6,
  reply: 6,
  handshake: 5,
  field: 3,
  path: 3,
  hint: 1,
  /** An event name that others use too, beside a field of the provider's own. */
  agreement: 2,
  setting: 2,
  convention: 2,
};
/** The score that makes a route a handler wherever it is. On a webhook's path, half will do. */
export const ENOUGH = 6;

function matches(pattern: string, text: string): boolean {
  if (!pattern.includes('*')) return pattern === text;
  const [start = '', end = ''] = pattern.split('*');
  return text.startsWith(start) && text.endsWith(end);
}

export function count(
  patterns: readonly string[] | undefined,
  texts: Iterable<string>,
  test = matches,
): number {
  const all = [...texts];
  return (patterns ?? []).filter((pattern) => all.some((text) => test(pattern, text))).length;
}

const isPartOf = (piece: string, text: string): boolean => text.includes(piece);
const endsPath = (pattern: string, path: string): boolean => `.${path}`.endsWith(`.${pattern}`);
export const endsName = (pattern: string, name: string): boolean =>
  matches(pattern, name) || endsPath(pattern, name);

/** What the request itself shows, apart from where it was sent. */
export function behaviourScore(provider: Provider, signs: Signs): number {
  const { headers, fields, words, names, calls, replies } = signs;
  const family =
    provider.family && provider.proof !== 'token' ? providerNamed(provider.family) : undefined;
  const hints =
    count(provider.hints, [...headers, ...words]) + count(provider.hints, fields, endsPath);
  const ownFields =
    count(provider.fields, fields, endsPath) + 2 * count(provider.uniqueFields, fields, endsPath);
  const shakesHands = provider.handshake !== undefined && words.has(provider.handshake);
  const agrees = ownFields > 0 && count(provider.hints, words) > 0;
  return (
    (agrees ? WEIGHT.agreement : 0) +
    (shakesHands ? WEIGHT.handshake : 0) +
    Math.min(1, count(provider.signatureHeaders, headers)) * WEIGHT.signature +
    Math.min(1, count(provider.headers, headers)) * WEIGHT.header +
    Math.min(2, count(provider.events, words)) * WEIGHT.event +
    Math.min(1, count(provider.names, [...names, ...calls], endsName)) * WEIGHT.name +
    Math.min(1, count(provider.replies, replies, isPartOf)) * WEIGHT.reply +
    Math.min(3, ownFields) * WEIGHT.field +
    Math.min(2, hints) * WEIGHT.hint +
    (family ? Math.min(1, count(family.signatureHeaders, headers)) * WEIGHT.signature : 0)
  );
}

/** A check hashes the very fields that the provider's scheme names. */
function signsItsFields({ schemes = [] }: Provider, { trace }: Probe): boolean {
  return trace.verifications.some(({ signed }) => {
    const parts = signed?.kind === 'text' ? signed.parts : [];
    const names = parts.map((part) => (part.kind === 'input' ? part.name?.split('.').at(-1) : ''));
    return schemes.some((scheme) => scheme.signed === names.map((name) => `{${name}}`).join(''));
  });
}

export function contextScore(provider: Provider, probe: Probe, label: string): number {
  const keys = probe.trace.verifications.flatMap(({ key }) =>
    key ? originsOf(probe.run, key) : [],
  );
  const isKeyNamed = keys.some(
    (origin) => origin.kind === 'setting' && isNamedIn(provider, origin.name),
  );
  const path = probe.scenario.path ?? probe.route.path ?? '';
  // Many senders use a token, so it only adds to a sign that is the provider's own.
  const hasToken =
    provider.proof === 'token' &&
    behaviourScore(provider, probe.trace.signs) >= WEIGHT.field &&
    probe.trace.verifications.some(({ method }) => method === 'token');
  const isConventional = provider.paths?.some(
    (end) => path.endsWith(`/${end}`) || (end.includes('/') && path.includes(`/${end}/`)),
  );
  return (
    (isNamedIn(provider, label) || isTopicPath(provider, label) ? WEIGHT.path : 0) +
    (signsItsFields(provider, probe) ? WEIGHT.signature : 0) +
    (isKeyNamed || hasToken ? WEIGHT.setting : 0) +
    (isConventional ? WEIGHT.convention * (isNamedIn(provider, label) ? 2 : 1) : 0)
  );
}
