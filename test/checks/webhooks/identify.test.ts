import { test } from 'uvu';
import { IS_SIGNED, STORE, addRows } from './verdicts.js';

const server = (path: string, steps: string, top = '') => ({
  'server.js': `${STORE} ${top}
    import express from 'express';
    const app = express();
    app.post('${path}', express.raw({ type: '*/*' }), async (req, res) => { ${steps} res.end(); });`,
});

const SHOPIFY_CHECK = `const isShopifys = (req) => timingSafeEqual(
  createHmac('sha256', process.env.SHOP_SECRET).update(req.body).digest(),
  Buffer.from(req.get('x-shopify-hmac-sha256'), 'base64'));`;

addRows(test, [
  [
    'a route that sends a text message',
    server(
      '/api/twilio/sms',
      'await twilio().messages.create(JSON.parse(req.body));',
      "import twilio from 'twilio';",
    ),
  ],
  [
    "a bot library's own entry point",
    server(
      '/bot',
      'await new Telegraf().handleUpdate(JSON.parse(req.body));',
      "import { Telegraf } from 'telegraf';",
    ),
    'telegram not-verified missing-signature-verification:critical',
  ],
  [
    "another package's function of that name",
    server('/profile', 'await store.handleUpdate(JSON.parse(req.body));'),
  ],
  [
    'one route for two providers, each with its own scheme',
    server(
      '/webhooks/:source',
      `const checks = { a: (req) => isSigned(req.body, req.get('x-hub-signature-256')), b: isShopifys };
      if (!checks[req.params.source](req)) return res.sendStatus(401);
      await store.save(req.get('x-github-event'), req.body);`,
      IS_SIGNED + SHOPIFY_CHECK,
    ),
    'github verified',
  ],
  [
    'a call of the SDK that checks no delivery',
    server(
      '/webhooks/shopify',
      `if (!(await shopifyApi().utils.validateHmac(req.query))) return res.sendStatus(401); await store.save(req.body);`,
      "import { shopifyApi } from '@shopify/shopify-api';",
    ),
    'shopify not-verified missing-signature-verification:critical',
  ],
  [
    "a common event name beside a field of the provider's own",
    server(
      '/in',
      "if (JSON.parse(req.body).meta.event_name === 'order_created') await store.save(req.body);",
    ),
    'lemonsqueezy not-verified missing-signature-verification:critical',
  ],
  [
    "a path like a settings route's, with the provider's header",
    server('/site/update', "if (req.get('x-github-event')) await store.save(req.body);"),
    'github not-verified missing-signature-verification:critical',
  ],
  [
    'a check after the return, and no other sign',
    server(
      '/in',
      "await store.save(req.body); return; isSigned(req.body, req.headers['x-hub-signature-256']);",
      IS_SIGNED,
    ),
    'github not-verified unreachable-verification:critical',
  ],
  [
    'a route that signs what it sends',
    server(
      '/out',
      "const headers = {}; headers['x-hub-signature-256'] = 'x'; await store.post(req.body, headers);",
    ),
  ],
  [
    'a check in the file that nothing calls',
    server(
      '/webhook',
      'await store.save(req.body);',
      IS_SIGNED.replace('header = ', "req, header = req.get('x-vercel-signature') ?? "),
    ),
    'vercel not-verified unreachable-verification:critical',
  ],
  [
    'event names that only a table in another file has',
    {
      ...server(
        '/in',
        'await table[JSON.parse(req.body).type](req.body);',
        "import { table } from './table.js';",
      ),
      'table.js': `${STORE} export const table = { 'charge.refunded': (body) => store.save(body) };`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    "an SDK's middleware after a body parser",
    {
      'server.js': `import express from 'express';
import { verifyKeyMiddleware } from 'discord-interactions';
express().use(express.json()).post('/in', verifyKeyMiddleware(process.env.PUBLIC_KEY), (req, res) => res.end());`,
    },
    'discord not-verified express-middleware-ordering:high',
  ],
  [
    "Paddle's older scheme, which signs the form",
    server(
      '/in',
      `const { p_signature, alert_name, ...form } = JSON.parse(req.body);
if (!verify('sha1', String(form), process.env.PADDLE_KEY, p_signature)) return res.sendStatus(401);
await store.save(alert_name);`,
      "import { verify } from 'node:crypto';",
    ),
    'paddle verified',
  ],
  [
    "an account's own list of webhooks",
    server('/teams/:team/webhooks', "await store.save(req.get('x-api-key'), req.body);"),
  ],
  [
    'an answer in TwiML that is written out',
    server('/incoming', 'res.send(`<Response> <Say>Hello ${req.query.name}</Say> </Response>`);'),
    'twilio not-verified missing-signature-verification:critical',
  ],
  [
    'a mistake of the program in the work itself',
    server(
      '/webhook',
      "if (JSON.parse(req.body).type === 'invoice.paid') { let user; store.save(user.id); }",
    ),
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'one field that nobody else has',
    server('/in', 'await store.save(JSON.parse(req.body).sg_event_id);'),
    'sendgrid not-verified missing-signature-verification:critical',
  ],
  [
    'one field that a form could have',
    server('/in', 'await store.save(JSON.parse(req.body).From);'),
  ],
  [
    "a user's question about a provider's webhook",
    server(
      '/linear/webhook',
      "await store.lookUp(req.get('authorization'), JSON.parse(req.body).team);",
    ),
  ],
  [
    'an unread check of the headers and the body',
    server(
      '/slack',
      "if (store.verifyHeaders(req.headers, req.body)) await store.save('webhook');",
    ),
    'slack manual-review',
  ],
  [
    "Slack's handshake, and no other sign",
    server(
      '/in',
      "if (JSON.parse(req.body).type === 'url_verification') return; await store.save('webhook', req.body);",
    ),
    'slack not-verified missing-signature-verification:critical',
  ],
  [
    'a public-key check that leaves out the timestamp',
    server(
      '/in',
      "if (verify(null, req.body, process.env.PUBLIC_KEY, req.get('x-signature-ed25519'))) await store.save(req.body);",
      "import { verify } from 'node:crypto';",
    ),
    'discord not-verified wrong-hmac-algorithm:high',
  ],
  [
    'a receiver that looks a user up',
    server(
      '/crm/webhook',
      "if (req.get('x-token') === process.env.CRM_WEBHOOK_SECRET) await store.getUser().save(req.body);",
    ),
    'generic verified timing-unsafe-comparison:medium',
  ],
  [
    "a path that only holds a provider's name",
    server('/payment-meta', "await store.save('webhook', { '': 1 }[JSON.parse(req.body).kind]);"),
  ],
  [
    "GitHub's header beside Meta's handshake",
    server(
      '/webhook',
      "if (isSigned(req.body, req.get('x-hub-signature-256'))) await store.save(req.body);",
      `${IS_SIGNED} const echo = (req) => req.query['hub.challenge'];`,
    ),
    'meta verified',
  ],
  [
    "PayPal's service, at an address that is put together",
    server(
      '/in',
      `const address = new URL('/v1/notifications/verify-webhook-signature', process.env.PAYPAL_API);
const answer = await (await fetch(store.absolute(address), { body: req.body })).json();
if (answer.verification_status === 'SUCCESS') await store.save(req.body);`,
    ),
    'paypal verified',
  ],
  [
    "an empty default in Nuxt's config",
    {
      'nuxt.config.ts': "export default defineNuxtConfig({ runtimeConfig: { hookSecret: '' } });",
      'server/api/hook.post.ts': `${STORE} import Stripe from 'stripe';
export default defineEventHandler(async (event) => {
  const { hookSecret } = useRuntimeConfig();
  await store.save(new Stripe().webhooks.constructEvent(await readRawBody(event), getHeader(event, 'stripe-signature'), hookSecret));
});`,
      'package.json': '{ "dependencies": { "stripe": "^18.0.0" } }',
    },
    'stripe not-verified verification-bypass:high',
  ],
  [
    'an attribute that only documents a route',
    {
      'app/HookController.php': String.raw`<?php
use OpenApi\Attributes as OA;
class HookController extends Controller {
  #[OA\Post(path: '/webhook/github')]
  public function receive(\Illuminate\Http\Request $request) { exec('deploy'); return $request->header('X-GitHub-Event'); }
}`,
      'routes/web.php': '<?php',
    },
  ],
  ['a route that takes a webhook off', server('/unregisterWebhook', 'await store.save(req.body);')],
  [
    "a bot's path that a setting gives",
    server(
      "/bot/' + process.env.BOT_PATH + '",
      'await store.save(JSON.parse(req.body).callback_query);',
    ),
    'telegram manual-review',
  ],
  [
    "one of Shopify's privacy topics as the path",
    server('/gdpr/customers_data_request', "await store.save('webhook', req.body);"),
    'shopify not-verified missing-signature-verification:critical',
  ],
  [
    "an unknown sender's public-key signature",
    server(
      '/in',
      "if (verify(null, req.body, process.env.PUBLIC_KEY, req.get('x-alert-signature'))) await store.save(req.body);",
      "import { verify } from 'node:crypto';",
    ),
    'generic verified',
  ],
  [
    'a Fastify route with a type argument',
    {
      'plugin.ts': `${STORE} export default async function plugin(fastify) {
  fastify.route<{ Body: object }>({ method: 'POST', url: '/webhooks/github', handler: async (request) => store.save(request.body) });
}`,
    },
    'github not-verified missing-signature-verification:critical',
  ],
  [
    "another carrier that copies Twilio's fields",
    server('/telnyx/status', 'await store.save(JSON.parse(req.body).MessageSid);'),
    'generic manual-review',
  ],
  [
    'a path that names an event',
    server('/webhook/order-update', 'await store.save(req.body);'),
    'generic manual-review',
  ],
]);

test.run();
