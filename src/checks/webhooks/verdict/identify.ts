// Decides from what a route does whether it receives webhooks, and whose.
import { GENERIC, PROVIDERS, providerNamed } from '../catalog/index.js';
import type { Provider } from '../catalog/provider.js';
import { bodiesIn } from '../engine/data.js';
import { isHeader, originsOf } from '../engine/origins.js';
import type { Signs, Trace } from '../engine/trace.js';
import { senderInDeadCode } from './dead-code.js';
import type { Probe } from './probe.js';

/** What one sign adds to a provider's score. */
const WEIGHT = {
  signature: 6,
  header: 6,
  event: 6,
  name: 6,
  field: 3,
  path: 3,
  hint: 1,
  /** An event name that others use too, beside a field of the provider's own. */
  agreement: 2,
  setting: 2,
  convention: 2,
};
/** The score that makes a route a handler wherever it is. On a webhook's path, half will do. */
const ENOUGH = 6;

const WEBHOOK_PATH = /web[-_]?hook|(?:^|[^a-z])(?:hooks?|ipn)(?:$|[^a-z])/i;
const PAYMENT_CALLBACK =
  /\b(?:pay(?:ments?)?|gateway)\b\S*\b(?:notify|notification|callback|postback)\b/i;
const MANAGING_PATH =
  /(?:hooks?\b.*[/_-]|\/)(?:test|ping|create|register|setup|set|subscribe|unsubscribe|delete|remove|update|edit|config\w*|settings?|retry|replay|(?<!hooks?\/)resend|redeliver|rotate|regenerate|secret|toggle|enable|disable|list|logs?|send|trigger|simulate|new|add|install|validate|worker|cron)(?:(?:[-_]test)?[-_]?web[-_]?hooks?)?\/?$|hooks?[-_](?:subscription|endpoint)s?$|\/(?:admin|settings|management)\//i;
const TRAILING_PARAMETERS = /(?:\/[:[{<][^/]*)+$/;
const MANAGING_NAME =
  /(?:^|_)(?:create|add|new|set|setup|register|update|edit|delete|remove|test|send|trigger|list|get|retry|redeliver|rotate|toggle|config\w*|settings)(?:_|$)/;
const MANAGING_FIELD =
  /^(?:url|(?:webhook|target|endpoint|callback|payload)_?url|webhook_?id|secret)$/i;
const USER = /current_?user|getUser|^auth$|requireAuth|requireUser|login_required/i;
const SESSION = /session/i;

function matches(pattern: string, text: string): boolean {
  if (!pattern.includes('*')) return pattern === text;
  const [start = '', end = ''] = pattern.split('*');
  return text.startsWith(start) && text.endsWith(end);
}

function count(
  patterns: readonly string[] | undefined,
  texts: Iterable<string>,
  test = matches,
): number {
  const all = [...texts];
  return (patterns ?? []).filter((pattern) => all.some((text) => test(pattern, text))).length;
}

const endsPath = (pattern: string, path: string): boolean => `.${path}`.endsWith(`.${pattern}`);
const endsName = (pattern: string, name: string): boolean =>
  matches(pattern, name) || endsPath(pattern, name);

/** As in `lemon_squeezy` or `stripewebhook`, and not as in `squarespace`. */
function isRunTogether(name: string, words: readonly string[]): boolean {
  const parts = words.flatMap((word) => word.split(/(?:web)?hooks?|callback|events?|bot|api/));
  return parts.some((word, index) => word === name || word + parts[index + 1] === name);
}

function isNamedIn({ id, aliases = [] }: Provider, text: string): boolean {
  const words = text
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z0-9]+/);
  return [id, ...aliases].some(
    (name) => words.includes(name) || (name.length > 5 && isRunTogether(name, words)),
  );
}

/** What the request itself shows, apart from where it was sent. */
function behaviourScore(provider: Provider, signs: Signs): number {
  const { headers, fields, words, names, calls } = signs;
  const family =
    provider.family && provider.proof !== 'token' ? providerNamed(provider.family) : undefined;
  const hints =
    count(provider.hints, [...headers, ...words]) + count(provider.hints, fields, endsPath);
  const ownFields = count(provider.fields, fields, endsPath);
  const agrees = ownFields > 0 && count(provider.hints, words) > 0;
  return (
    (agrees ? WEIGHT.agreement : 0) +
    Math.min(1, count(provider.signatureHeaders, headers)) * WEIGHT.signature +
    Math.min(1, count(provider.headers, headers)) * WEIGHT.header +
    Math.min(2, count(provider.events, words)) * WEIGHT.event +
    Math.min(1, count(provider.names, [...names, ...calls], endsName)) * WEIGHT.name +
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

/** Shopify's receivers are mostly named after their topic, as in `/webhooks/orders/create`. */
function isTopicPath({ events = [] }: Provider, label: string): boolean {
  const path = label.replace(/[-_]/g, '/');
  return (
    WEBHOOK_PATH.test(label) &&
    events.some((event) => event.includes('/') && path.endsWith(`/${event}`))
  );
}

function contextScore(provider: Provider, probe: Probe, label: string): number {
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

/** A route on which the application's own users create, change or try out webhooks. */
function isManaging({ run, trace, route }: Probe, path: string): boolean {
  const { fields, names } = trace.signs;
  return (
    MANAGING_PATH.test(path.replace(TRAILING_PARAMETERS, '')) ||
    !!route.isResource ||
    // The event of a click has a URL too.
    [...fields].some(
      (field) => MANAGING_FIELD.test(field) && !(field === 'url' && fields.has('event')),
    ) ||
    [...names].some((name) => USER.test(name)) ||
    // In Python, a session is mostly a database's.
    (run.language.name !== 'python' && [...names].some((name) => SESSION.test(name)))
  );
}

/** The route compares a digest of its body with a header. */
function checksItsBody({ run, trace }: Probe): boolean {
  return trace.verifications.some(
    ({ method, signed, offered, isShared }) =>
      !isShared &&
      method === 'digest' &&
      signed &&
      offered &&
      bodiesIn(run, signed).some(({ name }) => !name) &&
      originsOf(run, offered).some(isHeader),
  );
}

/** A gateway passes a provider's events on under a signature header of its own. */
function isRelayed(probe: Probe, provider: Provider): boolean {
  const own = [provider, providerNamed(provider.family)].flatMap((one) => [
    ...(one.signatureHeaders ?? []),
    ...(one.hints ?? []),
  ]);
  const offered = probe.trace.verifications.flatMap((one) =>
    one.digest && one.offered ? originsOf(probe.run, one.offered) : [],
  );
  const names = offered.filter(isHeader).flatMap(({ name }) => name || []);
  return checksItsBody(probe) && names.length > 0 && count(own, names) === 0;
}

/** Whether a first look has shown enough for the route to deserve a full one. */
export function mayBeHandler(probe: Probe): boolean {
  const { signs, verifications } = probe.trace;
  if (
    [...signs.names].some((name) =>
      /webhooks?\.|^(?:verify|validate).*(?:signature|request|webhook|key)/i.test(name),
    )
  )
    return true;
  const readsSignature = [...signs.headers].some((name) => /signature|hmac/.test(name));
  return (
    readsSignature ||
    verifications.some(({ method }) => method !== 'token') ||
    identify(probe) !== undefined
  );
}

/** Among the providers that share the SDK's scheme, one with signs of its own is preferred. */
function refine(verifier: Provider, probe: Probe, label: string): Provider {
  const { signs } = probe.trace;
  const own = (provider: Provider): number =>
    behaviourScore({ ...provider, family: undefined }, signs) +
    contextScore(provider, probe, label);
  const [best] = PROVIDERS.filter(({ family }) => family === verifier.id).toSorted(
    (left, right) => own(right) - own(left),
  );
  return best && own(best) >= WEIGHT.setting ? best : verifier;
}

/** The path, after the names of the file and the function where it is not known in full. */
function labelOf(probe: Probe): string {
  const { trace, route, handler, scenario } = probe;
  const path = scenario.path ?? route.path;
  if (route.isMounted && path !== '/') {
    const name = route.className ?? handler?.name ?? '';
    return MANAGING_NAME.test(name) || !WEBHOOK_PATH.test(name) ? `${path}` : `${name} ${path}`;
  }
  const isPathPartial = !path || path === '/' || !(probe.run.isWholeProgram || route.isFileRouted);
  const fileName = route.at.path.split('/').slice(-2).join('/');
  return isPathPartial && !(route.dispatches && trace.paths.size > 0) && !scenario.path
    ? `${fileName} ${route.className ?? handler?.name ?? ''} ${path ?? ''}`
    : (path ?? '');
}

function looksAtRequest({ trace: { signs, verifications, works } }: Probe): boolean {
  return signs.headers.size + signs.fields.size + verifications.length + works.length > 0;
}

function readsHeaderOf(provider: Provider, { signs, sharedSigns }: Trace): boolean {
  const own = [...(provider.signatureHeaders ?? []), ...(provider.headers ?? [])];
  return count(own, [...signs.headers, ...sharedSigns.headers]) > 0;
}

function sendsThrough({ senders }: Provider, { names }: Signs): boolean {
  return count(senders, names, endsName) > 0;
}

/** Middleware checks the signature of every request, as in a service that takes only webhooks. */
function isAlwaysSigned({ trace, isOnlyRoute = false }: Probe): boolean {
  return (
    isOnlyRoute &&
    trace.verifications.some(
      ({ isShared, method, state }) => isShared && method !== 'token' && !state.decisions,
    )
  );
}

function senderOf(probe: Probe): Provider | undefined {
  const { trace } = probe;
  const label = `${probe.route.name ?? ''} ${labelOf(probe)}`;
  const isOnWebhookPath =
    ((WEBHOOK_PATH.test(label) || isAlwaysSigned(probe)) && !isManaging(probe, label)) ||
    PROVIDERS.some((provider) => isTopicPath(provider, label));
  const ranked = PROVIDERS.map((provider) => {
    const behaviour = behaviourScore(provider, trace.signs);
    const shared =
      behaviour > 0 || isOnWebhookPath ? behaviourScore(provider, trace.sharedSigns) : 0;
    return {
      provider,
      behaviour,
      score: behaviour + shared + contextScore(provider, probe, label),
    };
  }).toSorted(
    (left, right) =>
      right.score - left.score || Number(!!left.provider.family) - Number(!!right.provider.family),
  );
  const [best] = ranked;
  const named = trace.verifications.find(
    ({ provider, sdk, isShared }) =>
      (provider ?? sdk) && (!isShared || isOnWebhookPath || (best?.behaviour ?? 0) > 0),
  );
  if (named?.provider) return refine(providerNamed(named.provider), probe, label);
  const isHandler = isOnWebhookPath || !!named || checksItsBody(probe);
  if (best?.provider.takesMessages && best.behaviour === 0 && best.score < ENOUGH) return undefined;
  if (best?.behaviour === 0 && !isHandler && sendsThrough(best.provider, trace.signs))
    return undefined;
  if (best && isRelayed(probe, best.provider)) return GENERIC;
  if (
    best &&
    best.score >= (isHandler ? ENOUGH / 2 : ENOUGH) &&
    (isHandler || !MANAGING_PATH.test(label) || readsHeaderOf(best.provider, trace))
  ) {
    return best.provider.id === 'svix' ? refine(best.provider, probe, label) : best.provider;
  }
  // A browser may return to a known provider's callback, so the path counts only for others.
  const isCallback =
    PAYMENT_CALLBACK.test(label) &&
    !isManaging(probe, label) &&
    !PROVIDERS.some((one) => isNamedIn(one, label));
  return isHandler || (isCallback && trace.works.length > 0) ? GENERIC : undefined;
}

/** With no route to go by, the function must show the provider itself, and act on the event. */
function actsAsReceiver({ trace }: Probe, provider: Provider): boolean {
  const isShown =
    behaviourScore(provider, trace.signs) >= ENOUGH ||
    trace.verifications.some(({ method }) => method !== 'token');
  return isShown && trace.works.length + count(provider.events, trace.signs.words) > 0;
}

/** Undefined where the route is no webhook handler. */
export function identify(probe: Probe): Provider | undefined {
  if (probe.route.isPresumed && !looksAtRequest(probe)) return undefined;
  const shown = senderOf(probe);
  const sender = shown && shown !== GENERIC ? shown : (senderInDeadCode(probe, !!shown) ?? shown);
  const isUnproven = probe.route.isUnrouted && !probe.route.isExposed;
  return sender && isUnproven && !actsAsReceiver(probe, sender) ? undefined : sender;
}
