// A bad and a good Express handler for each rule. A test runs every one of them.
import { providerNamed } from './catalog/index.js';
import type { Provider } from './catalog/provider.js';
import type { FaultKind } from './verdict/fault.js';

export interface Examples {
  /** The provider that they are written for. */
  provider: Provider;
  bad: string;
  good: string;
}

const IMPORTS = `import crypto from 'node:crypto';
import express from 'express';
import { save } from './events.js';

const app = express();`;

const RAW_PARSER = "express.raw({ type: 'application/json' }), ";
const GUARD = '  if (!isGenuine(req)) return res.sendStatus(401);\n';
const WORK = '  await save(JSON.parse(req.body));\n';
const SECRET = 'process.env.WEBHOOK_SECRET';
const COMPARISON =
  'offered.length === expected.length && crypto.timingSafeEqual(offered, expected)';
const AGE_TEST = '  if (Math.abs(Date.now() / 1000 - sentAt) > 300) return false;\n';
/** Put together here, so that this file holds no credential. */
const LITERAL_SECRET = ['q7Vx2', 'mKp9T', 'zR4wN', 'b8Lc3'].join('');

/** What comes before the digest in a provider's header. */
const PREFIXES: Record<string, string> = {
  github: 'sha256=',
  meta: 'sha256=',
  bitbucket: 'sha256=',
  notion: 'sha256=',
  intercom: 'sha1=',
  pagerduty: 'v1=',
  slack: 'v0=',
};

function routeOf({ id }: Provider, steps: string): string {
  return `app.post('/webhooks/${id}', ${RAW_PARSER}async (req, res) => {\n${steps}  res.sendStatus(204);\n});\n`;
}

function checkOf(provider: Provider): string {
  const { id, signatureHeaders: [header = 'x-signature'] = [], schemes: [scheme] = [] } = provider;
  const time =
    id === 'slack' ? `  const sentAt = req.get('x-slack-request-timestamp');\n${AGE_TEST}` : '';
  const signed = id === 'slack' ? '`v0:${sentAt}:${req.body}`' : 'req.body';
  const prefix = PREFIXES[id] ? `'${PREFIXES[id]}' + ` : '';
  return `function isGenuine(req) {
${time}  const hmac = crypto.createHmac('${scheme?.algorithm ?? 'sha256'}', ${SECRET});
  const digest = ${prefix}hmac.update(${signed}).digest('${scheme?.encoding ?? 'hex'}');
  const [expected, offered] = [Buffer.from(digest), Buffer.from(req.get('${header}') ?? '')];
  return ${COMPARISON};
}\n\n`;
}

const BY_STRIPE = `import express from 'express';
import Stripe from 'stripe';
import { save } from './events.js';

const app = express();
const stripe = new Stripe(process.env.STRIPE_KEY);

app.post('/webhooks/stripe', ${RAW_PARSER}async (req, res) => {
  let event;
  try {
    event = stripe.webhooks.constructEvent(req.body, req.get('stripe-signature'), ${SECRET});
  } catch {
    return res.sendStatus(400);
  }
  await save(event);
  res.sendStatus(204);
});
`;

type Spoil = (good: string, provider: Provider) => string;

const withoutCheck: Spoil = (good) =>
  good
    .replace(/^function isGenuine[^]*?\n}\n\n/m, '')
    .replace(GUARD, '')
    .replace(/^import crypto.*\n/, '');

/** Each makes the one mistake in a sound handler that checks by hand. */
const BY_HAND: Partial<Record<FaultKind, Spoil>> = {
  'missing-signature-verification': withoutCheck,
  'unreachable-verification': (good) => good.replace(GUARD, ''),
  'verification-result-ignored': (good) =>
    good.replace('return res.sendStatus(401)', "console.warn('bad signature')"),
  'verification-after-side-effect': (good) => good.replace(GUARD + WORK, WORK + GUARD),
  'verification-bypass': (good) =>
    good.replace('if (!isGenuine', 'if (!req.query.test && !isGenuine'),
  'raw-body-misuse': (good) =>
    good.replace('update(req.body)', 'update(JSON.stringify(JSON.parse(req.body)))'),
  'express-middleware-ordering': (good) =>
    good.replace('app.post(', 'app.use(express.json());\napp.post('),
  'timing-unsafe-comparison': (good) => good.replace(COMPARISON, 'offered.toString() === digest'),
  'wrong-hmac-algorithm': (good) => good.replace(/'sha\d+'/, "'md5'"),
  'missing-timestamp-check': (good) => good.replace(AGE_TEST, ''),
  'hardcoded-secret': (good) => good.replace(SECRET, `'${LITERAL_SECRET}'`),
  'secret-logged': (good) =>
    good.replace('  const hmac', `  console.log('checking with', ${SECRET});\n$&`),
  'manual-review': (good, provider) =>
    `import { open } from 'webhook-toolkit';\n${withoutCheck(good, provider).replace('JSON.parse(req.body)', 'open(req)')}`,
};

/** The provider itself where its scheme is a plain HMAC of the body, and otherwise a stand-in. */
function providerFor(kind: FaultKind, provider: Provider): Provider {
  if (kind === 'missing-timestamp-check') return providerNamed('slack');
  const isPlain =
    provider.schemes?.[0]?.signed === '{body}' && !provider.ageTest && !provider.parsedBody;
  return isPlain ? provider : providerNamed('github');
}

const SWALLOWING = BY_STRIPE.replace('return res.sendStatus(400)', 'event = JSON.parse(req.body)');
const TRUSTING = BY_STRIPE.replace(
  / {2}let event[^]*?\n {2}}\n/,
  '  const event = JSON.parse(req.body);\n',
);

export function examplesOf(kind: FaultKind, wanted: Provider): Examples {
  const spoil = BY_HAND[kind];
  if (!spoil)
    return {
      provider: providerNamed('stripe'),
      bad: kind === 'library-verified' ? TRUSTING : SWALLOWING,
      good: BY_STRIPE,
    };
  const provider = providerFor(kind, wanted);
  const good = `${IMPORTS}\n\n${checkOf(provider)}${routeOf(provider, GUARD + WORK)}`;
  return { provider, bad: spoil(good, provider), good };
}
