// Servers that tell their paths apart by hand, and middleware outside Express.
import { test } from 'uvu';
import { CRYPTO, EXPRESS, STORE, STRIPE, addRows } from './verdicts.js';

addRows(test, [
  [
    'a path without its last slash',
    {
      'index.js': `${STORE} export default { async fetch(req, env) {
        const path = (new URL(req.url).pathname || '/').replace(/\\/+$/, '') || '/';
        if (path === '/notes') return store.save(await req.json()); if (path === '/bot') {
        if (env.BOT_SECRET && req.headers.get('x-telegram-bot-api-secret-token') !== env.BOT_SECRET) return new Response('', {
        status: 401 }); return store.save(await req.json()); } } };`,
    },
    'telegram not-verified timing-unsafe-comparison:medium verification-bypass:high',
  ],
  [
    'a path cut from the address',
    {
      'index.js': `${CRYPTO} import http from 'http'; http.createServer(async (req, res) => { const [path] = req.url.split('?');
        let body = ''; for await (const chunk of req) body += chunk;
        if (path === '/notes') return store.save(body); if (path !== '/push') return res.end();
        if (crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(body).digest('hex')), Buffer.from(req.headers['x-hub-signature-256']))) store.save(body);
        });`,
    },
    'github verified',
  ],
  [
    'a switch on the method and the path',
    {
      'index.js': `${STRIPE} export default { async fetch(req, env) { const { pathname } = new URL(req.url);
        switch (\`\${req.method} \${pathname}\`) { case 'POST /notes': return store.save(await req.json());
        case 'POST /pay': return store.save(stripe.webhooks.constructEvent(await req.text(), req.headers.get('stripe-signature'), env.HOOK_SECRET));
        } } };`,
    },
    'stripe verified',
  ],
  [
    'a table of paths',
    {
      'index.js': `${STRIPE} const routes = { '/notes': async (req) => store.save(await req.json()), '/pay': async (req, env) => store.save(stripe.webhooks.constructEvent(await req.text(), req.headers.get('stripe-signature'), env.HOOK_SECRET)) };
        export default { async fetch(req, env) { const handler = routes[new URL(req.url).pathname];
        return handler ? handler(req, env) : new Response('', { status: 404 }); } };`,
    },
    'stripe verified',
  ],
  [
    'a pattern for the path',
    {
      'index.js': `${STRIPE} export default { async fetch(req, env) { const { pathname } = new URL(req.url);
        if (/^\\/notes\\/\\d+$/.test(pathname)) return store.save(await req.json());
        if (pathname.match(/^\\/pay\\/?$/)) return store.save(stripe.webhooks.constructEvent(await req.text(), req.headers.get('stripe-signature'), env.HOOK_SECRET));
        } };`,
    },
    'stripe verified',
  ],
  [
    'the steps of the path',
    {
      'index.js': `${STRIPE} export default { async fetch(req, env) {
        const [first, second] = new URL(req.url).pathname.split('/').filter(Boolean);
        if (first === 'notes') return store.save(await req.json());
        if (first === 'hooks' && second === 'pay') return store.save(stripe.webhooks.constructEvent(await req.text(), req.headers.get('stripe-signature'), env.HOOK_SECRET));
        } };`,
    },
    'stripe verified',
  ],
  [
    "Supabase: a path below the function's own",
    {
      'supabase/functions/billing/index.ts': `${STRIPE} Deno.serve(async (req) => { if (new URL(req.url).pathname.endsWith('/webhook')) {
        await store.save(await stripe.webhooks.constructEventAsync(await req.text(), req.headers.get('stripe-signature'), Deno.env.get('WH_SECRET')));
        return new Response(); } const b = await req.json(); await store.create(b.priceId);
        return new Response(); });`,
    },
    'stripe verified',
  ],
  [
    'Next.js: a catch-all route',
    {
      'app/api/[...path]/route.js': `${STRIPE} export async function POST(req, { params }) { const path = (await params).path.join('/');
        if (path === 'stripe/webhook') {
        await store.save(stripe.webhooks.constructEvent(await req.text(), req.headers.get('stripe-signature'), process.env.WH_SECRET));
        return new Response(); } if (path === 'notes') await store.create(await req.json()); }`,
    },
    'stripe verified',
  ],
  [
    "Lambda: the route's key",
    {
      'h.js': `${STRIPE} export const handler = async (event) => {
        if (event.routeKey === 'POST /notes') return store.save(event.body);
        if (event.routeKey === 'POST /pay') return store.save(stripe.webhooks.constructEvent(event.body, event.headers['stripe-signature'], process.env.WH_SECRET));
        };`,
    },
    'stripe verified',
  ],
  [
    "Cloudflare Pages: a folder's middleware",
    {
      'functions/hooks/_middleware.js': `${CRYPTO} export async function onRequest({ request, env, next }) { const b = await request.clone().text();
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', env.SECRET).update(b).digest('hex')), Buffer.from(request.headers.get('x-hub-signature-256')))) return new Response('', {
        status: 401 }); return next(); }`,
      'functions/hooks/push.js': `${STORE} export async function onRequestPost({ request }) {
        await store.save(await request.json(), request.headers.get('x-github-event')); }`,
    },
    'github verified',
  ],
  [
    'Cloudflare Pages: a list of functions',
    {
      'functions/push.js': `${CRYPTO} async function guard(c) { const b = await c.request.clone().text();
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', c.env.SECRET).update(b).digest('hex')), Buffer.from(c.request.headers.get('x-hub-signature-256')))) return new Response('', {
        status: 401 }); return c.next(); } export const onRequestPost = [ guard, async ({ request }) => {
        await store.save(await request.json(), request.headers.get('x-github-event')); } ];`,
    },
    'github verified',
  ],
  [
    "React Router: a route's middleware",
    {
      'app/routes/push.ts': `${CRYPTO} async function guard({ request }, next) { const b = await request.clone().text();
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(b).digest('hex')), Buffer.from(request.headers.get('x-hub-signature-256')))) throw new Response('', {
        status: 401 }); return next(); } export const middleware = [guard]; export async function action({
        request }) { await store.save(await request.json(), request.headers.get('x-github-event')); }`,
    },
    'github verified',
  ],
  [
    'middy: a middleware that answers',
    {
      'h.js': `${CRYPTO} import middy from '@middy/core'; const signed = () => ({ before: async (request) => { const {
        body, headers } = request.event;
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(body).digest('hex')), Buffer.from(headers['x-hub-signature-256']))) return {
        statusCode: 401 }; } }); export const handler = middy(async (event) => {
        await store.save(event.body, event.headers['x-github-event']); }).use(signed());`,
    },
    'github verified',
  ],
  [
    'middy: a check before the parser',
    {
      'h.js': `${CRYPTO} import middy from '@middy/core'; import json from '@middy/http-json-body-parser';
        const signed = () => ({ before: async (request) => { const { body, headers } = request.event;
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(body).digest('hex')), Buffer.from(headers['x-hub-signature-256']))) throw new Error();
        } }); export const handler = middy() .use(signed()) .use(json()) .handler(async (event) => {
        await store.save(event.body, event.headers['x-github-event']); });`,
    },
    'github verified',
  ],
  [
    'Koa: composed middleware',
    {
      'a.js': `${CRYPTO} import Koa from 'koa'; import Router from '@koa/router'; import compose from 'koa-compose';
        import bp from 'koa-bodyparser'; const g = async (ctx, next) => {
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(ctx.request.rawBody).digest('hex')), Buffer.from(ctx.get('x-hub-signature-256')))) ctx.throw(401);
        await next(); }; const r = new Router(); r.post('/hook', compose([bp(), g]), (ctx) => {
        store.save(ctx.request.body); }); new Koa().use(r.routes());`,
    },
    'github verified',
  ],
  [
    'Koa: koa-route',
    {
      'a.js': `${STORE} import Koa from 'koa'; import route from 'koa-route'; const app = new Koa();
        app.use( route.post('/hook', (ctx) => {
        if (ctx.get('x-github-event') === 'push') store.save(ctx.request.body); }) );`,
    },
    'github not-verified missing-signature-verification:critical',
  ],
  [
    'Koa: the parser is turned off for a path',
    {
      'a.js': `${STRIPE} import Koa from 'koa'; import Router from '@koa/router'; import bp from 'koa-bodyparser';
        import raw from 'raw-body'; const app = new Koa(); app.use(async (ctx, next) => {
        if (ctx.path === '/hook') ctx.disableBodyParser = true; await next(); }); app.use(bp());
        const r = new Router(); r.post('/hook', async (ctx) => {
        store.save(stripe.webhooks.constructEvent(await raw(ctx.req), ctx.get('stripe-signature'), process.env.WH_SECRET));
        }); app.use(r.routes());`,
    },
    'stripe verified',
  ],
  [
    "Koa: koa-body's symbol",
    {
      'a.js': `const Koa = require('koa'), Router = require('koa-router'), kb = require('koa-body'), unparsed = require('koa-body/unparsed.js'), store = require('store'), stripe = require('stripe')('k');
        const app = new Koa(); app.use(kb({ includeUnparsed: true })); const r = Router();
        r.post('/hook', async (ctx) => {
        store.save(stripe.webhooks.constructEvent(ctx.request.body[unparsed], ctx.get('stripe-signature'), process.env.WH_SECRET));
        }); app.use(r.routes());`,
    },
    'stripe verified',
  ],
  [
    'Hono: a validator that checks',
    {
      'a.ts': `${CRYPTO} import { Hono } from 'hono'; import { validator } from 'hono/validator'; const app = new Hono();
        app.post( '/hook', validator('header', async (h, c) => {
        if ( !crypto.timingSafeEqual( Buffer.from( 'sha256=' + crypto .createHmac('sha256', process.env.SECRET) .update(await c.req.text()) .digest('hex') ), Buffer.from(h['x-hub-signature-256']) ) ) return c.text('no', 401);
        return h; }), async (c) => { await store.save(await c.req.json(), c.req.header('x-github-event'));
        } );`,
    },
    'github verified',
  ],
  [
    "Express: a parameter's middleware",
    {
      'a.js': `${EXPRESS}${STORE} app.param('key', (req, res, next, key) => (key === process.env.BOT_TOKEN ? next() : res.sendStatus(404)));
        app.post('/bot/:key', express.json(), (req, res) => {
        store.save(req.body.update_id, req.body.message.chat.id); });`,
    },
    'telegram verified timing-unsafe-comparison:medium',
  ],
  [
    'a list of webhooks beside the route of each',
    {
      'app/api/webhooks/route.ts': `${STORE} export const GET = () => store.list(); export async function POST(req) {
        await store.save(await req.json()); }`,
      'app/api/webhooks/[webhookId]/route.ts': `${STORE} export const DELETE = () => store.drop();`,
    },
  ],
  [
    'a path that skips the check on the way to the same work',
    {
      'index.js': `${STRIPE} export default { async fetch(req, env) { const body = await req.text();
        if (!/\\/free$/.test(req.url)) stripe.webhooks.constructEvent(body, req.headers.get('stripe-signature'), env.HOOK_SECRET);
        await store.save(body); } };`,
    },
    'stripe manual-review',
  ],
]);

test.run();
