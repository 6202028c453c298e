// What the path and the names of a route say about it.
import { PROVIDERS } from '../catalog/index.js';
import type { Provider } from '../catalog/provider.js';
import { originsOf } from '../engine/origins.js';
import type { Trace } from '../engine/trace.js';
import type { Probe } from './probe.js';

const WEBHOOK_PATH = /web[-_]?hook|(?:^|[^a-z])(?:hooks?|ipn)(?:$|[^a-z])/i;
const PAYMENT_CALLBACK =
  /\b(?:pay(?:ments?)?|gateway)\b\S*\b(?:notify|notification|callback|postback)\b/i;
const MANAGING_VERBS = String.raw`
  test ping create (?:un|de)?register setup set subscribe unsubscribe delete remove update edit config\w*
  settings? retry replay (?<!hooks?/)resend (?:re)?deliver rotate revoke regenerate secret toggle enable
  disable list logs? send trigger simulate new add install validate worker cron get del info`
  .trim()
  .replace(/\s+/g, '|');
/** As in `/webhooks/test` or `/create-webhook`. */
const MANAGING_ACTION = new RegExp(
  String.raw`(?:hooks?\b.*[/_-]|/)(?:${MANAGING_VERBS})(?:(?:[-_]test)?[-_]?web[-_]?hooks?)?/?$`,
  'i',
);
/** As in `/webhook/order-update`, where the verb is an event's. */
const EVENT_PATH = /hooks?\/(?!bulk|batch|\w*hook)[a-z]+[-_]update\/?$/i;
const MANAGING_PLACE =
  /hooks?[-_](?:subscription|endpoint)s?$|\/(?:admin|settings|management|debug)\//i;
/** The webhooks of an account, as in `/teams/:id/webhooks`, or those of a versioned API. */
const COLLECTION = /\/(?:[:[{<][^/]*|v\d)\/webhooks\/?$/;
const CREDENTIAL = /^(?:authorization|cookie|x-api-key)$/;
const TRAILING_PARAMETERS = /(?:\/[:[{<][^/]*)+$/;
const MANAGING_NAME =
  /(?:^|_)(?:create|add|new|set|setup|register|update|edit|delete|remove|test|send|trigger|list|get|retry|redeliver|rotate|toggle|config\w*|settings)(?:_|$)/;
const MANAGING_FIELD =
  /^(?:url|(?:webhook|target|endpoint|callback|payload)_?url|webhook_?id|secret)$/i;
const USER = /current_?user|getUser|^auth$|requireAuth|requireUser|login_required/i;
const SESSION = /session/i;

/** As in `lemon_squeezy` or `stripewebhook`, and not as in `squarespace`. */
function isRunTogether(name: string, words: readonly string[]): boolean {
  const parts = words.flatMap((word) => word.split(/(?:web)?hooks?|callback|events?|bot|api/));
  return parts.some((word, index) => word === name || word + parts[index + 1] === name);
}

export function isNamedIn({ id, aliases = [] }: Provider, text: string): boolean {
  const words = text
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z0-9]+/);
  return [id, ...aliases].some(
    (name) => words.includes(name) || (name.length > 5 && isRunTogether(name, words)),
  );
}

/** Shopify's receivers are mostly named after their topic, as in `/webhooks/orders/create`. */
export function isTopicPath({ events = [] }: Provider, label: string): boolean {
  if (!WEBHOOK_PATH.test(label) && !label.includes('/gdpr/')) return false;
  const steps = (text: string): string => text.replace(/[-_]/g, '/');
  return events.some((event) => event.includes('/') && steps(label).endsWith(`/${steps(event)}`));
}

export function isWebhookLabel(label: string): boolean {
  return WEBHOOK_PATH.test(label);
}

export function isManagingLabel(label: string): boolean {
  return (MANAGING_ACTION.test(label) && !EVENT_PATH.test(label)) || MANAGING_PLACE.test(label);
}

/** It reads a user's credentials, and compares them with no secret. */
export function takesLogin({ signs, verifications }: Trace): boolean {
  return verifications.length === 0 && [...signs.headers].some((name) => CREDENTIAL.test(name));
}

function checksWithWebhookSecret({ run, trace }: Probe): boolean {
  const keys = trace.verifications.flatMap(({ key, isShared }) => (key && !isShared ? key : []));
  return originsOf(run, ...keys).some((key) => key.kind === 'setting' && isWebhookLabel(key.name));
}

/** A route on which the application's own users create, change or try out webhooks. */
export function isManaging(probe: Probe, label: string): boolean {
  const { run, trace, route } = probe;
  if (checksWithWebhookSecret(probe)) return false;
  const { fields, names } = trace.signs;
  const path = label.replace(TRAILING_PARAMETERS, '');
  // The event of a click has a URL too.
  const isManagingField = (field: string): boolean =>
    MANAGING_FIELD.test(field) && !(field === 'url' && fields.has('event'));
  return (
    isManagingLabel(path) ||
    !!route.isResource ||
    (takesLogin(trace) && COLLECTION.test(path)) ||
    [...fields].some(isManagingField) ||
    [...names].some((name) => USER.test(name)) ||
    // In Python, a session is mostly a database's.
    (run.language.name !== 'python' && [...names].some((name) => SESSION.test(name)))
  );
}

/** A browser may return to a known provider's callback, so the path counts only for others. */
export function isGatewayCallback(probe: Probe, label: string): boolean {
  return (
    PAYMENT_CALLBACK.test(label) &&
    probe.trace.works.length > 0 &&
    !isManaging(probe, label) &&
    !PROVIDERS.some((one) => isNamedIn(one, label))
  );
}

/** The path, after the names of the file and the function where it is not known in full. */
function pathLabel(probe: Probe): string {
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

export function labelOf(probe: Probe): string {
  return `${probe.route.name ?? ''} ${pathLabel(probe)}`;
}
