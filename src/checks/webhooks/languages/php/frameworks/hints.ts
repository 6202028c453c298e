// What the names in and around a route say about whether it is a provider's.
import { nodesIn } from '../../../../../syntax/flow/walk.js';
import { PROVIDERS } from '../../../catalog/index.js';
import { providerTells } from '../tells.js';

/** In a file with no more routes than this, all are followed. */
export const FEW_ROUTES = 6;

const HINT = new RegExp(
  [
    /hook|callback|\bipn\b|inbound|incoming|notif|postback|\bevents?\b|\bbot\b|deploy/.source,
    ...PROVIDERS.flatMap(({ id, aliases = [] }) => [id, ...aliases]),
  ].join('|'),
  'i',
);

/** `names` are those of a route's path, its controller and so on. */
export function isHinted(names: string): boolean {
  return HINT.test(names);
}

/** Whether a closure names a webhook, a signature or a provider's event. */
export function isHintedCode(code: object): boolean {
  const text = nodesIn(code)
    .filter((node) => node.kind === 'literal' || node.kind === 'name')
    .toSorted((left, right) => left.at.start - right.at.start)
    .map((node) => (node.kind === 'name' ? node.name : node.value))
    .join('.');
  return /webhook|signature|hmac|verif/i.test(text) || providerTells().test(text);
}

const PAGE_METHOD =
  /^(?:action)?(?:store|create|save|add|update|edit|destroy|delete|remove|test|send|set|unset|register|retry|replay|toggle|clear|simulate|trigger|show|view|list|logs|info|get)/i;

/** Such a method of a `WebhookController` is for those who manage webhooks. */
export function isPageMethod(name: string): boolean {
  return PAGE_METHOD.test(name);
}
