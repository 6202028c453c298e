// Promises, labels, namespaces, and what a handler may do before its check.
import { test } from 'uvu';
import { CRYPTO, EXPRESS, STRIPE, addRows } from './verdicts.js';

addRows(test, [
  [
    'writing to standard output is logging',
    {
      'app/api/webhook/route.ts': `${STRIPE} const logStep = (s, d) => console.log(\`[x] \${s}\`, JSON.stringify(d));
        const dbg = (...a) => process.stdout.write(a.join(' ')); export async function POST(req) {
        const body = await req.text(); const sig = req.headers.get('stripe-signature'); logStep('got', {
        n: body.length }); dbg(body);
        await store.save(stripe.webhooks.constructEvent(body, sig, process.env.WH_SECRET)); }`,
    },
    'stripe verified',
  ],
  [
    'so is appending to a log file',
    {
      'app/api/webhook/route.ts': `${STRIPE} import fs from 'fs'; function writeDebug(m) { fs.appendFileSync('webhook.log', m);
        } export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature'); writeDebug(body);
        await store.save(stripe.webhooks.constructEvent(body, sig, process.env.WH_SECRET)); }`,
    },
    'stripe verified',
  ],
  [
    'a query that only reads',
    {
      'app/api/webhook/route.ts': `${STRIPE} import Shop from 'm'; export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature'); const shop = await Shop.findOne({
        id: JSON.parse(body).account }) .populate('x') .lean() .exec(); if (!shop) return;
        await store.save(stripe.webhooks.constructEvent(body, sig, process.env.WH_SECRET)); }`,
    },
    'stripe verified',
  ],
  [
    'a chain that starts from nothing',
    {
      'app/api/webhook/route.ts': `${STRIPE} export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature');
        return Promise.resolve() .then(() => stripe.webhooks.constructEvent(body, sig, process.env.WH_SECRET)) .then((e) => store.save(e)) .catch(() => new Response('', {
        status: 400 })); }`,
    },
    'stripe verified',
  ],
  [
    'Promise.allSettled, with its status tested',
    {
      'app/api/webhook/route.ts': `${STRIPE} export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature');
        const [r] = await Promise.allSettled([stripe.webhooks.constructEventAsync(body, sig, process.env.WH_SECRET)]);
        if (r.status === 'rejected') return new Response('', { status: 400 }); await store.save(r.value); }`,
    },
    'stripe verified',
  ],
  [
    'Promise.allSettled, with its status dropped',
    {
      'app/api/webhook/route.ts': `${STRIPE} export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature');
        await Promise.allSettled([stripe.webhooks.constructEventAsync(body, sig, process.env.WH_SECRET)]);
        await store.save(body); }`,
    },
    'stripe not-verified verification-result-ignored:critical',
  ],
  [
    'a race against a timer',
    {
      'app/api/webhook/route.ts': `${STRIPE} export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature');
        const e = await Promise.race([stripe.webhooks.constructEventAsync(body, sig, process.env.WH_SECRET), new Promise((_, no) => setTimeout(() => no(new Error('t')), 5000))]);
        await store.save(e); }`,
    },
    'stripe verified',
  ],
  [
    'a check that is retried',
    {
      'app/api/webhook/route.ts': `${STRIPE} import pRetry from 'p-retry'; export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature');
        const e = await pRetry(() => stripe.webhooks.constructEvent(body, sig, process.env.WH_SECRET));
        await store.save(e); }`,
    },
    'stripe verified',
  ],
  [
    'a break from a labelled block',
    {
      'app/api/webhook/route.ts': `${STRIPE} export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature'); check: { if (!sig) break check;
        stripe.webhooks.constructEvent(body, sig, process.env.WH_SECRET); } await store.save(body); }`,
    },
    'stripe not-verified verification-bypass:critical',
  ],
  [
    'a client that is made only with its key',
    {
      'app/api/webhook/route.ts': `${STRIPE} const c = process.env.STRIPE_SECRET ? new Stripe(process.env.STRIPE_SECRET) : null;
        export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature');
        const e = c?.webhooks.constructEvent(body, sig, process.env.WH_SECRET) ?? JSON.parse(body);
        await store.save(e); }`,
    },
    'stripe not-verified verification-bypass:high',
  ],
  [
    'the first settling of a promise counts',
    {
      'app/api/webhook/route.ts': `${STRIPE} const ok = (body, sig) => new Promise((y, n) => { try {
        stripe.webhooks.constructEvent(body, sig, process.env.WH_SECRET); } catch (e) { n(e); } y(); });
        export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature'); await ok(body, sig); await store.save(body); }`,
    },
    'stripe verified',
  ],
  [
    'work goes on after a rejection',
    {
      'app/api/webhook/route.ts': `${STRIPE} export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature'); await new Promise((y, n) => { try {
        stripe.webhooks.constructEvent(body, sig, process.env.WH_SECRET); } catch (e) { n(e);
        } store.save(body); y(); }); }`,
    },
    'stripe not-verified verification-error-swallowed:critical',
  ],
  [
    'a flag that is looked for in the address',
    {
      'app/api/webhook/route.ts': `${STRIPE} export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature');
        await store.save(req.url.includes('test=1') ? JSON.parse(body) : stripe.webhooks.constructEvent(body, sig, process.env.WH_SECRET));
        }`,
    },
    'stripe not-verified verification-bypass:critical',
  ],
  [
    'a namespace',
    {
      'app/api/webhook/route.ts': `${STRIPE} namespace Pay { export function open(body, sig) {
        return stripe.webhooks.constructEvent(body, sig, process.env.WH_SECRET);
        } } export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature'); await store.save(Pay.open(body, sig)); }`,
    },
    'stripe verified',
  ],
  [
    'a singleton in a private static field',
    {
      'app/api/webhook/route.ts': `${STRIPE} class P { static #i; static get i() { return (P.#i ??= new P()); } #open(body, sig) {
        return stripe.webhooks.constructEvent(body, sig, process.env.WH_SECRET); } open(...a) {
        return this.#open(...a); } } export async function POST(req) { const body = await req.text();
        const sig = req.headers.get('stripe-signature'); await store.save(P.i.open(body, sig)); }`,
    },
    'stripe verified',
  ],
  [
    'a write with a callback comes before the check',
    {
      'a.js': `${EXPRESS}${CRYPTO} app.post('/hook', express.raw({ type: '*/*' }), (req, res) => {
        store.insert(req.body, function () {});
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(req.body).digest('hex')), Buffer.from(req.get('x-hub-signature-256')))) return res.sendStatus(401);
        res.end(); });`,
    },
    'github not-verified verification-after-side-effect:critical',
  ],
  [
    'a look-up with a callback gives the secret',
    {
      'a.js': `${EXPRESS}${CRYPTO} app.post('/hook/:id', express.raw({ type: '*/*' }), (req, res) => { store.findOne({
        id: req.params.id }, function (err, site) { if (err || !site) return res.sendStatus(404);
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', site.secret).update(req.body).digest('hex')), Buffer.from(req.get('x-hub-signature-256')))) return res.sendStatus(401);
        store.save(req.body); res.end(); }); });`,
    },
    'github verified',
  ],
  [
    'a command with a callback runs before the check',
    {
      'a.js': `${EXPRESS}${CRYPTO} import { exec } from 'child_process'; app.post('/hook', express.raw({ type: '*/*' }), (req, res) => {
        exec('git pull', () => {});
        if (!crypto.timingSafeEqual(Buffer.from('sha256=' + crypto.createHmac('sha256', process.env.SECRET).update(req.body).digest('hex')), Buffer.from(req.get('x-hub-signature-256')))) return res.sendStatus(401);
        res.end(); });`,
    },
    'github not-verified verification-after-side-effect:critical',
  ],
]);

test.run();
