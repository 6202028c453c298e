// What surrounds a handler in a whole application: logins, error reports, wrappers and SDK servers.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../support/examine.js';
import { EXPRESS, IS_SIGNED, STORE, STRIPE, addRows } from './verdicts.js';

const OCTOKIT = `import { Webhooks, createNodeMiddleware } from '@octokit/webhooks';
  const hooks = createNodeMiddleware(new Webhooks({ secret: process.env.HOOK_SECRET }));`;
const GRAMMY = `import { Bot, webhookCallback } from 'grammy'; const bot = new Bot(process.env.BOT_TOKEN);`;
const UNCHECKED = `(req, res) => { if (req.body.type === 'invoice.paid') store.save(req.body); res.end(); }`;
const OPEN = `open(req.body, req.headers['stripe-signature'])`;
const MISSING = 'not-verified missing-signature-verification:critical';

addRows(test, [
  [
    "Octokit's middleware guards its own path, and no route after it",
    {
      'hooks.js': `${OCTOKIT} export default hooks;`,
      'app.js': `${STORE}${EXPRESS} import hooks from './hooks.js'; app.use((req, res, next) => { hooks(req, res, next); }); app.post('/pay', express.json(), ${UNCHECKED});`,
    },
    `stripe ${MISSING}`,
    'github verified',
  ],
  [
    "an SDK's handler on a host that is not known",
    { 'app.js': `${OCTOKIT} import host from 'host'; host.mount(hooks);` },
    'github verified',
  ],
  [
    "an SDK's handler that a route calls is listed once",
    { 'app.js': `${EXPRESS}${OCTOKIT} app.post('/hook', (req, res) => hooks(req, res));` },
    'github verified',
  ],
  [
    "nothing runs after an SDK's handler",
    { 'app.js': `${EXPRESS}${OCTOKIT} app.post('/hook', hooks, (req, res) => res.end());` },
    'github verified',
  ],
  [
    "grammY's handler as an export",
    { 'bot.js': `${GRAMMY} export const run = webhookCallback(bot, 'aws-lambda-async');` },
    `telegram ${MISSING}`,
  ],
  [
    "the bot's token as the route",
    {
      'bot.js': `${GRAMMY} import Fastify from 'fastify'; Fastify().post('/' + bot.token, webhookCallback(bot, 'fastify'));`,
    },
    'telegram verified',
  ],
  [
    "the bot's token compared with the path",
    {
      'bot.js': `${GRAMMY} const take = webhookCallback(bot, 'std/http');
        Deno.serve((req) => new URL(req.url).pathname.slice(1) === bot.token ? take(req) : new Response());`,
    },
    'telegram verified',
  ],
  [
    "a login that every route passes is not the webhook's check",
    {
      'app.js': `${STORE}${EXPRESS} app.use((req, res, next) => { req.isStaff = req.headers.authorization === process.env.STAFF_TOKEN; next(); });
        app.post('/webhooks/crm', express.json(), (req, res) => { store.save(req.body); res.end(); });`,
    },
    'generic manual-review',
  ],
  [
    'nor is the signature of a session cookie',
    {
      'app.js': `${STORE}${EXPRESS} import { createHmac } from 'crypto';
        app.use((req, res, next) => { const [user, mac] = req.headers.cookie.split('.'); req.known = mac === createHmac('sha256', process.env.COOKIE_SECRET).update(user).digest('base64'); next(); });
        app.post('/pay', express.json(), ${UNCHECKED});`,
    },
    `stripe ${MISSING}`,
  ],
  [
    'an error that is recorded and given to next refuses the request',
    {
      'app.js': `${STRIPE}${EXPRESS} app.post('/pay', raw, (req, res, next) => { try { store.save(${OPEN}); res.end(); } catch (error) { store.failed(req.body); next(error); } });`,
    },
    'stripe verified',
  ],
  [
    'a check that is off without its secret, from convict',
    {
      'app.js': `import convict from 'convict'; import { App } from '@slack/bolt'; const signingSecret = convict({}).get('slack.signingSecret');
        new App({ signingSecret, signatureVerification: Boolean(signingSecret) });`,
    },
    'slack not-verified verification-bypass:high',
  ],
]);

test('the handler is the function that a shared runner is given', async () => {
  const { handlers } = await examine('webhooks', {
    'app.js': `${EXPRESS} import { push } from './push.js';
      async function timed(handler, req, res) { await handler(req, res); }
      app.post('/hooks/push', raw, (req, res) => timed(push, req, res));`,
    'push.js': `${STORE}${IS_SIGNED} export function push(req, res) { if (isSigned(req.body, req.get('x-hub-signature-256'))) store.save(req.body); }`,
  });
  assert.equal(
    handlers.map(({ path, state }) => `${path} ${state}`),
    ['push.js verified'],
  );
});

test.run();
