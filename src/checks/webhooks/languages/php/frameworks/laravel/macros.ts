// Macros of the router whose names speak of webhooks.
import { className } from '../../../../../../syntax/flow/php/names.js';
import { escapePattern } from '../../../../catalog/tells.js';
import { argument } from '../../../../engine/data.js';
import type { Run } from '../../../../engine/run.js';
import { constant, stringOf, type Call, type Value } from '../../../../engine/values.js';
import { boundTo } from '../../callables.js';
import { classNamed } from '../../symbols.js';
import { tellingFiles } from '../../tells.js';
import { givenUnderName } from '../registrations.js';

export const WEBHOOK_MACRO = /hook/i;

const CONTROLLERS = new Map([
  ['webhooks', 'Spatie\\WebhookClient\\Http\\Controllers\\WebhookController'],
  ['stripeWebhooks', 'Spatie\\StripeWebhooks\\StripeWebhooksController'],
  ['githubWebhooks', 'Spatie\\GitHubWebhooks\\Http\\Controllers\\GitHubWebhooksController'],
]);

/** The closure that the project gives to `Route::macro` for this name. */
function ownMacro(run: Run, name: string): Value | undefined {
  const paths = tellingFiles(run, new RegExp(`macro\\(\\s*['"]${escapePattern(name)}['"]`));
  return givenUnderName(run, paths, /^macro$/, name)[0];
}

/** Registers the macro's routes on `router`. One that is not known adds a package's controller. */
export function callMacro(run: Run, router: Value, name: string, call: Call): Value {
  const own = ownMacro(run, name);
  if (own?.kind === 'function') return run.call(boundTo(own, router), call);
  const { at } = call;
  const controller = classNamed(run, className(CONTROLLERS.get(name) ?? name), at.path);
  const route = run.callMethod(router, 'post', {
    at,
    args: [argument(call, 0, 'url'), controller],
  });
  const entry = stringOf(argument(call, 1, 'name')) ?? 'default';
  return run.callMethod(route, 'name', { at, args: [constant(`webhook-client-${entry}`)] });
}
