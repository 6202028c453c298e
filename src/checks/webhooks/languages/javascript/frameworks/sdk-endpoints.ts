// Handlers that a provider's SDK makes, such as Octokit's middleware, which any host can serve.
import { callLayer } from '../../../engine/requests.js';
import type { Route, Run } from '../../../engine/run.js';
import { endpoints } from '../../../engine/sdk.js';

/** Those that are not the handler of a `known` route. */
export function sdkEndpointsBesides(run: Run, known: readonly Route[]): Route[] {
  const made = run.slot(endpoints);
  if (made.length === 0) return [];
  const routed = new Set(known.map(({ handler }) => run.force(handler)));
  return made
    .filter(({ guard }) => !routed.has(guard))
    .map(({ call: { at }, guard }) => ({
      framework: 'unknown',
      isUnrouted: true,
      at,
      handler: guard,
      serve: () => void callLayer(run, { value: guard, at }, []),
    }));
}
