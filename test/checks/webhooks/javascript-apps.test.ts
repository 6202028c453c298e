// What surrounds a handler in a whole application: logins, error reports, wrappers and SDK servers.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../support/examine.js';
import { CRYPTO, EXPRESS, IS_SIGNED, STORE, STRIPE, addRows } from './verdicts.js';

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
  [
    'Next.js: middleware checks the token for the route',
    {
      'middleware.ts': `${CRYPTO} import { NextResponse } from 'next/server'; export const config = { matcher: '/api/hooks/:path*' };
        export function middleware(req) { const given = Buffer.from(req.headers.get('x-gitlab-token') ?? '');
        return crypto.timingSafeEqual(given, Buffer.from(process.env.HOOK_TOKEN)) ? NextResponse.next() : new Response(null, {
        status: 401 }); }`,
      'app/api/hooks/gitlab/route.ts': `${STORE} export async function POST(req) { await store.save((await req.json()).object_kind); }`,
    },
    'gitlab verified',
  ],
  [
    'Next.js: middleware whose matcher leaves the route out',
    {
      'middleware.ts': `export const config = { matcher: ['/((?!api|_next).*)'] }; export function middleware(req) {
        if (req.headers.get('x-gitlab-token') !== process.env.HOOK_TOKEN) return new Response(null, {
        status: 401 }); }`,
      'app/api/hooks/gitlab/route.ts': `${STORE} export async function POST(req) { await store.save((await req.json()).object_kind); }`,
    },
    'gitlab not-verified missing-signature-verification:critical',
  ],
  [
    'Remix: a custom server parses the body first',
    {
      'server.js': `${EXPRESS} import { createRequestHandler } from '@remix-run/express'; app.use(express.json());
        app.all('*', createRequestHandler({}));`,
      'app/routes/pay.ts': `${STRIPE} export async function action({ request }) {
        await store.save(stripe.webhooks.constructEvent(await request.text(), request.headers.get('stripe-signature'), process.env.HOOK_SECRET));
        }`,
    },
    'stripe not-verified raw-body-misuse:high',
  ],
  [
    'Remix: a custom server parses bodies on other paths',
    {
      'server/index.js': `${EXPRESS} import { createRequestHandler } from '@remix-run/express'; app.use('/graphql', express.json());
        app.use(createRequestHandler({})); app.use(express.json());`,
      'app/routes/pay.ts': `${STRIPE} export async function action({ request }) {
        await store.save(stripe.webhooks.constructEvent(await request.text(), request.headers.get('stripe-signature'), process.env.HOOK_SECRET));
        }`,
    },
    'stripe verified',
  ],
  [
    'Next.js: a custom server parses the body first',
    {
      'server.js': `${EXPRESS} import next from 'next'; const site = next({}); const handle = site.getRequestHandler();
        site.prepare().then(() => { app.use(express.json()); app.all('*', (req, res) => handle(req, res));
        });`,
      'pages/api/pay.ts': `${STRIPE} import { buffer } from 'micro'; export const config = { api: { bodyParser: false } };
        export default async (req, res) => {
        await store.save(stripe.webhooks.constructEvent(await buffer(req), req.headers['stripe-signature'], process.env.HOOK_SECRET));
        };`,
    },
    'stripe not-verified express-middleware-ordering:high',
  ],
  [
    'controllers that are all wrapped in one go',
    {
      'app.js': `${EXPRESS}${STORE} const wrapAll = (all) => Object.keys(all).reduce((done, name) => ({ ...done, [name]: (req, res, next) => all[name](req, res).catch(next) }), {});
        const controller = wrapAll({ async pay(req, res) {
        if (req.body.type === 'invoice.paid') await store.save(req.body); } });
        app.post('/pay', express.json(), controller.pay);`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'wrappers that are composed',
    {
      'app/api/pay/route.js': `${STRIPE} const compose = (...all) => (inner) => all.reduceRight((done, wrap) => wrap(done), inner);
        const signed = (inner) => async (req) => inner(stripe.webhooks.constructEvent(await req.text(), req.headers.get('stripe-signature'), process.env.HOOK_SECRET));
        export const POST = compose(signed)((event) => store.save(event));`,
    },
    'stripe verified',
  ],
  [
    'routes from the keys of a table',
    {
      'app.js': `${EXPRESS}${STORE} const table = { '/pay': (req, res) => { if (req.body.type === 'invoice.paid') store.save(req.body);
        } }; for (const path in table) app.post(path, express.json(), table[path]);`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    "an inner application's session is no check",
    {
      'app.js': `${EXPRESS}${STORE} import passport from 'passport'; const main = express(); const hooks = express.Router();
        hooks.post('/pay', express.json(), (req, res) => {
        if (req.body.type === 'invoice.paid') store.save(req.body); }); main.use(passport.initialize());
        main.use(hooks); app.use(main);`,
    },
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'a registry that start-up code fills elsewhere',
    {
      'app.js': `${EXPRESS}${CRYPTO} const services = {}; const find = (name) => {
        const found = Object.entries(services).find(([key]) => key === name); if (!found) throw new Error();
        return found[1]; }; app.post('/push', express.raw({ type: '*/*' }), (req, res) => {
        const mac = 'sha256=' + crypto.createHmac('sha256', find('keys').push).update(req.body).digest('hex');
        if (crypto.timingSafeEqual(Buffer.from(mac), Buffer.from(req.get('x-hub-signature-256')))) store.save(req.body);
        });`,
    },
    'github verified',
  ],
  [
    'middleware that the analysis cannot get through',
    {
      'app.js': `${EXPRESS}${STORE} const keys = []; app.use( '/slack', express.json({ verify(req, res, bytes) { req.rawBody = bytes;
        } }), (req, res, next) => {
        if (!keys.includes('slack')) throw new Error(req.get('x-slack-signature')); next(); } );
        app.post('/slack/events', (req, res) => store.save(req.body));`,
    },
    'slack manual-review',
  ],
  [
    'a worker behind a Slack handler is none itself',
    {
      'app/api/slack/worker/route.ts': `${STORE} export async function POST(req) { const { response_url } = await req.json();
        await store.save(response_url); }`,
    },
  ],
  [
    'a path that names a topic of Shopify',
    {
      'app.js': `${EXPRESS}${STORE} app.post('/webhooks/orders/create', express.json(), (req, res) => store.save(req.body));`,
    },
    'shopify not-verified missing-signature-verification:critical',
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
