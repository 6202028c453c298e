// Common packages that carry a value along, hold settings, or verify nothing.
import { argument } from '../../engine/data.js';
import type { Primitive } from '../../engine/run.js';
import { TRUE, external, isNothing, object, stringOf, type Value } from '../../engine/values.js';
import { named } from './built-ins.js';

/** Their middleware and helpers take a request and verify no webhook. `*` stands for any text. */
const HARMLESS_NAMES = [
  'cors helmet morgan compression cookie-parser multer formidable busboy micro-cors nextjs-cors',
  'request-ip express-async-handler express-rate-limit express-session express-validator',
  'pino pino-http jsonwebtoken jose zod joi yup lodash lodash/* lodash.* lodash-es underscore',
  'util url path fs fs/promises h3 next/* serverless-http #supabase/server #stripe/server',
  'hono/bun hono/deno hono/conninfo hono/cookie hono/timing hono/secure-headers hono/request-id',
  'hono/cors hono/logger hono/factory hono/adapter hono/body-limit hono/validator',
  '@sentry/* @middy/* @upstash/* @prisma/* @supabase/* @opentelemetry/* @hono/zod-validator',
  '@koa/cors @koa/helmet @fastify/cors @fastify/helmet @fastify/rate-limit',
  '@nestjs/throttler @nestjs/swagger',
  // Globals.
  'useRuntimeConfig getRequest* setResponse* setHeader setHeaders String Object',
];

export const HARMLESS = new RegExp(
  `^(?:${HARMLESS_NAMES.join(' ').replaceAll('.', '\\.').replaceAll('*', '.+').replaceAll(' ', '|')})$`,
);

/** `get(object, 'a[0].b', fallback)`. */
const getPath: Primitive = (call, run) => {
  const keys = stringOf(call.args[1])?.match(/[^.[\]]+/g);
  const value = keys?.reduce(
    (whole, key) => (isNothing(whole) ? whole : run.force(run.member(whole, key, call.at))),
    argument(call, 0),
  );
  return value && isNothing(value) ? argument(call, 2) : value;
};

/** A schema gives back the settings that it has checked at start-up. */
function parsedSettings(wrap: (settings: Value) => Value): Primitive {
  return ({ args: [given] }, run, { module = '' }) =>
    given && run.context.phase === 'setup' && /^zod\b/.test(module) ? wrap(given) : undefined;
}

export const PACKAGES: Record<string, Primitive> = {
  '*:parse': parsedSettings((settings) => settings),
  '*:safeParse': parsedSettings((data) => object({ success: TRUE, data })),
  ...named('lodash:get lodash-es:get lodash/get: lodash.get:', getPath),
  ...named('convict: envalid:cleanEnv', () => external(undefined, 'config')),
};
