import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PROVIDERS } from '../../../src/checks/webhooks/catalog/index.js';
import { hashSecret } from '../../../src/model/hash.js';
import { examine } from '../../support/examine.js';
import { STORE, addRows, verdictsOf } from './verdicts.js';

/** An Express route on a path that names nobody. */
function app(top: string, steps: string, parser = "express.raw({ type: '*/*' })") {
  return {
    'app.js': `${STORE} import crypto from 'node:crypto'; import express from 'express'; ${top}
      const secret = process.env.KEY;
      const same = (a, b) => crypto.timingSafeEqual(Buffer.from(a), Buffer.from(b));
      const hmac = (text, encoding = 'hex', algorithm = 'sha256') => crypto.createHmac(algorithm, secret).update(text).digest(encoding);
      export const helpers = [same, hmac];
      express().post('/in', ${parser}, async (req, res) => {
        const { body, headers } = req;
        ${steps}
        await store.save(body);
        res.end();
      });`,
  };
}

const unless = (test: string) => `if (!(${test})) return res.sendStatus(401);`;
const sdk = (from: string, names: string, steps: string, parser?: string) =>
  app(`import ${names} from '${from}';`, steps, parser);
const byHand = (header: string, digest: string, before = '', parser?: string) =>
  app('', before + unless(`same(headers['${header}'], ${digest})`), parser);
const fresh = (time: string) => `const time = ${time}; ${unless('Date.now() / 1000 - time < 300')}`;
const tell = (test: string) => `const event = JSON.parse(body); if (${test}) console.log('seen');`;
const JSON_BODY = 'express.json()';
const token = (offered: string, sign: string) =>
  app('', unless(`same(${offered}, secret)`) + `if (${sign}) console.log('seen');`, JSON_BODY);

/** A sound handler for each provider of the catalog. */
const SOUND: Record<string, ReturnType<typeof app>> = {
  adyen: sdk(
    '@adyen/api-library',
    '{ hmacValidator }',
    `for (const { NotificationRequestItem: item } of body.notificationItems) { ${unless('new hmacValidator().validateHMAC(item, secret)')} }`,
    JSON_BODY,
  ),
  auth0: token('headers.authorization', 'body[0].log_id'),
  bitbucket: byHand(
    'x-hub-signature',
    '`sha256=${hmac(body)}`',
    "console.log(headers['x-event-key']);",
  ),
  braintree: sdk(
    'braintree',
    'braintree',
    'await new braintree.BraintreeGateway({}).webhookNotification.parse(body.bt_signature, body.bt_payload);',
    'express.urlencoded()',
  ),
  calendly: byHand(
    'calendly-webhook-signature',
    '`t=${time},v1=${hmac(`${time}.${body}`)}`',
    fresh("headers['calendly-webhook-signature'].split(',')[0].slice(2)"),
  ),
  clerk: sdk('@clerk/express/webhooks', '{ verifyWebhook }', 'await verifyWebhook(req);'),
  discord: sdk(
    'discord-interactions',
    '{ verifyKeyMiddleware }',
    '',
    'verifyKeyMiddleware(secret)',
  ),
  docusign: byHand('x-docusign-signature-1', "hmac(body, 'base64')"),
  github: sdk(
    '@octokit/webhooks',
    '{ Webhooks }',
    unless(
      "await new Webhooks({ secret }).verify(body.toString(), headers['x-hub-signature-256'])",
    ),
  ),
  gitlab: token("headers['x-gitlab-token']", 'true'),
  hubspot: byHand(
    'x-hubspot-signature-v3',
    "hmac(`POST${req.url}${body}${time}`, 'base64')",
    fresh("headers['x-hubspot-request-timestamp']"),
  ),
  intercom: byHand(
    'x-hub-signature',
    "`sha1=${hmac(body, 'hex', 'sha1')}`",
    tell("event.topic === 'conversation.user.created'"),
  ),
  lemonsqueezy: byHand(
    'x-signature',
    'hmac(body)',
    tell("event.meta.event_name === 'order_created'"),
  ),
  linear: byHand(
    'linear-signature',
    'hmac(body)',
    fresh('JSON.parse(body).webhookTimestamp / 1000'),
  ),
  mailchimp: token('req.query.secret', "body.type === 'upemail'"),
  mailgun: app(
    '',
    fresh('body.signature.timestamp') +
      unless('same(body.signature.signature, hmac(time + body.signature.token))'),
    JSON_BODY,
  ),
  meta: byHand(
    'x-hub-signature-256',
    '`sha256=${hmac(body)}`',
    tell("event.object === 'whatsapp_business_account'"),
  ),
  mux: sdk(
    '@mux/mux-node',
    'Mux',
    'await new Mux().webhooks.verifySignature(body, headers, secret);',
  ),
  nmi: app(
    '',
    `const [, nonce, offered] = headers['webhook-signature'].match(/t=(.*),s=(.*)/); ${unless('same(offered, hmac(`${nonce}.${body}`))')} ${tell('event.event_body')}`,
  ),
  notion: byHand(
    'x-notion-signature',
    '`sha256=${hmac(body)}`',
    'const { verification_token: first } = JSON.parse(body); if (first) { await store.keep(first); return res.end(); }',
  ),
  openai: sdk('openai', 'OpenAI', 'await new OpenAI().webhooks.unwrap(body.toString(), headers);'),
  paddle: sdk(
    '@paddle/paddle-node-sdk',
    '{ Paddle }',
    "await new Paddle('').webhooks.unmarshal(body.toString(), secret, headers['paddle-signature']);",
  ),
  pagerduty: app(
    '',
    unless(
      "headers['x-pagerduty-signature'].split(',').some((one) => same(one, `v1=${hmac(body)}`))",
    ),
  ),
  paypal: app(
    '',
    `const answer = await fetch(\`\${process.env.API}/v1/notifications/verify-webhook-signature\`, { body }); ${unless("(await answer.json()).verification_status === 'SUCCESS'")}`,
    JSON_BODY,
  ),
  paystack: byHand('x-paystack-signature', "hmac(body, 'hex', 'sha512')"),
  polar: sdk(
    '@polar-sh/sdk/webhooks',
    '{ validateEvent }',
    'validateEvent(body, headers, secret);',
  ),
  postmark: token('req.query.token', "body.RecordType === 'SpamComplaint'"),
  razorpay: sdk(
    'razorpay/dist/utils/razorpay-utils',
    '{ validateWebhookSignature }',
    unless("validateWebhookSignature(body, headers['x-razorpay-signature'], secret)"),
  ),
  resend: sdk(
    'resend',
    '{ Resend }',
    'new Resend().webhooks.verify({ payload: body, headers, webhookSecret: secret });',
  ),
  sendgrid: sdk(
    '@sendgrid/eventwebhook',
    '{ EventWebhook, EventWebhookHeader }',
    unless(
      'new EventWebhook().verifySignature(secret, body, req.get(EventWebhookHeader.SIGNATURE()), req.get(EventWebhookHeader.TIMESTAMP()))',
    ),
  ),
  sentry: byHand('sentry-hook-signature', 'hmac(body)'),
  shopify: sdk(
    '@shopify/shopify-api',
    '{ shopifyApi }',
    unless('(await shopifyApi({}).webhooks.validate({ rawBody: body, rawRequest: req })).valid'),
  ),
  slack: sdk(
    '@slack/bolt',
    '{ verifySlackRequest }',
    'verifySlackRequest({ signingSecret: secret, body, headers });',
  ),
  square: byHand('x-square-hmacsha256-signature', "hmac(process.env.URL + body, 'base64')"),
  stripe: app(
    '',
    `const parts = Object.fromEntries(headers['stripe-signature'].split(',').map((part) => part.split('='))); ${fresh('parts.t')} ${unless('same(parts.v1, hmac(`${time}.${body}`))')}`,
  ),
  svix: sdk('standardwebhooks', '{ Webhook }', 'new Webhook(secret).verify(body, headers);'),
  telegram: token("headers['x-telegram-bot-api-secret-token']", 'true'),
  twilio: byHand(
    'x-twilio-signature',
    "hmac(Object.keys(body).sort().reduce((text, key) => text + key + body[key], process.env.URL), 'base64', 'sha1')",
    '',
    'express.urlencoded()',
  ),
  vercel: byHand('x-vercel-signature', "hmac(body, 'hex', 'sha1')"),
  woocommerce: byHand('x-wc-webhook-signature', "hmac(body, 'base64')"),
  zendesk: byHand(
    'x-zendesk-webhook-signature',
    "hmac(time + body, 'base64')",
    fresh("headers['x-zendesk-webhook-signature-timestamp']"),
  ),
  zoom: byHand(
    'x-zm-signature',
    '`v0=${hmac(`v0:${time}:${body}`)}`',
    fresh("headers['x-zm-request-timestamp']"),
  ),
};

for (const { id } of PROVIDERS) {
  test(`${id}: a sound handler is verified`, async () => {
    assert.equal(await verdictsOf(SOUND[id] ?? {}), [`${id} verified`]);
  });
}

const MISSING = 'not-verified missing-signature-verification:critical';
const IGNORED = 'not-verified verification-result-ignored:critical';
const WRONG = 'not-verified wrong-hmac-algorithm:high';
const manifest = (name: string, range: string) => ({
  'package.json': JSON.stringify({ dependencies: { [name]: range } }),
});
const unawaited = sdk(
  'discord-interactions',
  '{ verifyKey }',
  unless(
    "verifyKey(body, headers['x-signature-ed25519'], headers['x-signature-timestamp'], secret)",
  ),
);
const plain = (path: string, steps: string, suffix = '') => ({
  'app.js': `${STORE} import express from 'express'; express().post('${path}'${suffix}, express.json(), async (req, res) => { ${steps} });`,
});

addRows(test, [
  [
    'a call that became asynchronous, in a new version',
    { ...unawaited, ...manifest('discord-interactions', '^4.1.0') },
    `discord ${IGNORED}`,
  ],
  ['the same call with no version', unawaited, 'discord manual-review'],
  [
    "Shopify's answer is an object",
    sdk(
      '@shopify/shopify-api',
      '{ shopifyApi }',
      unless('await shopifyApi({}).webhooks.validate({ rawBody: body, rawRequest: req })'),
    ),
    `shopify ${IGNORED}`,
  ],
  [
    "PayPal's status 200 proves nothing",
    app(
      '',
      `const answer = await fetch('https://api.example/v1/notifications/verify-webhook-signature', { body }); ${unless('answer.ok')}`,
      JSON_BODY,
    ),
    `paypal ${IGNORED}`,
  ],
  [
    "Twilio's middleware, turned off",
    sdk('twilio', 'twilio', '', 'twilio.webhook({ validate: false })'),
    'twilio not-verified verification-bypass:critical',
  ],
  [
    "Bolt's own server",
    {
      'bot.js':
        "import { App } from '@slack/bolt'; const app = new App({ signingSecret: process.env.KEY }); app.command('/hi', () => {});",
    },
    'slack verified',
  ],
  [
    "Bolt's check, turned off",
    { 'bot.js': "import { App } from '@slack/bolt'; new App({ signatureVerification: false });" },
    'slack not-verified verification-bypass:critical',
  ],
  [
    'Bolt in socket mode has no route',
    { 'bot.js': "import { App } from '@slack/bolt'; new App({ socketMode: true });" },
  ],
  [
    "Octokit's middleware",
    {
      'app.js':
        "import express from 'express'; import { Webhooks, createNodeMiddleware } from '@octokit/webhooks'; express().use(createNodeMiddleware(new Webhooks({ secret: process.env.KEY })));",
    },
    'github verified',
  ],
  [
    "Octokit's receive verifies nothing",
    sdk(
      '@octokit/webhooks',
      '{ Webhooks }',
      "await new Webhooks({ secret }).receive({ name: headers['x-github-event'], payload: body });",
    ),
    `github ${MISSING}`,
  ],
  [
    "Stripe's call that skips the check",
    sdk(
      'stripe',
      'Stripe',
      "new Stripe('').webhooks.constructEventWithoutVerification(body); console.log(headers['stripe-signature']);",
    ),
    `stripe ${MISSING}`,
  ],
  [
    'grammY with no token',
    sdk('grammy', '{ Bot, webhookCallback }', '', "webhookCallback(new Bot(secret), 'express')"),
    `telegram ${MISSING}`,
  ],
  [
    "Polar's handler",
    {
      'app/api/polar/route.ts': `${STORE} import { Webhooks } from '@polar-sh/nextjs'; export const POST = Webhooks({ webhookSecret: process.env.KEY, onPayload: (event) => store.save(event) });`,
    },
    'polar verified',
  ],
  [
    'jwt.verify verifies no webhook',
    sdk(
      'jsonwebtoken',
      'jwt',
      "jwt.verify(headers.authorization, secret); console.log(headers['x-github-event']);",
    ),
    `github ${MISSING}`,
  ],
  [
    "Zoom's handshake is no check",
    app(
      '',
      "if (body.event === 'endpoint.url_validation') return res.json({ encryptedToken: hmac(body.payload.plainToken) });",
      JSON_BODY,
    ),
    `zoom ${MISSING}`,
  ],
  [
    "Meta's handshake protects no delivery",
    app(
      '',
      `if (req.method === 'GET') return res.send(req.query['hub.verify_token'] === secret); console.log(body.entry[0].changes[0].value);`,
      JSON_BODY,
    ),
    `meta ${MISSING}`,
  ],
  [
    'a signature compared with the secret',
    byHand('x-shopify-hmac-sha256', 'secret'),
    `shopify ${MISSING}`,
  ],
  [
    'a time that is left out of the signed text',
    byHand('x-slack-signature', 'hmac(body)'),
    `slack ${WRONG}`,
  ],
  [
    'a hash in place of an HMAC',
    byHand(
      'x-razorpay-signature',
      "crypto.createHash('sha256').update(secret + body).digest('hex')",
    ),
    `razorpay ${WRONG}`,
  ],
  [
    "GitHub's old header takes SHA-1",
    byHand('x-hub-signature', "hmac(body, 'hex', 'sha1')"),
    'github verified',
  ],
  [
    "GitHub's new header does not",
    byHand('x-hub-signature-256', "hmac(body, 'hex', 'sha1')"),
    `github ${WRONG}`,
  ],
  [
    'an age that is only logged',
    byHand(
      'x-slack-signature',
      'hmac(`v0:${time}:${body}`)',
      "const time = headers['x-slack-request-timestamp']; if (Date.now() - time > 300) console.warn('old');",
    ),
    'slack not-verified missing-timestamp-check:high',
  ],
  [
    'an ignored check with an age test is one cause',
    app(
      '',
      "const time = headers['x-slack-request-timestamp']; const ok = Date.now() - time < 300 && same(headers['x-slack-signature'], hmac(`v0:${time}:${body}`));",
    ),
    `slack ${IGNORED}`,
  ],
  [
    "a token that is chosen by the sender's tenant",
    app(
      '',
      unless(
        "same(headers['x-gitlab-token'], headers['x-tenant'] ? process.env.OTHER_TOKEN : secret)",
      ),
    ),
    'gitlab verified',
  ],
  [
    'an SDK that does the work itself need not be awaited',
    {
      'app/hook/route.js': `import { Webhooks } from '@octokit/webhooks'; const webhooks = new Webhooks({ secret: process.env.KEY }); export async function POST(request) { webhooks.verifyAndReceive({ payload: await request.text() }); return new Response('ok'); }`,
    },
    'github verified',
  ],
  [
    'a path that is the token',
    plain(
      '/bot',
      'await store.save(req.body.update_id, req.body.message.chat.id);',
      '+ process.env.BOT_TOKEN',
    ),
    'telegram verified',
  ],
  [
    'no age test where no tolerance is stated',
    byHand('x-zm-signature', "hmac(`v0:${headers['x-zm-request-timestamp']}:${body}`)"),
    'zoom verified missing-timestamp-check:low',
  ],
  [
    "a gateway's own signature on Stripe's events",
    byHand('x-relay-signature', "hmac(body, 'base64')", tell("event.type === 'invoice.paid'")),
    'generic verified',
  ],
  [
    'an unknown sender with a faulty check',
    app('', unless("headers['x-acme-signature'] === hmac(body)")),
    'generic not-verified timing-unsafe-comparison:high',
  ],
  [
    'a route that sends a text is no receiver',
    plain('/sms', 'await store.send({ to: req.body.to, body: req.body.text });'),
  ],
  [
    'a route that registers a webhook is none',
    plain('/github/webhooks', 'await store.createHook(req.body.url);'),
  ],
  [
    'a route that posts to a webhook is none',
    plain(
      '/discord/webhook',
      "await fetch(process.env.DISCORD_WEBHOOK_URL, { method: 'POST', body: JSON.stringify({ content: req.body.message }) });",
    ),
  ],
  [
    "Razorpay's checkout callback is none",
    {
      'app.js': app(
        '',
        unless(
          'body.razorpay_signature === hmac(`${body.razorpay_order_id}|${body.razorpay_payment_id}`)',
        ),
        JSON_BODY,
      )['app.js'].replace("'/in'", "'/razorpay/verify'"),
    },
  ],
]);

test('a configured verifier counts, as a call and as middleware', async () => {
  const webhooks = {
    providers: [],
    verifiers: [{ module: '@acme/hooks', function: 'assertSigned', provider: 'stripe' }],
  };
  for (const files of [
    sdk('@acme/hooks', '{ assertSigned }', 'assertSigned(req);'),
    sdk('@acme/hooks', '{ assertSigned }', '', 'assertSigned'),
    sdk('@acme/hooks', '{ assertSigned }', '', 'assertSigned({})'),
  ]) {
    assert.equal(await verdictsOf(files, { webhooks }), ['stripe verified']);
  }
});

test('an unknown provider in the settings is refused with the nearest spelling', async () => {
  const failure = await examine(
    'webhooks',
    {},
    { webhooks: { providers: ['strpe'], verifiers: [] } },
  ).catch((error) => error);
  assert.match(failure.message, 'Did you mean stripe?');
});

test('a literal secret is identified by its hash, and appears in no outcome', async () => {
  const literal = ['Zq8', 'vN3kT', 'x7Lm2', 'Rw9Yb'].join('');
  const source = SOUND.sentry['app.js']
    .replace('process.env.KEY', `'${literal}'`)
    .replace("'/in'", `'/in/${literal}'`);
  const outcome = await examine('webhooks', { 'app.js': source });
  assert.equal(
    outcome.findings.map(({ identity }) => identity.value),
    [hashSecret(literal)],
  );
  assert.not.match(JSON.stringify(outcome), literal);
});

test('tests are left out unless they are asked for', async () => {
  const files = { 'test/app.js': SOUND.sentry['app.js'] };
  assert.equal(await verdictsOf(files), []);
  assert.equal(await verdictsOf(files, { includeTests: true }), ['sentry verified']);
});

test.run();
