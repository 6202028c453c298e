// Convex, where an HTTP action hands its work to an action of another file by reference.
import { argument } from '../../../engine/data.js';
import { importValue } from '../../../engine/modules.js';
import type { Primitive } from '../../../engine/run.js';
import { external } from '../../../engine/values.js';
import { option } from '../options.js';

/** `internal.billing.fulfil` names the export `fulfil` of `billing.ts`, beside `_generated`. */
const runAction: Primitive = (call, run) => {
  const reference = argument(call, 0);
  const [from = '', , ...steps] = reference.kind === 'lazy' ? reference.path : [];
  const folder = /^(.*)_generated\/api/.exec(from)?.[1];
  const name = steps.pop();
  if (folder === undefined) return undefined;
  const { at } = call;
  const action = run.force(importValue(run, { at, specifier: folder + steps.join('/'), name }));
  const made = action.kind === 'external' ? action.calls.at(-1) : undefined;
  const handler = made && option(run, made, 0, 'handler');
  if (handler?.kind !== 'function') return undefined;
  return run.call(handler, { at, args: [external(undefined, 'context'), argument(call, 1)] });
};

export const CONVEX: Record<string, Primitive> = {
  '*:runAction': Object.assign(runAction, { takesLazy: true }),
};
