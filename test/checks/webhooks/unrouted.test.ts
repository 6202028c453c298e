import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../support/examine.js';
import { IS_SIGNED, STORE, STRIPE, addRows } from './verdicts.js';

const OK = 'stripe verified';
const REVIEW = 'stripe manual-review';
const WEB = `open(await request.text(), request.headers.get('stripe-signature'))`;
const node = (body: string) => `store.save(open(${body}, req.headers['stripe-signature']));`;
const UNCHECKED = `if (req.body.type === 'invoice.paid') store.save(req.body);`;
const mounting = (imports: string, handler: string) =>
  `import express from 'express'; ${imports} express().post('/pay', express.raw({ type: '*/*' }), ${handler});`;

addRows(test, [
  [
    'Convex: a function given to a wrapper, after a context',
    {
      'convex/http.ts': `${STRIPE} import { httpAction, http } from 'convex'; http.route({ path: '/pay', method: 'POST', handler: httpAction(async (ctx, request) => { await ctx.runMutation('save', ${WEB}); }) });`,
    },
    OK,
  ],
  [
    'TanStack Start: a swallowed error is its own fault, and GET is no handler',
    {
      'src/routes/pay.ts': `${STRIPE} import { createFileRoute } from '@tanstack/react-router';
        export const Route = createFileRoute('/pay')({ server: { handlers: {
          GET: async ({ request }) => store.save(${WEB}),
          POST: async ({ request }) => { let event = await request.clone().json(); try { event = ${WEB}; } catch {} await store.save(event); },
        } } });`,
    },
    'stripe not-verified verification-error-swallowed:critical',
  ],
  [
    'Medusa: the raw body by name',
    {
      'src/api/pay/route.ts': `${STRIPE} export const POST = (req, res) => { ${node('req.rawBody')} };`,
    },
    OK,
  ],
  [
    'Wasp: the raw parser is arranged in the same file',
    {
      'pay.ts': `${STRIPE} import express from 'express'; export const configure = (all) => all.set('raw', express.raw({ type: '*/*' })); export const pay = (req, res) => { ${node('req.body')} };`,
    },
    OK,
  ],
  [
    'a body that may have been parsed elsewhere',
    { 'pay.js': `${STRIPE} export function pay(req, res) { ${node('req.body')} }` },
    REVIEW,
  ],
  [
    'a body that is serialised again',
    { 'pay.js': `${STRIPE} export function pay(req, res) { ${node('JSON.stringify(req.body)')} }` },
    'stripe not-verified raw-body-misuse:high',
  ],
  [
    'no check of its own, where a guard may come first',
    { 'pay.js': `${STORE} exports.pay = (req, res) => { ${UNCHECKED} };` },
    REVIEW,
  ],
  [
    'Hapi: a route inside a plug-in, with a client of that scope',
    {
      'pay.js': `${STORE} import Stripe from 'stripe'; export const plugin = { register(hapi, options) { const client = new Stripe(options.key);
        hapi.route({ method: 'POST', path: '/pay', options: { payload: { parse: false } }, handler(request, h) {
          try { store.save(client.webhooks.constructEvent(request.payload, request.headers['stripe-signature'], process.env.HOOK_SECRET)); } catch { return h.response().code(400); } } }); } };`,
    },
    OK,
  ],
  [
    'Adonis: a method of a controller, which calls another',
    {
      'hooks.ts': `${STORE} ${IS_SIGNED} export default class Hooks {
        async handle({ request, response }) { const event = request.body(); if (!this.trusts(request)) return response.unauthorized(); await store.save(event); }
        trusts(request) { return isSigned(request.raw(), request.header('x-hub-signature-256')); } }`,
    },
    'github verified',
  ],
  [
    'Strapi: a refusal that does not end the request',
    {
      'hook.js': `${IS_SIGNED} import { factories } from '@strapi/strapi'; export default factories.createCoreController('hook', ({ strapi }) => ({
        async push(ctx) { if (!isSigned(ctx.request.body[Symbol.for('unparsedBody')], ctx.get('x-hub-signature-256'))) ctx.status = 401; ctx.status = 200; await strapi.service('build').start(ctx.request.body); } }));`,
    },
    'github not-verified verification-result-ignored:critical',
  ],
  [
    'Elysia: a chain of routes',
    {
      'index.ts': `${STRIPE} import { Elysia } from 'elysia'; new Elysia().get('/', () => 'up').post('/pay', async ({ request, set }) => { try { store.save(${WEB}); } catch { set.status = 400; } });`,
    },
    OK,
  ],
  [
    'Azure: a function that is named in the options',
    {
      'pay.js': `${STRIPE} import { app } from '@azure/functions'; async function pay(request, context) { store.save(${WEB}); } app.http('pay', { methods: ['POST'], handler: pay });`,
    },
    OK,
  ],
  [
    'oRPC: the parts of the request as input',
    {
      'pay.ts': `${STRIPE} import { z } from 'zod'; export const schema = z.object({ body: z.string() }); export const pay = ({ input: { body, headers } }) => store.save(open(body, headers['stripe-signature']));`,
    },
    OK,
  ],
  [
    'a helper that a known route reaches through other files',
    {
      'app.js': mounting(`import { relay } from './relay.js';`, 'relay'),
      'relay.js': `import { take } from './pay.js'; export const relay = (a, b) => { take(a); b.end(); };`,
      'pay.js': `${STRIPE} export function take(req) { ${node('req.body')} }`,
    },
    OK,
  ],
  [
    'a helper of another function with no route',
    {
      'entry.js': `${STRIPE} import { apply } from './apply.js'; export function pay(req, res) { ${node('req.rawBody')} apply(req); }`,
      'apply.js': `${STORE} export function apply(req) { ${UNCHECKED} }`,
    },
    OK,
  ],
  [
    'middleware, checks and dead code are no handlers',
    {
      'pay.js': `${STRIPE} export function guard(req, res, next) { ${node('req.rawBody')} next(); }
        export const eventOf = (req) => open(req.rawBody, req.headers['stripe-signature']);
        function old(req, res) { ${UNCHECKED} }`,
    },
  ],
]);

test('a minified bundle holds no handler', async () => {
  const app = `require('express')().post('/webhooks/stripe', (req) => save(req.body.data.object));`;
  const bundle = `${app}${'var a=1;'.repeat(20_000)}`;
  const { handlers } = await examine('webhooks', { 'app.js': app, 'public/bundle.js': bundle });
  assert.equal(
    handlers.map(({ path }) => path),
    ['app.js'],
  );
});

test.run();
