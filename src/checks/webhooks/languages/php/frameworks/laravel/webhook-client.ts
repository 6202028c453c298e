// spatie/laravel-webhook-client, and its packages for Stripe and GitHub. Their controller checks
// the request, stores it, and queues a job of the application.
import type { Span } from '../../../../../../syntax/flow/form.js';
import { className } from '../../../../../../syntax/flow/php/names.js';
import { branch, eachOf, leave } from '../../../../engine/control.js';
import { argument } from '../../../../engine/data.js';
import { noteEscape, noteWork, response } from '../../../../engine/observe.js';
import { header, headers } from '../../../../engine/requests.js';
import type { Primitive, Run } from '../../../../engine/run.js';
import { setting } from '../../../../engine/settings.js';
import {
  ERROR,
  TRUE,
  UNDEFINED,
  constant,
  external,
  input,
  native,
  object,
  stringOf,
  type Value,
} from '../../../../engine/values.js';
import { orDefault } from '../../dotted.js';
import { instanceFor } from '../../container.js';
import { hasHmacOfBody } from '../../crypto.js';
import { classNamed } from '../../symbols.js';
import { argumentFor, methodOf } from '../actions.js';
import { httpRequest } from '../http-foundation.js';
import { configured } from './config.js';
import { entriesOf, flatten } from './router.js';

/** How one of the packages' routes is set up. */
export interface Client {
  isSigned(): Value;
  jobs: Value[];
}

/** A class is given by `::class` or by its name. */
function classOf(run: Run, given: Value, at: Span): Value {
  const name = stringOf(given);
  return run.force(name ? classNamed(run, className(name), at.path) : given);
}

/** The packages' own checks throw where the secret is empty. */
function withSecret(run: Run, secret: Value, at: Span, check: () => Value): Value {
  return branch(run, at, secret, (isSet) => (isSet ? check() : leave(run, 'thrown', ERROR)));
}

function validate(run: Run, options: Value, at: Span): Value {
  const option = (name: string): Value => run.force(run.member(options, name, at));
  const secret = orDefault(option('signing_secret'), constant(''));
  const headerName = option('signature_header_name');
  const validator = classOf(run, option('signature_validator'), at);
  if (validator.kind === 'external' && validator.path.at(-1) === 'DefaultSignatureValidator') {
    const offered = header(run, stringOf(headerName) ?? 'signature');
    return withSecret(run, secret, at, () => hasHmacOfBody(run, at, secret, offered));
  }
  const config = object({
    name: option('name'),
    signingSecret: secret,
    signatureHeaderName: headerName,
  });
  const args = [run.slot(httpRequest), config];
  return run.callMethod(instanceFor(run, validator), 'isValid', { at, args });
}

function clientWith(run: Run, options: Value, at: Span): Client {
  const job = run.member(options, 'process_webhook_job', at);
  return { isSigned: () => validate(run, options, at), jobs: [classOf(run, job, at)] };
}

function unconfigured(run: Run, at: Span): Client {
  const isSigned = (): Value => {
    noteEscape(run, at, 'its entry in config/webhook-client.php was not found');
    return TRUE;
  };
  return { isSigned, jobs: [] };
}

/** The entry of the configuration is chosen by the end of the route's name. */
function namedClient(run: Run, routeName: string, at: Span): Client {
  const name = routeName.replace(/^.*?webhook-client-/, '');
  const options = flatten(run, [configured(run, 'webhook-client.configs', at) ?? UNDEFINED]).find(
    (one) => stringOf(run.member(one, 'name', at)) === name,
  );
  return options ? clientWith(run, options, at) : unconfigured(run, at);
}

/** `check` is given the secret in the package's own file of `config/`. */
function providerClient(run: Run, file: string, at: Span, check: (key: Value) => Value): Client {
  const option = (name: string): Value | undefined => configured(run, `${file}.${name}`, at);
  const isSigned = (): Value => {
    const verifies = option('verify_signature');
    if (verifies?.kind === 'constant' && !verifies.value) return TRUE;
    return check(option('signing_secret') ?? setting(run, `${file}.signing_secret`));
  };
  const jobs = entriesOf(run, option('jobs') ?? UNDEFINED).map(([, job]) => classOf(run, job, at));
  return { isSigned, jobs };
}

function stripeClient(run: Run, at: Span): Client {
  return providerClient(run, 'stripe-webhooks', at, (secret) => {
    const args = [input('raw'), header(run, 'stripe-signature'), secret];
    return run.call(external('Stripe', 'Webhook', 'constructEvent'), { at, args });
  });
}

function gitHubClient(run: Run, at: Span): Client {
  const client = providerClient(run, 'github-webhooks', at, (secret) => {
    const offered = header(run, 'x-hub-signature-256');
    return withSecret(run, secret, at, () => hasHmacOfBody(run, at, secret, offered));
  });
  const isSigned = (): Value => {
    header(run, 'x-github-event');
    return client.isSigned();
  };
  return { ...client, isSigned };
}

/** Undefined where the controller is not one of these packages'. */
export function clientOf(run: Run, controller: string, name: string, at: Span): Client | undefined {
  const [, product] = /^\\Spatie\\(\w+)\\.*Controller$/.exec(controller) ?? [];
  if (product === 'WebhookClient') return namedClient(run, name, at);
  if (product === 'StripeWebhooks') return stripeClient(run, at);
  return product === 'GitHubWebhooks' ? gitHubClient(run, at) : undefined;
}

/** The method of the first job, which is where the application's own work is. */
export function jobMethodOf(run: Run, { jobs }: Client): Value {
  const job = jobs.find(({ kind }) => kind === 'class');
  return job ? methodOf(run, job, 'handle') : UNDEFINED;
}

function runJob(run: Run, type: Value, at: Span): Value {
  if (type.kind !== 'class') return UNDEFINED;
  const stored = { payload: input('parsed'), headers: headers(run) };
  const webhookCall = object(stored, { rest: external('Spatie', 'WebhookCall') });
  const handle = run.member(object({ webhookCall }, { class: type }), 'handle', at);
  if (handle.kind !== 'function') return UNDEFINED;
  const args = handle.definition.parameters.map((one) => argumentFor(run, handle, one));
  return run.call(handle, { at, args });
}

export function receive(run: Run, client: Client, at: Span): Value {
  return branch(run, at, client.isSigned(), (isSigned) => {
    if (!isSigned) return leave(run, 'thrown', ERROR);
    noteWork(run, at);
    eachOf(run, [UNDEFINED, ...client.jobs], (job) => runJob(run, job, at));
    return response(run);
  });
}

/** A controller of the application may set the processor up itself. */
export const WEBHOOK_CLIENT: Record<string, Primitive> = {
  'Spatie:WebhookClient.WebhookConfig': (call) => argument(call, 0),
  'Spatie:WebhookClient.WebhookProcessor': (call, run) => {
    const options = argument(call, 1, 'config');
    if (options.kind !== 'object') return undefined;
    return object({ process: native(({ at }) => receive(run, clientWith(run, options, at), at)) });
  },
};
