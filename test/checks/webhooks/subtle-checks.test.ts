import { test } from 'uvu';
import { STORE, STRIPE, addRows } from './verdicts.js';

const NO = 'return new Response(null, { status: 401 });';
const BYPASS = 'verification-bypass:high';

/** A Next.js route that makes a check, and then saves the body. */
const route = (check: string, top = STORE) => ({
  'app/in/route.js': `${top} import nodeCrypto from 'node:crypto';
    export async function POST(request) {
      const body = await request.clone().text(); const header = (name) => request.headers.get(name);
      ${check} await store.save(JSON.parse(body)); }`,
});

const withEmptyKey = (version: string) => ({
  'package.json': JSON.stringify({ dependencies: { stripe: version } }),
  ...route(
    `stripe.webhooks.constructEvent(body, header('stripe-signature'), process.env.HOOK_SECRET ?? '');`,
    STRIPE,
  ),
});

const MAC = `const key = await crypto.subtle.importKey('raw', process.env.HOOK_SECRET, { name: 'HMAC', hash: 'SHA-256' });
  const bytes = new Uint8Array(await crypto.subtle.sign('HMAC', key, body));`;
const HEX = `Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')`;
const byHand = (expected: string, name: string) =>
  route(`${MAC} const expected = ${expected}; const offered = header('${name}') ?? ''; let difference = 0;
    for (let i = 0; i < expected.length; i++) difference |= expected.charCodeAt(i) ^ offered.charCodeAt(i);
    if (difference !== 0) ${NO}`);

const mailgun = (signed: string) =>
  route(`const { timestamp, token, signature } = JSON.parse(body).signature; console.log(JSON.parse(body)['event-data']);
    if (!nodeCrypto.timingSafeEqual(signature, nodeCrypto.createHmac('sha256', process.env.MAILGUN_KEY).update(${signed}).digest('hex'))) ${NO}`);

const paypal = (pin: string) =>
  route(`const address = header('paypal-cert-url'); ${pin} const certificate = await (await fetch(address)).text();
    if (!nodeCrypto.verify('sha256', body, certificate, header('paypal-transmission-sig'))) ${NO}`);

const gitlab = (condition: string) =>
  route(`const offered = header('x-gitlab-token') ?? ''; const token = process.env.HOOK_TOKEN ?? '';
    if (${condition}!nodeCrypto.timingSafeEqual(offered, token)) ${NO}`);

/** A server whose start-up takes more steps than the analysis allows. */
const endless = (path: string) => ({
  'webhooks/lib/tools/server.js': `import express from 'express';
    const a = () => { ${'b();'.repeat(100)} }; const b = () => { ${'c();'.repeat(100)} }; const c = () => { ${'d();'.repeat(100)} }; const d = () => 1;
    a(); express().post('${path}', (req, res) => res.end());`,
});

addRows(test, [
  ['a start-up past the budget', endless('/webhook'), 'generic manual-review'],
  ['such a start-up with no sign of a webhook', endless('/login')],
  [
    'a field that is computed from an unset secret is refused',
    route(
      `if (!settings.token || !nodeCrypto.timingSafeEqual(header('x-gitlab-token'), settings.token)) ${NO}`,
      `${STORE} const optional = (text) => (text ? text : undefined);
       class Settings { token = optional(process.env.HOOK_TOKEN); } const settings = new Settings();`,
    ),
    'gitlab verified',
  ],
  [
    'Stripe takes an empty key before 22.6.2',
    withEmptyKey('22.6.1'),
    `stripe not-verified ${BYPASS}`,
  ],
  ['and refuses one from then on', withEmptyKey('^22.7.0'), 'stripe verified'],
  ['hex that is made byte by byte', byHand(HEX, 'x-razorpay-signature'), 'razorpay verified'],
  [
    'such hex where base64 is sent',
    byHand(HEX, 'x-shopify-hmac-sha256'),
    'shopify not-verified wrong-hmac-algorithm:high',
  ],
  [
    'such hex that is turned into base64',
    byHand(`Buffer.from(${HEX}, 'hex').toString('base64')`, 'x-shopify-hmac-sha256'),
    'shopify verified',
  ],
  [
    'such hex never equals a missing header',
    route(`${MAC} if (${HEX} !== header('x-razorpay-signature')) ${NO}`),
    'razorpay not-verified timing-unsafe-comparison:high',
  ],
  [
    'an assertion of equality',
    route(
      `assert.strictEqual(header('x-razorpay-signature'), nodeCrypto.createHmac('sha256', process.env.HOOK_SECRET).update(body).digest('hex'));`,
      `${STORE} import assert from 'node:assert';`,
    ),
    'razorpay not-verified timing-unsafe-comparison:high',
  ],
  ['signed fields', mailgun('timestamp + token'), 'mailgun verified missing-timestamp-check:low'],
  [
    'signed fields in the wrong order',
    mailgun('token + timestamp'),
    'mailgun not-verified wrong-hmac-algorithm:high',
  ],
  ['a certificate from any host', paypal(''), 'paypal not-verified verification-bypass:critical'],
  [
    'a certificate whose host is tested',
    paypal(`if (new URL(address).hostname !== 'api.paypal.com') ${NO}`),
    'paypal verified',
  ],
  ['an empty token matches a missing header', gitlab(''), `gitlab not-verified ${BYPASS}`],
  ['unless that is refused', gitlab('!offered || '), 'gitlab verified'],
  [
    'the stream in place of its bytes',
    route(`open(request.body, header('stripe-signature'));`, STRIPE),
    'stripe not-verified raw-body-misuse:high',
  ],
  [
    'the stream read chunk by chunk',
    route(
      `const chunks = []; for await (const chunk of request.body) chunks.push(chunk); open(Buffer.concat(chunks), header('stripe-signature'));`,
      STRIPE,
    ),
    'stripe verified',
  ],
  [
    'an error that becomes false, which is then dropped',
    route(
      `if (!isSigned(body, header('stripe-signature'))) ${NO}`,
      `${STRIPE} async function isSigned(body, header) { try { open(body, header); return true; } catch { return false; } }`,
    ),
    'stripe not-verified verification-result-ignored:critical',
  ],
  [
    'a fallback to the body that a parser has left',
    {
      'app.js': `${STRIPE} import express from 'express'; express().use(express.json()).post('/in', (req, res) => store.save(open(req.rawBody || JSON.stringify(req.body), req.get('stripe-signature'))));`,
    },
    'stripe not-verified express-middleware-ordering:high',
  ],
  [
    "a path that only React Router's list of routes gives",
    {
      'app/routes.ts': `import { prefix, route } from '@react-router/dev/routes'; export default [...prefix('webhooks', [route('stripe', './pay/hook.ts')])];`,
      'app/pay/hook.ts': `${STORE} export const action = async ({ request }) => store.save(await request.json());`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
]);

test.run();
