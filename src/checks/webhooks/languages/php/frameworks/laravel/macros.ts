// Macros of the router whose names speak of webhooks.
import { className } from '../../../../../../syntax/flow/php/names.js';
import { nameIn, nodesIn } from '../../../../../../syntax/flow/walk.js';
import { escapePattern } from '../../../../catalog/tells.js';
import { argument } from '../../../../engine/data.js';
import { loadModule } from '../../../../engine/modules.js';
import type { Run } from '../../../../engine/run.js';
import { constant, stringOf, type Call, type Value } from '../../../../engine/values.js';
import { boundTo } from '../../callables.js';
import { classNamed } from '../../symbols.js';
import { tellingFiles } from '../../tells.js';

export const WEBHOOK_MACRO = /hook/i;

const CONTROLLERS = new Map([
  ['webhooks', 'Spatie\\WebhookClient\\Http\\Controllers\\WebhookController'],
  ['stripeWebhooks', 'Spatie\\StripeWebhooks\\StripeWebhooksController'],
  ['githubWebhooks', 'Spatie\\GitHubWebhooks\\Http\\Controllers\\GitHubWebhooksController'],
]);

/** The closure that the project gives to `Route::macro` for this name. */
function ownMacro(run: Run, name: string): Value | undefined {
  const [path] = tellingFiles(run, new RegExp(`macro\\(\\s*['"]${escapePattern(name)}['"]`));
  const loaded = path === undefined ? undefined : loadModule(run, path);
  if (!loaded) return undefined;
  const definitions = nodesIn(loaded.form).flatMap((node) => {
    if (node.kind !== 'call' || nameIn(node.callee) !== 'macro') return [];
    const [key, body] = node.args.map(({ value }) => value);
    return body && key?.kind === 'literal' && key.value === name ? body : [];
  });
  return definitions[0] && run.evaluate(definitions[0], loaded.scope);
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
