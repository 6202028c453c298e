// What a host gives the one function that takes all its requests.
import type { Span } from '../../../../../syntax/flow/form.js';
import { wrappedBy } from '../../../engine/calls.js';
import { STREAM } from '../../../engine/members.js';
import { response } from '../../../engine/observe.js';
import { callLayer } from '../../../engine/requests.js';
import type { Route, Run } from '../../../engine/run.js';
import { external, type Instance, type Value } from '../../../engine/values.js';
import { fetchRequest } from '../fetch.js';
import { PARSED, RAW, lost, nodeRequest } from '../streams.js';

export type Arguments = (run: Run, path?: string) => Value[];

const ENV = external(undefined, 'env');
export const webArguments: Arguments = (run, path) => [
  fetchRequest(run, path),
  ENV,
  external('', 'context'),
];
export const nodeArguments: Arguments = (run, path) => [nodeRequest(run, path), response(run)];
/** The host has parsed the body, and kept its bytes. */
export function hostedRequest(run: Run, path?: string): Instance {
  return nodeRequest(run, path, { body: PARSED, rawBody: RAW, [STREAM]: lost('absent') });
}

export const hostedArguments: Arguments = (run, path) => [hostedRequest(run, path), response(run)];

export function routeTo(
  run: Run,
  framework: string,
  handler: Value,
  at: Span,
  argsFor: Arguments,
  path?: string,
): Route[] {
  const value = run.force(handler);
  const isOwn =
    value.kind === 'function' ||
    (value.kind === 'object' && value.isEndpoint) ||
    (value.kind === 'external' && wrappedBy(run, value));
  if (!isOwn) return [];
  // A function that is named by its path also gets the paths below it. Bun's routes are exact.
  const exact = framework === 'bun' ? path : undefined;
  const serve = (): void => void callLayer(run, { value, at }, argsFor(run, exact));
  return [{ framework, handler: value, at, path, dispatches: exact === undefined, serve }];
}
