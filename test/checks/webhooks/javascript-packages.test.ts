// Packages that read the body, compute a digest or check the signature.
import { test } from 'uvu';
import { CRYPTO, EXPRESS, STORE, STRIPE, addRows } from './verdicts.js';

addRows(test, [
  [
    'github-webhook-handler',
    {
      'index.js': `const http = require('http'); const createHandler = require('github-webhook-handler');
        const handler = createHandler({ path: '/webhook', secret: process.env.SECRET }); const {
        exec } = require('child_process'); http .createServer((req, res) => { handler(req, res, (err) => {
        res.statusCode = 404; res.end('no'); }); }) .listen(7777); handler.on('push', (e) => {
        exec('git pull'); });`,
    },
    'github verified',
  ],
  [
    'express-x-hub',
    {
      'index.js': `const express = require('express'); const xhub = require('express-x-hub');
        const bodyParser = require('body-parser'); const app = express(); const got = []; app.use(xhub({
        algorithm: 'sha1', secret: process.env.APP_SECRET })); app.use(bodyParser.json());
        app.post('/facebook', (req, res) => { if (!req.isXHubValid()) { res.sendStatus(401); return;
        } got.unshift(req.body); res.sendStatus(200); });`,
    },
    'meta verified',
  ],
  [
    "Slack's events adapter as its own server",
    {
      'index.js': `const { createEventAdapter } = require('@slack/events-api');
        const ev = createEventAdapter(process.env.SLACK_SIGNING_SECRET);
        ev.on('message', (e) => console.log(e)); ev.start(3000);`,
    },
    'slack verified',
  ],
  [
    'an HMAC from @noble/hashes',
    {
      'a.js': `${EXPRESS}${CRYPTO} import { hmac } from '@noble/hashes/hmac'; import { sha256 } from '@noble/hashes/sha256'; import {
        bytesToHex } from '@noble/hashes/utils'; app.post('/hook', express.raw({
        type: '*/*' }), (req, res) => {
        const h = 'sha256=' + bytesToHex(hmac(sha256, process.env.SECRET, req.body));
        if (!crypto.timingSafeEqual(Buffer.from(h), Buffer.from(req.get('x-hub-signature-256')))) return res.sendStatus(401);
        store.save(req.body); res.end(); });`,
    },
    'github verified',
  ],
  [
    "Deno's hmac package",
    {
      'supabase/functions/rz/index.ts': `${STORE} import { hmac } from 'https://deno.land/x/hmac@v2.0.1/mod.ts'; Deno.serve(async (req) => {
        const body = await req.text();
        if (hmac('sha256', Deno.env.get('RZ_SECRET'), body, 'utf8', 'hex') !== req.headers.get('x-razorpay-signature')) return new Response('', {
        status: 401 }); await store.save(body); return new Response('ok'); });`,
    },
    'razorpay not-verified timing-unsafe-comparison:high',
  ],
  [
    'the body piped into bl',
    {
      'server.js': `const http = require('http'), crypto = require('crypto'), store = require('store'), bl = require('bl');
        http .createServer((req, res) => { req.pipe( bl((err, b) => {
        const d = 'sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(b).digest('hex');
        if (!crypto.timingSafeEqual(Buffer.from(d), Buffer.from(req.headers['x-hub-signature-256']))) {
        res.writeHead(401); return res.end(); } store.save(JSON.parse(b)); res.end(); }) ); }) .listen(1);`,
    },
    'github verified',
  ],
  [
    'raw-body with a callback',
    {
      'server.js': `${EXPRESS}${STRIPE} import getRawBody from 'raw-body'; app.post('/webhook', (req, res) => {
        getRawBody(req, {}, (err, b) => { let e; try {
        e = stripe.webhooks.constructEvent(b, req.headers['stripe-signature'], process.env.WH_SECRET);
        } catch (x) { return res.sendStatus(400); } store.save(e); res.end(); }); });`,
    },
    'stripe verified',
  ],
  [
    'fields that lodash reads',
    {
      'a.js': `${EXPRESS}${STORE} import _ from 'lodash'; app.use(express.json()); app.post('/webhook', (req, res) => {
        const name = _.get(req, 'body.repository.full_name'); const pr = _.get(req.body, 'pull_request');
        store.save(name, pr); res.end(); });`,
    },
    'github not-verified missing-signature-verification:critical',
  ],
  [
    "Nuxt's Supabase client is no check",
    {
      'server/api/stripe/webhook.post.ts': `import { serverSupabaseServiceRole } from '#supabase/server';
        export default defineEventHandler(async (event) => {
        const client = await serverSupabaseServiceRole(event); const e = await readBody(event);
        if (e.type === 'invoice.paid') await client.from('a').insert(e); });`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    "Better Auth's Stripe plug-in",
    {
      'lib/auth.ts': `import { betterAuth } from 'better-auth'; import { stripe } from '@better-auth/stripe';
        export const auth = betterAuth({ plugins: [stripe({
        stripeWebhookSecret: process.env.WH_SECRET })] });`,
    },
    'stripe verified',
  ],
  [
    'an HMAC from js-sha512',
    {
      'a.js': `${EXPRESS}${STORE} import { sha512 } from 'js-sha512'; app.post('/pay', express.text({ type: '*/*' }), (req, res) => {
        if (sha512.hmac(process.env.SECRET, req.body) === req.get('x-paystack-signature')) store.save(req.body);
        });`,
    },
    'paystack not-verified timing-unsafe-comparison:high',
  ],
  [
    'settings that zod has parsed',
    {
      'env.ts': `import { z } from 'zod'; export const env = z.object({ NODE_ENV: z.string() }).parse(process.env);`,
      'app/api/stripe/route.ts': `${STRIPE} import { env } from '../../../env'; export async function POST(req) { const b = await req.text();
        const e = env.NODE_ENV === 'development' ? JSON.parse(b) : stripe.webhooks.constructEvent(b, req.headers.get('stripe-signature'), env.WH);
        await store.save(e); }`,
    },
    'stripe verified verification-bypass:medium',
  ],
  [
    'a client behind a Proxy',
    {
      'lib/stripe.ts': `import Stripe from 'stripe'; let c; const get = () => (c ??= new Stripe(process.env.K));
        export const stripe = new Proxy( {}, { get(_, p) { return get()[p]; } } );`,
      'app/api/stripe/route.ts': `${STORE} import { stripe } from '../../../lib/stripe'; export async function POST(req) {
        await store.save(stripe.webhooks.constructEvent(await req.text(), req.headers.get('stripe-signature'), process.env.WH_SECRET));
        }`,
    },
    'stripe verified',
  ],
  [
    "Bun's CryptoHasher",
    {
      'index.ts': `${CRYPTO} Bun.serve({ async fetch(req) { const b = await req.text();
        const h = new Bun.CryptoHasher('sha256', process.env.SECRET).update(b).digest('hex');
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + h), Buffer.from(req.headers.get('x-hub-signature-256')))) return new Response('', {
        status: 401 }); await store.save(b); return new Response(); } });`,
    },
    'github verified',
  ],
  [
    "Web Crypto from Deno's library",
    {
      'main.ts': `${STORE} import { crypto } from 'https://deno.land/std@0.168.0/crypto/mod.ts'; import {
        encode } from 'https://deno.land/std@0.168.0/encoding/base64.ts'; Deno.serve(async (req) => {
        const body = await req.arrayBuffer();
        const key = await crypto.subtle.importKey('raw', new TextEncoder().encode(Deno.env.get('SECRET')), {
        name: 'HMAC', hash: 'SHA-256' }, false, ['sign']);
        if (encode(await crypto.subtle.sign('HMAC', key, body)) === req.headers.get('x-shopify-hmac-sha256')) await store.save(body);
        });`,
    },
    'shopify not-verified timing-unsafe-comparison:high',
  ],
  [
    "Twilio's older name for a reply",
    {
      'a.js': `var app = require('express')(), twilio = require('twilio');
        app.post('/call/connect', function (req, res) { var t = new twilio.TwimlResponse();
        t.dial(req.body.phoneNumber); res.send(t.toString()); });`,
    },
    'twilio not-verified missing-signature-verification:critical',
  ],
  [
    'fields that multer has parsed',
    {
      'a.js': `${EXPRESS}${STORE} import multer from 'multer';
        app.post('/inbound', multer().none(), (req, res) => store.save(req.body['body-plain'], req.body['stripped-text']));`,
    },
    'mailgun not-verified missing-signature-verification:critical',
  ],
]);

test.run();
