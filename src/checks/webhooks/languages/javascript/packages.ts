// Common packages that carry a value along, hold settings, or verify nothing.
import { argument } from '../../engine/data.js';
import type { Primitive } from '../../engine/run.js';
import { TRUE, external, isNothing, object, stringOf, type Value } from '../../engine/values.js';
import { named } from './built-ins.js';

/** Their middleware and helpers take a request and verify no webhook. `*` stands for any text. */
const HARMLESS_NAMES = [
  'cors helmet morgan compression cookie-parser multer formidable busboy micro-cors nextjs-cors',
  'request-ip express-async-handler express-rate-limit express-session express-validator',
  'pino pino-http jsonwebtoken jose zod joi yup lodash lodash/* lodash.* lodash-es underscore ramda',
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

/** A path is a list of keys, or a text such as `a[0].b`. */
function keysIn(path: Value): string[] | undefined {
  if (path.kind !== 'list') return stringOf(path)?.match(/[^.[\]]+/g) ?? undefined;
  const keys = path.items.flatMap((key) => (key.kind === 'constant' ? String(key.value) : []));
  return keys.length === path.items.length ? keys : undefined;
}

/** A function that reads a path of an object. These are the positions of its arguments. */
function pathReader(whole: number, path: number, fallback: number): Primitive {
  return (call, run) => {
    const start = call.args[whole];
    const value =
      start &&
      keysIn(argument(call, path))?.reduce(
        (outer, key) => (isNothing(outer) ? outer : run.force(run.member(outer, key, call.at))),
        start,
      );
    return value && isNothing(value) ? argument(call, fallback) : value;
  };
}

/** A schema gives back the settings that it has checked at start-up. */
function parsedSettings(wrap: (settings: Value) => Value): Primitive {
  return ({ args: [given] }, run, { module = '' }) =>
    given && run.context.phase === 'setup' && /^zod\b/.test(module) ? wrap(given) : undefined;
}

export const PACKAGES: Record<string, Primitive> = {
  '*:parse': parsedSettings((settings) => settings),
  '*:safeParse': parsedSettings((data) => object({ success: TRUE, data })),
  ...named('lodash:get lodash-es:get lodash/get: lodash.get:', pathReader(0, 1, 2)),
  ...named('ramda:path ramda:prop', pathReader(1, 0, 2)),
  ...named('ramda:pathOr ramda:propOr', pathReader(2, 1, 0)),
  ...named('convict: envalid:cleanEnv', () => external(undefined, 'config')),
};
