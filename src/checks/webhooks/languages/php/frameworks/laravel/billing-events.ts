// Billing packages add a route of their own, check each request, and pass it on as an event.
import type { FunctionDefinition, Span } from '../../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../../syntax/flow/walk.js';
import { branch, halt } from '../../../../engine/control.js';
import { loadModule } from '../../../../engine/modules.js';
import { noteWork } from '../../../../engine/observe.js';
import { callLayer, header } from '../../../../engine/requests.js';
import type { Route, Run } from '../../../../engine/run.js';
import { setting } from '../../../../engine/settings.js';
import {
  UNDEFINED,
  external,
  input,
  native,
  object,
  type Class,
  type Closure,
  type Value,
} from '../../../../engine/values.js';
import { instantiate } from '../../container.js';
import { hasHmacOfBody } from '../../crypto.js';
import { classesIn } from '../../symbols.js';
import { tellingFiles } from '../../tells.js';
import { cashierCheck } from './cashier.js';
import { passThrough } from './middleware.js';

const EVENT =
  /^\\(?:Laravel\\(Cashier|Paddle)|(LemonSqueezy)\\Laravel)\\Events\\Webhook(?:Received|Handled)$/;
const PATHS: Record<string, string> = {
  Cashier: '/stripe/webhook',
  Paddle: '/paddle/webhook',
  LemonSqueezy: '/lemon-squeezy/webhook',
};

/** The package whose event the function listens to. */
function productOf({ parameters: [first] }: FunctionDefinition): string | undefined {
  const [, cashier, other] = EVENT.exec((first?.type && nameIn(first.type)) ?? '') ?? [];
  return cashier ?? other;
}

function check(run: Run, product: string, at: Span): void {
  if (product !== 'LemonSqueezy')
    return passThrough(
      run,
      { value: cashierCheck(product), name: '', args: [], isShared: false },
      at,
    );
  const secret = setting(run, 'lemon-squeezy.signing_secret');
  const isSigned = hasHmacOfBody(run, at, secret, header(run, 'x-signature'));
  branch(run, at, isSigned, (passes) => (passes ? UNDEFINED : halt(run)));
}

function serve(run: Run, product: string, listener: Closure, owner: Class | undefined): void {
  const { at } = listener.definition;
  check(run, product, at);
  const value = native(() => {
    noteWork(run, at);
    const self: Value = owner ? instantiate(run, owner, at) : external(undefined);
    const args = [object({ payload: input('parsed') })];
    return run.call({ ...listener, self, owner }, { at, args });
  });
  callLayer(run, { value, at }, []);
}

export function listenerRoutes(run: Run, entry: string): Route[] {
  const loaded = loadModule(run, entry);
  // A file's later listeners are helpers of its first, or stand behind the same check.
  const [node] = nodesIn(loaded?.form ?? {})
    .filter((one) => one.kind === 'function')
    .filter(({ definition }) => productOf(definition))
    .toSorted((left, right) => left.at.start - right.at.start);
  const product = node && productOf(node.definition);
  // An application that leaves the package's route out has one of its own, which is judged.
  if (!loaded || !product || tellingFiles(run, /::ignoreRoutes\(/).length > 0) return [];
  const handler = run.evaluate(node, loaded.scope);
  if (handler.kind !== 'function') return [];
  const owner = classesIn(run, entry).find(({ definition }) =>
    definition.members.some(({ value }) => value === node),
  );
  return [
    {
      framework: 'laravel',
      path: PATHS[product],
      isMounted: true,
      isFileRouted: true,
      at: node.definition.at,
      handler,
      serve: () => serve(run, product, handler, owner),
    },
  ];
}
