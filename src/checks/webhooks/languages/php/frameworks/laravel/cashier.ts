// Cashier's webhook controllers. Their constructor adds the check, as middleware, and their action
// calls the method that is named after the event.
import type { Span } from '../../../../../../syntax/flow/form.js';
import { eachOf } from '../../../../engine/control.js';
import { noteWork, response, signsOf } from '../../../../engine/observe.js';
import type { Primitive, Run } from '../../../../engine/run.js';
import { external, input, object, type Value } from '../../../../engine/values.js';
import { wishFor } from './middleware.js';

const EVENT_METHOD = /^handle(?!Webhook$)[A-Z]/;

/** The methods for single events that a subclass declares. */
export function eventMethodsOf(run: Run, type: Value | undefined): Value[] {
  if (type?.kind !== 'class') return [];
  const methods = type.definition.members.filter(({ name }) => EVENT_METHOD.test(name));
  return methods.flatMap(({ value }) => (value ? run.evaluate(value, type.scope) : []));
}

/** The middleware of `Cashier` or `Paddle`. */
export function cashierCheck(product: string): Value {
  return external('Laravel', product, 'Http', 'Middleware', 'VerifyWebhookSignature');
}

const addCheck: Primitive = (_, run, { path: [product = ''] }) =>
  wishFor(run, cashierCheck(product));

const handleEvent: Primitive = ({ at }, run, { self, path: [product] }) => {
  signsOf(run)?.names.add(`${product}.WebhookController`);
  noteWork(run, at);
  const methods = eventMethodsOf(run, self?.kind === 'object' ? self.class : undefined);
  eachOf(run, [undefined, ...methods], (method) =>
    method?.kind === 'function'
      ? run.call({ ...method, self }, { at, args: [input('parsed')] })
      : response(run),
  );
  return response(run);
};

/** A route may name the package's controller itself, which is then made as a subclass would be. */
export function withOwnConstructor(run: Run, controller: Value, at: Span): Value {
  const constructor = controller.kind === 'external' && run.member(controller, 'constructor', at);
  if (!constructor || constructor.kind !== 'external' || run.primitive(constructor) !== addCheck)
    return controller;
  run.call(constructor, { at, args: [] });
  return object({}, { rest: controller });
}

export const CASHIER: Record<string, Primitive> = {
  'Laravel:Cashier.Http.Controllers.WebhookController.constructor': addCheck,
  'Laravel:Cashier.Http.Controllers.WebhookController.handleWebhook': handleEvent,
  'Laravel:Paddle.Http.Controllers.WebhookController.constructor': addCheck,
  'Laravel:Paddle.Http.Controllers.WebhookController.__invoke': handleEvent,
};
