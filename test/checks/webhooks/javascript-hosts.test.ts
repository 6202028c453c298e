// Where a handler lives: cloud functions, small routers and routes that are loaded from a folder.
import { test } from 'uvu';
import { CRYPTO, EXPRESS, STORE, STRIPE, addRows } from './verdicts.js';

addRows(test, [
  [
    'next-connect: the chain is the handler',
    {
      'pages/api/webhook.js': `${STRIPE} import nc from 'next-connect'; import { buffer } from 'micro'; export const config = { api: {
        bodyParser: false } }; const handler = nc(); handler.post(async (req, res) => {
        const e = stripe.webhooks.constructEvent(await buffer(req), req.headers['stripe-signature'], process.env.WH_SECRET);
        await store.save(e); res.end(); }); export default handler;`,
    },
    'stripe verified',
  ],
  [
    'next-connect: a router with no check',
    {
      'pages/api/webhook.js': `${STORE} import { createRouter } from 'next-connect'; const router = createRouter();
        router.post(async (req, res) => { if (req.body.type === 'invoice.paid') await store.save(req.body);
        res.end(); }); export default router.handler();`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'Vercel: a project in a folder of its own',
    {
      'bot/api/webhook.js': `const store = require('store'); module.exports = async (req, res) => {
        if (req.headers['x-github-event'] === 'push') await store.save(req.body); res.end(); };`,
      'bot/package.json': `{}`,
    },
    'github not-verified missing-signature-verification:critical',
  ],
  [
    'Cloud Functions: an export of the main file',
    {
      'index.js': `const store = require('store'); exports.githubWebhook = async (req, res) => {
        if (req.get('x-github-event') === 'push') await store.save(req.body); res.end(); };`,
      'package.json': `{ "main": "index.js", "dependencies": { "@google-cloud/functions-framework": "3" } }`,
    },
    'github not-verified missing-signature-verification:critical',
  ],
  [
    'micro: the main file is the handler',
    {
      'index.js': `const { json, send } = require('micro'); const store = require('store');
        module.exports = async (req, res) => { const b = await json(req);
        if (req.headers['x-github-event'] === 'push') await store.save(b); send(res, 200); };`,
      'package.json': `{ "main": "index.js", "dependencies": { "micro": "9" } }`,
    },
    'github not-verified missing-signature-verification:critical',
  ],
  [
    'Deno: serve from an import map',
    {
      'supabase/functions/stripe-webhook/index.ts': `${STORE} import { serve } from 'std/server'; serve(async (req) => { const e = await req.json();
        if (e.type === 'invoice.paid') await store.save(e); return new Response('ok'); });`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'Express: routers that are read from a folder, behind a parser',
    {
      'server.js': `const express = require('express'); const { readdirSync } = require('fs'); const app = express();
        app.use(express.json());
        readdirSync('./routes').map((r) => app.use('/api', require('./routes/' + r))); app.listen(1);`,
      'routes/stripe.js': `const r = require('express').Router(); const stripe = require('stripe')(process.env.K);
        const store = require('store'); r.post('/webhook', (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.body, req.headers['stripe-signature'], process.env.WH_SECRET));
        res.end(); }); module.exports = r;`,
    },
    'stripe not-verified express-middleware-ordering:high',
  ],
  [
    'Express: app.route in a function of another file',
    {
      'server.js': `const app = require('express')(); app.use(require('body-parser').json()); require('./routes')(app);`,
      'routes.js': `module.exports = function (app) {
        app.route('/webhook').get(require('./c').verify).post(require('./c').receive); };`,
      'c.js': `const store = require('store'); exports.verify = (q, r) => r.end();
        exports.receive = function (req, res) { if (req.body.type === 'invoice.paid') store.save(req.body);
        res.end(); };`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'Azure: nothing runs before a function',
    {
      'src/functions/hook.js': `${STORE} import { app } from '@azure/functions'; app.http('stripeWebhook', {
        methods: ['POST'], authLevel: 'anonymous', handler: async (request, context) => {
        const e = await request.json(); if (e.type === 'invoice.paid') await store.save(e); return {
        status: 200 }; } });`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'Convex: the check is in an action of another file',
    {
      'convex/http.ts': `import { httpRouter } from 'convex/server'; import { httpAction } from './_generated/server';
        import { internal } from './_generated/api'; const http = httpRouter(); http.route({
        path: '/stripe', method: 'POST', handler: httpAction(async (ctx, request) => {
        const r = await ctx.runAction(internal.stripe.fulfill, {
        signature: request.headers.get('stripe-signature'), payload: await request.text() });
        return new Response(null, { status: r.success ? 200 : 400 }); }) }); export default http;`,
      'convex/stripe.ts': `${STRIPE} import { internalAction } from './_generated/server'; export const fulfill = internalAction({
        args: {}, handler: async (ctx, { signature, payload }) => { try {
        const e = stripe.webhooks.constructEvent(payload, signature, process.env.WH_SECRET);
        await ctx.runMutation('x', { id: e.data.object.id }); return { success: true }; } catch (x) {
        return { success: false }; } } });`,
    },
    'stripe verified',
  ],
  [
    'Workers: an entry class',
    {
      'src/index.ts': `${STORE} import { WorkerEntrypoint } from 'cloudflare:workers';
        export default class extends WorkerEntrypoint { async fetch(request) {
        if (request.headers.get('x-github-event') === 'push') await store.save(await request.json());
        return new Response(); } }`,
    },
    'github not-verified missing-signature-verification:critical',
  ],
  [
    'Lambda: any name, with the event unpacked',
    {
      'handler.js': `const store = require('store'); module.exports.githubListener = (event, context, callback) => {
        const { headers, body } = event;
        if (headers['X-GitHub-Event'] === 'push') store.save(JSON.parse(body)); callback(null, {
        statusCode: 200 }); };`,
    },
    'github not-verified missing-signature-verification:critical',
  ],
  [
    'a route that sets a webhook, with a parameter at its end',
    {
      'a.js': `${EXPRESS}${STORE} app.post('/webhook/set/:instance', express.json(), (req, res) => { store.save(req.body); });`,
    },
  ],
  [
    'a client that is kept on globalThis',
    {
      'app/api/pay/route.ts': `${STORE} async function client() { if (!globalThis.payments) { const {
        default: Stripe } = await import('stripe'); globalThis.payments = new Stripe(process.env.KEY);
        } return globalThis.payments; } export async function POST(req) { const {
        webhooks } = await client();
        await store.save(webhooks.constructEvent(await req.text(), req.headers.get('stripe-signature'), process.env.HOOK_SECRET));
        }`,
    },
    'stripe verified',
  ],
  [
    'Bolt does not check a route that is added to its receiver',
    {
      'app.js': `${STORE} import { ExpressReceiver } from '@slack/bolt'; import { json } from 'express';
        const receiver = new ExpressReceiver({ signingSecret: process.env.HOOK_SECRET });
        receiver.router.post('/push', json(), (req, res) => {
        if (req.get('x-github-event') === 'push') store.save(req.body); });`,
    },
    'github not-verified missing-signature-verification:critical',
    'slack verified',
  ],
  [
    'h3: routes that are registered by hand',
    {
      'server.ts': `${STORE} import { createApp, createRouter, defineEventHandler, readBody } from 'h3';
        const router = createRouter().post( '/pay', defineEventHandler(async (event) => {
        const body = await readBody(event); if (body.type === 'invoice.paid') await store.save(body); }) );
        createApp().use(router);`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    "a JSON parser lets Slack's form by",
    {
      'app.js': `${EXPRESS}${STORE} import { verifySlackRequest } from '@slack/bolt'; app.use(express.json());
        app.use( express.urlencoded({ verify: (req, res, bytes) => { req.rawBody = bytes; } }) );
        app.post('/slack/commands', (req, res) => { verifySlackRequest({
        signingSecret: process.env.HOOK_SECRET, body: req.rawBody, headers: req.headers });
        store.save(req.body); });`,
    },
    'slack verified',
  ],
  [
    'a JSON parser lets by a form that the route asks for',
    {
      'app.js': `${EXPRESS}${STORE} import { verifySlackRequest } from '@slack/bolt'; app.use(express.json());
        app.post('/ask', express.text({ type: 'application/x-www-form-urlencoded' }), (req, res) => {
        verifySlackRequest({ signingSecret: process.env.HOOK_SECRET, body: req.body, headers: req.headers });
        store.save(req.body); });`,
    },
    'slack verified',
  ],
  [
    'a guard after the handler in its chain',
    {
      'guard.js': `${STRIPE} export function guard(req, res, next) {
        stripe.webhooks.constructEvent(req.body, req.get('stripe-signature'), process.env.HOOK_SECRET);
        next(); }`,
      'app.js': `${EXPRESS}${STORE} import { guard } from './guard.js'; app.post( '/pay', express.json(), (req, res) => {
        if (req.body.type === 'invoice.paid') store.save(req.body); }, guard );`,
    },
    'stripe not-verified unreachable-verification:critical',
  ],
  [
    'the request goes to a module that a setting chooses',
    {
      'app.js': `${EXPRESS}${STORE} app.post('/pay', express.json(), async (req, res) => { (await import(\`./\${process.env.GUARD}.js\`)).run(req);
        if (req.body.type === 'invoice.paid') store.save(req.body); });`,
    },
    'stripe manual-review',
  ],
  [
    "Nuxt sends an error's message, and the expected signature in it",
    {
      'server/api/push.post.ts': `${CRYPTO} export default defineEventHandler(async (event) => { const body = await readRawBody(event);
        const expected = 'sha256=' + crypto.createHmac('sha256', process.env.HOOK_SECRET).update(body).digest('hex');
        if (!crypto.timingSafeEqual(Buffer.from(expected), Buffer.from(getHeader(event, 'x-hub-signature-256')))) throw createError({
        statusCode: 401, message: \`not \${expected}\` }); await store.save(body); });`,
    },
    'github not-verified secret-logged:high',
  ],
  [
    "Lambda: a parameter of any name, by the file's types",
    {
      'events.ts': `${STORE} import type { APIGatewayProxyHandlerV2 } from 'aws-lambda';
        export const handler: APIGatewayProxyHandlerV2 = async (request) => {
        const body = JSON.parse(request.body); if (body.type === 'event_callback') await store.save(body); };`,
    },
    'slack not-verified missing-signature-verification:critical',
  ],
  [
    'Polka: one chain in a function',
    {
      'server.js': `const polka = require('polka'); const { run } = require('./command.js'); exports.start = () => {
        polka().post('/slack/command/deploy', run).listen(80); };`,
      'command.js': `const store = require('store'); const { path } = require('ramda'); exports.run = (req, res) => {
        store.save(path(['body', 'text'], req)); };`,
    },
    'slack not-verified missing-signature-verification:critical',
  ],
  [
    'Firebase: an Express application from another file',
    {
      'index.js': `import { onRequest } from 'firebase-functions/v2/https'; import app from './app.js';
        export const api = onRequest({}, app);`,
      'app.js': `${EXPRESS}${STRIPE} app.use(express.json()); app.post('/webhook', (req, res) => {
        store.save(stripe.webhooks.constructEvent(req.rawBody, req.headers['stripe-signature'], process.env.WH_SECRET));
        }); export default app;`,
    },
    'stripe verified',
  ],
  [
    'Firebase: the function is the whole module',
    {
      'src/pay.js': `const store = require('store'); const functions = require('firebase-functions');
        module.exports = functions.https.onRequest(async (req, res) => {
        if (req.body.type === 'invoice.paid') await store.save(req.body); });`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'node:http: a listener for requests',
    {
      's.js': `const http = require('http'); const { exec } = require('child_process');
        const s = http.createServer(); s.on('request', (req, res) => {
        if (req.headers['x-github-event'] === 'push') exec('git pull'); res.end(); }); s.listen(1);`,
    },
    'github not-verified missing-signature-verification:critical',
  ],
  [
    'Deno: a helper behind an import map',
    {
      'supabase/functions/gh/index.ts': `${STORE} import { ok } from '@shared/ok.ts'; Deno.serve(async (r) => { const b = await r.text();
        if (ok(b, r.headers.get('x-hub-signature-256'))) await store.save(b); });`,
      'supabase/functions/deno.json': `{ "imports": { "@shared/": "./_shared/" } }`,
      'supabase/functions/_shared/ok.ts': `${CRYPTO} export const ok = (b, s) => crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', Deno.env.get('SECRET')).update(b).digest('hex')), Buffer.from(s));`,
    },
    'github verified',
  ],
]);

test.run();
