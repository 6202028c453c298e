import type { Framework } from '../../../engine/run.js';
import { receivers } from '../../../engine/sdk.js';
import { CONVEX } from './convex.js';
import { EXPRESS } from './express.js';
import { FASTIFY } from './fastify.js';
import { FILE_ROUTES } from './file-routes.js';
import { H3 } from './h3.js';
import { HONO } from './hono.js';
import { ITTY } from './itty.js';
import { KOA } from './koa.js';
import { NEST } from './nest.js';
import { sdkEndpointsBesides } from './sdk-endpoints.js';
import { SERVERS } from './servers.js';
import { SET_UP } from './set-up.js';
import { unroutedIn } from './unrouted.js';

const ADAPTERS: readonly Framework[] = [
  SET_UP,
  FILE_ROUTES,
  SERVERS,
  NEST,
  EXPRESS,
  FASTIFY,
  HONO,
  KOA,
  ITTY,
  H3,
];

/** The routes that the adapters find, or else the functions that look like handlers. */
export const FRAMEWORKS: Framework = {
  primitives: {
    ...CONVEX,
    ...Object.fromEntries(ADAPTERS.flatMap(({ primitives = {} }) => Object.entries(primitives))),
  },
  routes(run, entry) {
    const known = ADAPTERS.flatMap((adapter) => adapter.routes(run, entry));
    const routes = known.length + run.slot(receivers).length > 0 ? known : unroutedIn(run, entry);
    return [...routes, ...sdkEndpointsBesides(run, routes)];
  },
};
