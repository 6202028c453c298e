import { test } from 'uvu';
import {
  BYPASS,
  GUARD,
  HMAC,
  IGNORED,
  REFUSE,
  SWALLOWED,
  UNSET,
  WORK,
  github,
  stripe,
  version,
} from './samples.js';
import { addRows } from './verdicts.js';

addRows(test, [
  [
    'work inside the passing branch',
    github(`if (isSigned(body, header)) { ${WORK} }`),
    'github verified',
  ],
  [
    'a refusal with status 200 still ends the request',
    github(`if (!isSigned(body, header)) return Response.json({}); ${WORK}`),
    'github verified',
  ],
  ['an inverted test', github(`if (isSigned(body, header)) ${REFUSE} ${WORK}`), IGNORED],
  [
    'a bare call in a try',
    github(`try { isSigned(body, header); } catch { ${REFUSE} } ${WORK}`),
    IGNORED,
  ],
  [
    'a response that is built and not returned',
    github(`if (!isSigned(body, header)) new Response('no', { status: 401 }); ${WORK}`),
    IGNORED,
  ],
  [
    'the function is tested and not called',
    github(`if (!isSigned) ${REFUSE} ${WORK}`),
    'github not-verified unreachable-verification:critical',
  ],
  [
    'a check after a return',
    github(`${WORK} return new Response('ok'); ${GUARD}`),
    'github not-verified unreachable-verification:critical',
  ],
  [
    'a result object is tested by its field',
    github(
      `if (!check(body, header).valid) ${REFUSE} ${WORK}`,
      'const check = (b, h) => ({ valid: isSigned(b, h) });',
    ),
    'github verified',
  ],
  [
    'a result object is always truthy',
    github(
      `if (!check(body, header)) ${REFUSE} ${WORK}`,
      'const check = (b, h) => ({ valid: isSigned(b, h) });',
    ),
    IGNORED,
  ],
  [
    'a helper gives an error Response or null',
    github(
      `const refusal = check(body, header); if (refusal) return refusal; ${WORK}`,
      `function check(b, h) { if (!isSigned(b, h)) ${REFUSE} return null; }`,
    ),
    'github verified',
  ],
  [
    'a helper gives a Response or the event',
    github(
      `const result = check(body, header); if (result instanceof Response) return result; ${WORK}`,
      `function check(b, h) { if (!isSigned(b, h)) ${REFUSE} return JSON.parse(b); }`,
    ),
    'github verified',
  ],
  [
    'a helper gives the message of the error',
    stripe(
      `const { error } = check(body, header); if (error) ${REFUSE} ${WORK}`,
      'function check(b, h) { try { return { event: open(b, h) }; } catch (e) { return { error: e instanceof Error ? e.message : String(e) }; } }',
    ),
    'stripe verified',
  ],
  [
    'an async helper that is not awaited',
    github(
      `if (!check(body, header)) ${REFUSE} ${WORK}`,
      'async function check(b, h) { return isSigned(b, h); }',
    ),
    IGNORED,
  ],
  [
    'a rejection that is not awaited',
    stripe(
      `try { check(body, header); } catch { ${REFUSE} } ${WORK}`,
      'async function check(b, h) { open(b, h); }',
    ),
    'stripe not-verified verification-result-ignored:critical',
  ],
  [
    'a promise that is stored in place of the event',
    stripe('await store.save(check(body, header));', 'const check = async (b, h) => open(b, h);'),
    'stripe not-verified verification-result-ignored:critical',
  ],
  [
    "a skip under SvelteKit's dev flag",
    github(`if (!dev) { ${GUARD} } ${WORK}`, "import { dev } from '$app/environment';"),
    'github verified verification-bypass:medium',
  ],
  [
    'work in then',
    stripe(
      'check(body, header).then((event) => store.save(event)).catch(console.error);',
      'const check = async (b, h) => open(b, h);',
    ),
    'stripe verified',
  ],
  [
    'a catch that drops the rejection',
    stripe(
      `await check(body, header).catch(() => null); ${WORK}`,
      'const check = async (b, h) => open(b, h);',
    ),
    `stripe ${SWALLOWED}`,
  ],
  [
    'a caught error leaves no event to work on',
    stripe(
      'let event; try { event = open(body, header); } catch (e) { console.log(e); } await store.save(event.data);',
    ),
    'stripe verified',
  ],
  [
    'a catch that tells the kinds of error apart',
    stripe(
      `try { open(body, header); } catch (e) { if (e instanceof Stripe.errors.StripeSignatureVerificationError) ${REFUSE} } ${WORK}`,
    ),
    'stripe verified',
  ],
  [
    'a helper that answers true on an error',
    github(
      `if (!check(body, header)) ${REFUSE} ${WORK}`,
      `function check(b, h) { try { return timingSafeEqual(Buffer.from(h), Buffer.from('sha256=' + createHmac('sha256', process.env.S).update(b).digest('hex'))); } catch { return true; } }`,
    ),
    `github ${SWALLOWED}`,
  ],
  [
    'work in finally',
    stripe(`try { open(body, header); } catch { ${REFUSE} } finally { ${WORK} }`),
    `stripe ${SWALLOWED}`,
  ],
  [
    'keeping a record of a refusal is no work',
    github(`if (!isSigned(body, header)) { await store.insert({ body }); ${REFUSE} } ${WORK}`),
    'github verified',
  ],
  [
    'work between the check and its test',
    github(`const ok = isSigned(body, header); ${WORK} if (!ok) ${REFUSE}`),
    IGNORED,
  ],
  [
    "looking up a tenant's secret is no work",
    stripe(
      'const secret = await store.unseal(JSON.parse(body).account); await store.save(stripe.webhooks.constructEvent(body, header, secret));',
    ),
    'stripe verified',
  ],
  [
    'a command runs before the check',
    github(`exec('git pull'); ${GUARD} ${WORK}`, "import { exec } from 'node:child_process';"),
    'github not-verified verification-after-side-effect:critical',
  ],
  [
    'a query builder that writes before the check',
    github(
      `await store.from('orders').update({ paid: true }).eq('id', JSON.parse(body).id); ${GUARD} ${WORK}`,
    ),
    'github not-verified verification-after-side-effect:critical',
  ],
  [
    'a name that only starts like a test',
    github(`await store.issueRefund(body); ${GUARD} ${WORK}`),
    'github not-verified verification-after-side-effect:critical',
  ],
  [
    'a prepared SELECT before the check',
    github(
      `await store.prepare('select 1 from seen where id = ?').bind(JSON.parse(body).id).first(); ${GUARD} ${WORK}`,
    ),
    'github verified',
  ],
  [
    "a list in a service's field",
    github(
      `service.take(body); ${GUARD} ${WORK}`,
      'class Service { seen = []; take(b) { this.seen.push(b); } } const service = new Service();',
    ),
    'github not-verified verification-after-side-effect:critical',
  ],
  [
    "an expected signature in an error's message",
    github(
      `const a = ${HMAC}.digest('hex'); try { if (!timingSafeEqual(a, header)) throw new Error('not ' + a); } catch (e) { return new Response(e.message, { status: 401 }); } ${WORK}`,
    ),
    'github not-verified secret-logged:high',
  ],
  [
    'only one kind of event is checked',
    github(`const event = JSON.parse(body); if (event.action === 'closed') { ${GUARD} } ${WORK}`),
    `github ${BYPASS}`,
  ],
  [
    'each branch has its own check',
    github(`if (JSON.parse(body).action) { ${GUARD} ${WORK} } else { ${GUARD} ${WORK} }`),
    'github verified',
  ],
  [
    'a query flag',
    github(`if (new URL(request.url).searchParams.get('skip') !== '1') { ${GUARD} } ${WORK}`),
    `github ${BYPASS}`,
  ],
  [
    'a header of the sender in a helper',
    github(
      `if (!trusted(request) && !isSigned(body, header)) ${REFUSE} ${WORK}`,
      "function trusted(r) { if (r.headers.get('x-internal') === 'yes') return true; return false; }",
    ),
    `github ${BYPASS}`,
  ],
  [
    'nested conditions of the sender',
    github(
      `const event = JSON.parse(body); if (event.test) { if (event.local) { ${WORK} return; } } ${GUARD} ${WORK}`,
    ),
    `github ${BYPASS}`,
  ],
  [
    'no header, no check',
    github(`if (header && !isSigned(body, header)) ${REFUSE} ${WORK}`),
    `github ${BYPASS}`,
  ],
  [
    'no secret, no check',
    github(`if (process.env.HOOK_SECRET) { ${GUARD} } ${WORK}`),
    `github ${UNSET}`,
  ],
  [
    'a secret that start-up insists on',
    github(
      `if (process.env.HOOK_SECRET) { ${GUARD} } ${WORK}`,
      "if (!process.env.HOOK_SECRET) throw new Error('unset');",
    ),
    'github verified',
  ],
  [
    'a fallback to a literal key',
    stripe(
      "await store.save(stripe.webhooks.constructEvent(body, header, process.env.HOOK_SECRET ?? 'dev'));",
    ),
    `stripe ${UNSET}`,
  ],
  [
    'an empty key that an old SDK accepts',
    {
      ...version('stripe', '^14.0.0'),
      ...stripe(
        "await store.save(stripe.webhooks.constructEvent(body, header, process.env.HOOK_SECRET || ''));",
      ),
    },
    `stripe ${UNSET}`,
  ],
  [
    'an empty key that a new SDK refuses',
    {
      ...version('stripe', '^23.0.0'),
      ...stripe(
        "await store.save(stripe.webhooks.constructEvent(body, header, process.env.HOOK_SECRET || ''));",
      ),
    },
    'stripe verified',
  ],
  [
    'an empty fallback that is refused first',
    github(`const secret = process.env.HOOK_SECRET || ''; if (!secret) ${REFUSE} ${GUARD} ${WORK}`),
    'github verified',
  ],
  [
    'a check only in production',
    github(
      `if (IS_LIVE) { ${GUARD} } ${WORK}`,
      "const IS_LIVE = process.env.NODE_ENV === 'production';",
    ),
    `github ${UNSET}`,
  ],
  [
    'a skip in tests',
    github(`if (process.env.NODE_ENV !== 'test') { ${GUARD} } ${WORK}`),
    'github verified verification-bypass:medium',
  ],
  [
    'a switch that must be set to skip',
    github(`if (process.env.SKIP_CHECK !== 'true') { ${GUARD} } ${WORK}`),
    'github verified verification-bypass:medium',
  ],
  [
    'a switch that must be set to check',
    github(`if (process.env.VERIFY_SIGNATURES === 'true') { ${GUARD} } ${WORK}`),
    `github ${UNSET}`,
  ],
  [
    'a condition that cannot be read',
    github(`if (await store.isStrict()) { ${GUARD} } ${WORK}`),
    'github manual-review',
  ],
  ['no work yet, and a sound check', github(`${GUARD} console.log(body);`), 'github verified'],
  [
    'no work yet, and a check that only logs',
    github("if (!isSigned(body, header)) console.warn('forged');"),
    IGNORED,
  ],
  [
    'a comparison written out in constant time',
    github(
      `const a = 'sha256=' + ${HMAC}.digest('hex'); let d = 0; for (let i = 0; i < a.length; i++) d |= a.charCodeAt(i) ^ header.charCodeAt(i); if (d !== 0) ${REFUSE} ${WORK}`,
    ),
    'github verified',
  ],
  [
    'a digest compared with itself',
    github(`const a = ${HMAC}.digest(); if (!timingSafeEqual(a, a)) ${REFUSE} ${WORK}`),
    'github not-verified unreachable-verification:critical',
  ],
  [
    'Buffer.equals stops at the first difference',
    github(`if (!${HMAC}.digest().equals(Buffer.from(header.slice(7), 'hex'))) ${REFUSE} ${WORK}`),
    'github not-verified timing-unsafe-comparison:high',
  ],
  [
    'an expected signature in the response',
    github(
      `const a = 'sha256=' + ${HMAC}.digest('hex'); if (!timingSafeEqual(Buffer.from(a), Buffer.from(header))) return Response.json({ expected: a }, { status: 401 }); ${WORK}`,
    ),
    'github not-verified secret-logged:high',
  ],
  [
    'a part of the secret in the log',
    github(
      `console.log(process.env.HOOK_SECRET.slice(0, 4), !!process.env.HOOK_SECRET); ${GUARD} ${WORK}`,
    ),
    'github verified',
  ],
  [
    'a plain comparison that only a second secret gets',
    github(`if (!isSigned(body, header) && header !== ${HMAC}.digest('hex')) ${REFUSE} ${WORK}`),
    'github not-verified timing-unsafe-comparison:high',
  ],
  [
    'a signature of another length skips the comparison',
    github(
      `const a = ${HMAC}.digest('hex'); if (a.length === header.length && !timingSafeEqual(a, header)) ${REFUSE} ${WORK}`,
    ),
    `github ${BYPASS}`,
  ],
  [
    'a tolerance of zero',
    {
      ...version('stripe', '^23.4.0'),
      ...stripe(
        'await store.save(stripe.webhooks.constructEvent(body, header, process.env.HOOK_SECRET, 0));',
      ),
    },
    'stripe not-verified missing-timestamp-check:high',
  ],
  [
    'a second read of the body',
    stripe('await store.save(open(await request.text(), header));'),
    'stripe not-verified raw-body-misuse:high',
  ],
  [
    'handlers in a table',
    stripe(
      'const event = open(body, header); await table[event.type]?.(event);',
      "const table = { 'invoice.paid': (event) => store.save(event) };",
    ),
    'stripe verified',
  ],
  [
    'a client that is made on first use',
    stripe(
      'await store.save(client().webhooks.constructEvent(body, header, process.env.S));',
      'let made = null; function client() { if (!made) made = new Stripe(process.env.K); return made; }',
    ),
    'stripe verified',
  ],
  [
    'a check in a base class',
    github(
      'if (!new Receiver().take(body, header)) return;',
      `class Base { take(b, h) { if (!this.accepts(b, h)) return false; this.work(b); return true; } accepts(b, h) { return isSigned(b, h); } } class Receiver extends Base { work(b) { store.save(b); } }`,
    ),
    'github verified',
  ],
  [
    'a check inside a callback that is run at once',
    github(
      `return context.run({}, async () => { ${GUARD} ${WORK} });`,
      "import { AsyncLocalStorage } from 'node:async_hooks'; const context = new AsyncLocalStorage();",
    ),
    'github verified',
  ],
  [
    'a logger that is made by a factory',
    github(
      `createLogger('hooks').with({}).info('in'); ${GUARD} ${WORK}`,
      'function createLogger() { return console; }',
    ),
    'github verified',
  ],
  [
    'a helper in a file that does not parse',
    {
      ...github(
        `if (!check(body, header)) ${REFUSE} ${WORK}`,
        "import { check } from '../../../../lib.js';",
      ),
      'lib.js': 'export function check( {',
    },
    'github manual-review',
  ],
  [
    'recursion ends',
    github(
      `spin(body, header); ${WORK}`,
      'function spin(b, h) { return spin(b, h) || spin(b, h); }',
    ),
    'github manual-review',
  ],
  [
    'an import cycle ends',
    {
      ...github(`loop(body, header); ${WORK}`, "import { loop } from '../../../../a.js';"),
      'a.js': "export { loop } from './b.js';",
      'b.js': "export { loop } from './a.js';",
    },
    'github manual-review',
  ],
  [
    'code past the budget',
    github(
      `f0(); ${WORK}`,
      Array.from({ length: 30 }, (_, n) => `function f${n}() { f${n + 1}(); f${n + 1}(); }`).join(
        '',
      ),
    ),
    'github manual-review',
  ],
]);

test.run();
