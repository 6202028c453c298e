// What a function's own text says about its place in a chain of middleware.
import type { FunctionDefinition } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';

/** It passes the request on with `next()`. A handler gives `next` only an error. */
export function callsNext({ body }: FunctionDefinition): boolean {
  return nodesIn(body).some(
    (node) =>
      node.kind === 'call' &&
      node.args.length === 0 &&
      /^(?:next|done)$/.test(nameIn(node.callee) ?? ''),
  );
}

export function takesNoNext({ parameters }: FunctionDefinition): boolean {
  return parameters.length === 2 && parameters.every(({ rest }) => !rest);
}
