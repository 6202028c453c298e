import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../support/examine.js';
import { IS_SIGNED, STORE, STRIPE, addRows } from './verdicts.js';

const OK = 'stripe verified';
const MISUSE = 'stripe not-verified raw-body-misuse:high';
const ORDER = 'stripe not-verified express-middleware-ordering:high';
const MISSING = 'stripe not-verified missing-signature-verification:critical';
const IGNORED = 'github not-verified verification-result-ignored:critical';

const node = (body: string) => `await store.save(open(${body}, req.headers['stripe-signature']));`;
const web = (request = 'request') =>
  `await store.save(open(await ${request}.text(), ${request}.headers.get('stripe-signature')));`;
const handler = (body = 'req.body') => `async (req, res) => { ${node(body)} res.end(); }`;
const express = (code: string) => ({
  'app.js': `${STRIPE}${IS_SIGNED} import express from 'express'; const app = express(); const raw = express.raw({ type: 'application/json' }); ${code}`,
});
const fastify = (code: string) => ({
  'app.js': `${STRIPE}${IS_SIGNED} import Fastify from 'fastify'; import rawBody from 'fastify-raw-body'; const app = Fastify(); ${code}`,
});
const hono = (code: string) => ({
  'app.ts': `${STRIPE}${IS_SIGNED} import { Hono } from 'hono'; const app = new Hono(); ${code}`,
});
const koa = (code: string) => ({
  'app.js': `${STRIPE} import Koa from 'koa'; import Router from '@koa/router'; import { koaBody } from 'koa-body'; const app = new Koa(); const router = new Router(); ${code}`,
});
const SIGNED = "isSigned(req.body, req.headers['x-hub-signature-256'])";
const SAVE = '(req, res) => { store.save(JSON.parse(req.body)); res.end(); }';

function nest(options: string, parameters: string, body: string, more = {}) {
  return {
    'src/main.ts': `import { NestFactory } from '@nestjs/core'; import { raw } from 'express'; import { AppModule } from './app.module'; async function start() { const app = await NestFactory.create(AppModule, ${options}); await app.listen(1); } start();`,
    'src/pay.controller.ts': `${STRIPE} import { Controller, Post, Req, Body, RawBody } from '@nestjs/common'; @Controller('webhooks') export class PayController { @Post('stripe') async take(@Req() req, ${parameters}) { ${body} } }`,
    ...more,
  };
}

addRows(test, [
  [
    'Express: a parser on another path',
    express(`app.use('/api', express.json()); app.post('/hook', raw, ${handler()});`),
    OK,
  ],
  [
    'Express: a raw parser on the prefix, before the JSON one',
    express(`app.use('/hook', raw); app.use(express.json()); app.post('/hook', ${handler()});`),
    OK,
  ],
  [
    'Express: a parser skipped by a test of the URL',
    express(
      `app.use((req, res, next) => { if (req.originalUrl.startsWith('/hook')) next(); else express.json()(req, res, next); }); app.post('/hook', raw, ${handler()});`,
    ),
    OK,
  ],
  [
    'Express: a form parser leaves JSON alone',
    express(`app.use(express.urlencoded()); app.post('/hook', raw, ${handler()});`),
    OK,
  ],
  [
    'Express: raw() with no type takes no JSON',
    express(`app.post('/hook', express.raw(), ${handler()});`),
    MISUSE,
  ],
  [
    'Express: a rawBody that nothing keeps',
    express(`app.use(express.json()); app.post('/hook', ${handler('req.rawBody')});`),
    MISUSE,
  ],
  [
    'Express: a parser before a serialised body',
    express(`app.use(express.json()); app.post('/hook', ${handler('JSON.stringify(req.body)')});`),
    ORDER,
  ],
  [
    'Express: bytes kept, with a fallback that is never taken',
    express(
      `app.use(express.json({ verify(req, res, bytes) { req.rawBody = bytes.toString(); } })); app.post('/hook', ${handler('req.rawBody || JSON.stringify(req.body)')});`,
    ),
    OK,
  ],
  [
    'Express: a check in the verify option',
    express(
      `app.post('/hook', express.json({ verify(req, res, bytes) { open(bytes, req.get('stripe-signature')); } }), (req, res) => store.save(req.body));`,
    ),
    OK,
  ],
  [
    'Express: middleware that refuses and calls next',
    express(
      `app.post('/hook', raw, (req, res, next) => { if (!${SIGNED}) res.sendStatus(401); next(); }, ${SAVE});`,
    ),
    IGNORED,
  ],
  [
    'Express: middleware that passes an error on',
    express(
      `app.post('/hook', [raw, (req, res, next) => next(${SIGNED} ? undefined : new Error('forged'))], ${SAVE});`,
    ),
    'github verified',
  ],
  [
    'Express: middleware mounted after the route',
    express(
      `app.post('/webhooks/github', raw, ${SAVE}); app.use('/webhooks', function verify(req, res, next) { if (${SIGNED}) next(); });`,
    ),
    'github not-verified unreachable-verification:critical',
  ],
  [
    'Express: middleware after the handler',
    express(
      `const verify = (req, res, next) => { if (${SIGNED}) next(); }; app.post('/webhooks/github', raw, ${SAVE}, verify);`,
    ),
    'github not-verified unreachable-verification:critical',
  ],
  [
    'Express: middleware of an unknown package',
    express(`import guard from 'gatekeeper'; app.post('/webhooks/stripe', guard(), ${SAVE});`),
    'stripe manual-review',
  ],
  [
    'Express: middleware of a harmless package',
    express(
      `import cors from 'cors'; app.post('/webhooks/stripe', cors(), raw, ${SAVE}); app.post('/other', () => [isSigned, open]);`,
    ),
    MISSING,
  ],
  [
    'Express: an app built in a function',
    {
      'app.js': `${STRIPE} import express from 'express'; export function build() { const app = express(); app.use(express.json()); app.post('/hook', ${handler()}); return app; }`,
    },
    ORDER,
  ],
  [
    'Express: routes added to an app that is passed in',
    { 'routes.js': `${STRIPE} export default (app) => { app.post('/hook', ${handler()}); };` },
    OK,
  ],
  [
    'Express: routes of a class',
    {
      'routes.ts': `${STRIPE} import { Router } from 'express'; export class Hooks { router = Router(); constructor() { this.router.post('/hook', this.take.bind(this)); } async take(req, res) { ${node('req.body')} } }`,
    },
    OK,
  ],
  ['Fastify: the default parser', fastify(`app.post('/hook', ${handler()});`), MISUSE],
  [
    'Fastify: a route that has not opted in',
    fastify(
      `app.register(rawBody, { global: false }); app.post('/hook', ${handler('req.rawBody')});`,
    ),
    MISUSE,
  ],
  [
    'Fastify: a parser of its own',
    fastify(
      `app.register(async (scope) => { scope.addContentTypeParser('application/json', { parseAs: 'buffer' }, (req, body, done) => done(null, body)); scope.post('/hook', ${handler()}); });`,
    ),
    OK,
  ],
  [
    "Fastify: a sibling's hook does not apply",
    fastify(
      `app.register(rawBody); app.register(async (a) => { a.addHook('preHandler', async (req) => open(req.rawBody, req.headers['stripe-signature'])); }); app.post('/webhooks/stripe', ${SAVE});`,
    ),
    'stripe not-verified unreachable-verification:critical',
  ],
  [
    'Fastify: a hook that only sets the status',
    fastify(
      `app.register(rawBody); app.post('/hook', { preHandler: async (req, reply) => { if (!isSigned(req.rawBody, req.headers['x-hub-signature-256'])) reply.code(401); } }, ${SAVE});`,
    ),
    IGNORED,
  ],
  [
    'Fastify: a plugin that is loaded by its folder',
    {
      'routes/hook.js': `${STRIPE} export default async function (fastify) { fastify.post('/', { config: { rawBody: true } }, ${handler('req.rawBody')}); }`,
    },
    OK,
  ],
  [
    'Hono: middleware on a wildcard',
    hono(
      `app.use('/hooks/*', async (c, next) => { c.set('event', open(await c.req.text(), c.req.header('stripe-signature'))); await next(); }); app.post('/hooks/pay', (c) => store.save(c.get('event')));`,
    ),
    OK,
  ],
  [
    'Hono: middleware that checks after next',
    hono(
      `app.post('/hook', async (c, next) => { await next(); open(await c.req.text(), c.req.header('stripe-signature')); }, async (c) => store.save(await c.req.json()));`,
    ),
    'stripe not-verified verification-after-side-effect:critical',
  ],
  [
    'Hono: json() drains the raw request',
    hono(`app.post('/hook', async (c) => { await c.req.json(); ${web('c.req.raw')} });`),
    MISUSE,
  ],
  [
    'Koa: koa-body keeps no bytes by default',
    koa(
      `router.post('/hook', koaBody(), async ({ request: req }) => { ${node('req.rawBody')} }); app.use(router.routes());`,
    ),
    MISUSE,
  ],
  [
    'Koa: includeUnparsed',
    koa(
      `router.post('/hook', koaBody({ includeUnparsed: true }), async ({ request: req }) => { ${node("req.body[Symbol.for('unparsedBody')]")} }); app.use(router.routes());`,
    ),
    OK,
  ],
  [
    'Koa: no router',
    koa(
      `app.use(koaBody({ includeUnparsed: true })); app.use(async (ctx) => { const req = ctx.request; if (ctx.path === '/hook') { ${node('req.rawBody')} } });`,
    ),
    OK,
  ],
  ['Nest: the rawBody option', nest('{ rawBody: true }', '@RawBody() bytes', node('bytes')), OK],
  ['Nest: rawBody without the option', nest('{}', '', node('req.rawBody')), MISUSE],
  ['Nest: @Body() is parsed', nest('{ rawBody: true }', '@Body() body', node('body')), MISUSE],
  [
    'Nest: middleware of a module',
    nest('{ rawBody: true }', '@Body() body', 'store.save(body);', {
      'src/app.module.ts': `${STRIPE} class Check { use(req, res, next) { open(req.rawBody, req.headers['stripe-signature']); next(); } } export class AppModule { configure(consumer) { consumer.apply(Check).forRoutes('webhooks/stripe'); } }`,
    }),
    OK,
  ],
  [
    'Next.js: a renamed export',
    {
      'app/pay/route.ts': `${STRIPE} async function take(request) { ${web()} } export { take as POST };`,
    },
    OK,
  ],
  [
    'Next.js: headers()',
    {
      'app/pay/route.ts': `${STRIPE} import { headers } from 'next/headers'; export const POST = async (request) => { await store.save(open(await request.text(), (await headers()).get('stripe-signature'))); };`,
    },
    OK,
  ],
  [
    'Next.js pages: a loop over the chunks',
    {
      'pages/api/pay.js': `${STRIPE} export const config = { api: { bodyParser: false } }; export default async (req, res) => { const chunks = []; for await (const chunk of req) chunks.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk); ${node('Buffer.concat(chunks)')} };`,
    },
    OK,
  ],
  [
    'Next.js pages: a stream that the parser has read',
    {
      'pages/api/pay.js': `${STRIPE} import { buffer } from 'micro'; export default ${handler('await buffer(req)')};`,
    },
    MISUSE,
  ],
  [
    'Next.js pages: no parser, and so no body',
    {
      'pages/api/pay.js': `${STRIPE} export const config = { api: { bodyParser: false } }; export default ${handler()};`,
    },
    MISUSE,
  ],
  [
    'SvelteKit: a hook reads the body first',
    {
      'src/routes/pay/+server.ts': `${STRIPE} export async function POST({ request }) { ${web()} }`,
      'src/hooks.server.ts':
        'export async function handle({ event, resolve }) { console.log(await event.request.json()); return resolve(event); }',
    },
    MISUSE,
  ],
  [
    'Nuxt: a helper that is imported automatically',
    {
      'server/api/webhooks/stripe.post.ts': `${STORE} export default defineEventHandler(async (event) => store.save(await readEvent(event)));`,
      'server/utils/pay.ts': `${STRIPE} export async function readEvent(event) { return open(await readRawBody(event), getHeader(event, 'stripe-signature')); }`,
    },
    OK,
  ],
  [
    'Nuxt: readBody is parsed',
    {
      'server/routes/pay.ts': `${STRIPE} export default eventHandler(async (event) => store.save(open(await readBody(event), getHeader(event, 'stripe-signature'))));`,
    },
    MISUSE,
  ],
  [
    'Workers: two paths with two verdicts',
    {
      'worker.js': `${STRIPE} export default { async fetch(request) { switch (new URL(request.url).pathname) { case '/pay': ${web()} break; case '/webhooks/stripe': await store.save(await request.json()); } } };`,
    },
    OK,
    MISSING,
  ],
  [
    'Workers: itty-router',
    {
      'worker.js': `${STRIPE} import { AutoRouter } from 'itty-router'; const router = AutoRouter(); router.post('/', async (request) => { ${web()} }); export default router;`,
    },
    OK,
  ],
  [
    'Cloudflare Pages',
    {
      'functions/pay.js': `${STRIPE} export async function onRequestPost({ request }) { ${web()} }`,
    },
    OK,
  ],
  [
    'Deno: an import from a URL',
    {
      'supabase/functions/pay/index.ts': `${STRIPE.replace("'stripe'", "'https://esm.sh/stripe@14?target=deno'")} Deno.serve(async (request) => { ${web()} });`,
    },
    OK,
  ],
  [
    'Bun: routes',
    {
      'index.ts': `${STRIPE} Bun.serve({ routes: { '/pay': { POST: async (request) => { ${web()} } } } });`,
    },
    OK,
  ],
  [
    "Lambda: middy's parser",
    {
      'pay.js': `${STRIPE} import middy from '@middy/core'; import parser from '@middy/http-json-body-parser'; export const handler = middy(async (event) => store.save(open(event.body, event.headers['Stripe-Signature']))).use(parser());`,
    },
    MISUSE,
  ],
  [
    'Firebase: express.raw cannot undo the parser',
    express(
      `import { https } from 'firebase-functions'; app.post('/hook', raw, ${handler()}); export const api = https.onRequest(app);`,
    ),
    MISUSE,
  ],
  [
    'node:http: a promise of the chunks',
    {
      'server.js': `${STRIPE} import http from 'node:http'; const read = (req) => new Promise((resolve, reject) => { let text = ''; req.on('data', (chunk) => { text += chunk; }); req.on('end', () => resolve(text)); req.on('error', reject); }); http.createServer(${handler('await read(req)')});`,
    },
    OK,
  ],
]);

test('a handler is placed at its controller, with the whole path and the cause as related', async () => {
  const { handlers, findings } = await examine('webhooks', {
    'app.js':
      "const express = require('express');\nconst app = express();\napp.use(express.json());\napp.use('/v1', require('./routes'));",
    'routes.js':
      "const pay = require('./pay'); module.exports = require('express').Router().post('/pay', (req, res) => pay.take(req, res));",
    'pay.js': `${STRIPE.replaceAll('\n', '')}\nexport const take = ${handler()};`,
  });
  assert.equal(
    handlers.map(({ path, location, route }) => [path, location.line, route]),
    [['pay.js', 2, '/v1/pay']],
  );
  assert.equal(
    findings.map(({ path, related }) => [path, related?.[0]?.path, related?.[0]?.location.line]),
    [['pay.js', 'app.js', 3]],
  );
});

test.run();
