import type { Framework } from '../../../engine/run.js';
import { EXPRESS } from './express.js';
import { FASTIFY } from './fastify.js';
import { FILE_ROUTES } from './file-routes.js';
import { HONO } from './hono.js';
import { ITTY } from './itty.js';
import { KOA } from './koa.js';
import { NEST } from './nest.js';
import { SERVERS } from './servers.js';
import { SET_UP } from './set-up.js';

export const FRAMEWORKS: readonly Framework[] = [
  SET_UP,
  FILE_ROUTES,
  SERVERS,
  NEST,
  EXPRESS,
  FASTIFY,
  HONO,
  KOA,
  ITTY,
];
