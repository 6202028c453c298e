import { test } from 'uvu';
import {
  BYPASS,
  GUARD,
  HMAC,
  IGNORED,
  REFUSE,
  UNSET,
  WORK,
  github,
  stripe,
  version,
} from './samples.js';
import { addRows } from './verdicts.js';

const FAILS = '!isSigned(body, header)';
const refusingIf = (condition: string) => github(`if (${FAILS} && ${condition}) ${REFUSE} ${WORK}`);
const LONG_WAY = Array.from(
  { length: 14 },
  (_, n) => `function f${n}() { ${n < 13 ? `f${n + 1}(); f${n + 1}();` : ''} }`,
).join('');
const OPT_OUT = 'verified verification-bypass:medium';
const TOO_EARLY = 'github not-verified verification-after-side-effect:critical';

addRows(test, [
  [
    'a failure that only production refuses',
    refusingIf("process.env.NODE_ENV === 'production'"),
    `github ${UNSET}`,
  ],
  [
    'a failure that development excuses',
    refusingIf("process.env.NODE_ENV !== 'local'"),
    `github ${OPT_OUT}`,
  ],
  [
    'a failure that is refused only where a setting asks for it',
    refusingIf("process.env.STRICT === 'true'"),
    `github ${UNSET}`,
  ],
  [
    'a failure that a setting can excuse',
    refusingIf('!process.env.ALLOW_UNSIGNED'),
    `github ${OPT_OUT}`,
  ],
  [
    'a failure that another secret has to be set for',
    refusingIf('process.env.API_SECRET'),
    `github ${UNSET}`,
  ],
  ['a failure that the body can excuse', refusingIf('!JSON.parse(body).test'), `github ${BYPASS}`],
  [
    'a failure that needs a second header',
    refusingIf("request.headers.get('x-hub-signature')"),
    `github ${BYPASS}`,
  ],
  [
    'a failure that unread code can excuse',
    refusingIf('!(await store.isLenient())'),
    'github manual-review',
  ],
  [
    'a test of the event, which excuses nothing',
    github(`isSigned(body, header); if (JSON.parse(body).pusher) { ${WORK} }`),
    IGNORED,
  ],
  [
    'an error that a setting lets pass',
    stripe(`try { open(body, header); } catch { if (!process.env.SKIP_CHECK) ${REFUSE} } ${WORK}`),
    `stripe ${OPT_OUT}`,
  ],
  [
    "a catch of another package's error",
    stripe(
      `try { open(body, header); } catch (error) { if (!(error instanceof store.Conflict)) throw error; } ${WORK}`,
    ),
    'stripe verified',
  ],
  [
    'a record of the failure, with status 200',
    github(
      `if (${FAILS}) { await store.securityEvents.insert({ body }); return Response.json({}); } ${WORK}`,
    ),
    'github verified',
  ],
  [
    'the same record for every request, before the check',
    github(`await store.auditLogs.insert({ body }); ${GUARD} ${WORK}`),
    TOO_EARLY,
  ],
  [
    'a delivery that is marked as seen before the check',
    github(`await store.set(request.headers.get('x-github-delivery'), 1); ${GUARD} ${WORK}`),
    TOO_EARLY,
  ],
  [
    'a guarded deed that takes nothing from the event',
    github('if (isSigned(body, header)) await store.redeploy();'),
    'github verified',
  ],
  [
    'the same deed, unguarded',
    github(`if (${FAILS}) console.warn('forged'); await store.redeploy();`),
    IGNORED,
  ],
  [
    'the same deed, for a request with no signature',
    github(`if (header && ${FAILS}) ${REFUSE} await store.redeploy();`),
    `github ${BYPASS}`,
  ],
  [
    'a guarded function that does nothing yet',
    github('if (isSigned(body, header)) onPush(JSON.parse(body));', 'function onPush() {}'),
    'github verified',
  ],
  [
    'a header that the handler makes itself',
    stripe(`open(body, stripe.webhooks.generateTestHeaderString({ payload: body })); ${WORK}`),
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'a key that the sender may give',
    stripe(
      `stripe.webhooks.constructEvent(body, header, request.headers.get('x-key') || process.env.HOOK_SECRET); ${WORK}`,
    ),
    `stripe ${BYPASS}`,
  ],
  [
    'a tolerance with no end',
    stripe(
      `stripe.webhooks.constructEvent(body, header, process.env.HOOK_SECRET, Infinity); ${WORK}`,
    ),
    'stripe not-verified missing-timestamp-check:high',
  ],
  [
    'the secret in an error that the framework sends',
    github(
      `if (${FAILS}) throw new HTTPException(401, { message: process.env.HOOK_SECRET }); ${WORK}`,
      "import { HTTPException } from 'hono/http-exception';",
    ),
    'github not-verified secret-logged:high',
  ],
  [
    'a client that is made for the check',
    stripe(
      `if (JSON.parse(body).id) await store.save(stripe.forAccount().webhooks.constructEvent(body, header, process.env.HOOK_SECRET));`,
    ),
    'stripe verified',
  ],
  [
    'the secret in the log of the start-up',
    github(`${GUARD} ${WORK}`, "console.log('using', process.env.HOOK_SECRET);"),
    'github verified secret-logged:high',
  ],
  [
    "a package's own constant-time comparison",
    github(
      `if (!store.auth.safeCompare('sha256=' + ${HMAC}.digest('hex'), header)) ${REFUSE} ${WORK}`,
    ),
    'github verified',
  ],
  [
    'a stored secret that may be missing',
    stripe(
      `const secret = await store.getOption('hook_secret'); if (secret) stripe.webhooks.constructEvent(body, header, secret); ${WORK}`,
    ),
    `stripe ${UNSET}`,
  ],
  [
    'a catch that only makes a report, under a test of the event',
    stripe(
      `if (JSON.parse(body).id) { try { open(body, header); } catch { store.newReporter(); return; } ${WORK} }`,
    ),
    'stripe verified',
  ],
  [
    'a secret that is left empty',
    {
      ...stripe(`stripe.webhooks.constructEvent(body, header, ''); ${WORK}`),
      ...version('stripe', '^18.0.0'),
    },
    'stripe manual-review',
  ],
  [
    'a signature that a package works out',
    github(`if (header !== store.sign(body)) ${REFUSE} ${WORK}`),
    'github manual-review',
  ],
  [
    'a client from another file, late in a long request',
    {
      ...stripe(
        `f0(); client.webhooks.constructEvent(body, header, process.env.HOOK_SECRET); ${WORK}`,
        `import { client } from '../../../../client'; ${LONG_WAY}`,
      ),
      'client.ts': "import Stripe from 'stripe'; export const client = new Stripe();",
    },
    'stripe verified',
  ],
]);

test.run();
