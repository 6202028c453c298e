// itty-router, the usual router of Cloudflare Workers.
import { branch, halt } from '../../../engine/control.js';
import { callLayer, passesUnread } from '../../../engine/requests.js';
import type { Framework, Run } from '../../../engine/run.js';
import { UNDEFINED, external, type Value } from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { fetchRequest } from '../fetch.js';
import { chainRoutes, type Chain } from './chains.js';
import { createRouter } from './router.js';

/** A function that returns anything has answered the request. */
export function runUntilAnswered(run: Run, { middleware, handler }: Chain, args: Value[]): void {
  for (const layer of [...middleware, handler]) {
    if (!run.state || passesUnread(run, layer)) continue;
    branch(run, layer.at, callLayer(run, layer, args), (hasAnswered) =>
      hasAnswered ? halt(run) : UNDEFINED,
    );
  }
}

function serve(run: Run, chain: Chain): void {
  runUntilAnswered(run, chain, [fetchRequest(run, chain.path), external(undefined, 'env')]);
}

export const ITTY: Framework = {
  primitives: named(
    'itty-router:Router itty-router:AutoRouter itty-router:IttyRouter',
    (_, run) => createRouter(run, 'itty-router').value,
  ),
  routes: (run) => chainRoutes(run, 'itty-router', serve),
};
