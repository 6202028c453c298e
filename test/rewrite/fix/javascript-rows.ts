import { expressApp, fetchRoute, nestController, nextPage, SAFE_CHECK, SIGN } from './handlers.js';
import { COMPARISON_ROWS } from './javascript-comparison-rows.js';
import type { Row } from './support.js';

const ROUTE = 'app/api/github/route.js';
const PAGE = 'pages/api/github.js';
const JSON_FIRST = 'app.use(express.json());';

const PARSE = 'const event = await request.json();';
const reserialised = (read: string, work = 'event.ref') => ({
  [ROUTE]: fetchRoute({ read, signed: 'JSON.stringify(event)', work }),
});
const parsedFirst = (setUp: string, signed = 'JSON.stringify(req.body)') => ({
  'server.js': expressApp({ setUp, layers: '', signed, work: 'req.body.ref' }),
});
const HELPER = `import crypto from 'node:crypto';
export function sign(payload: object) {
  return ${SIGN('JSON.stringify(payload)')};
}`;
const throughHelper = {
  'app/api/github/route.ts': fetchRoute({
    top: "import crypto from 'crypto';\nimport { sign } from './sign';",
    read: PARSE,
    work: 'event.ref',
  }).replace(SIGN('body'), 'sign(event)'),
  'app/api/github/sign.ts': HELPER,
};

const INDIRECT_READS = [
  'const event = await request.json().catch(() => null);',
  'let event = await request.text();\n  event = JSON.parse(event);',
];

const nestApplication = (options: string) => ({
  'main.ts': `import { NestFactory } from '@nestjs/core';\nawait NestFactory.create(App, ${options});`,
  'hooks.controller.ts': nestController(`const signature = req.headers['x-hub-signature-256'];
    const expected = ${SIGN('JSON.stringify(req.body)')};
    ${SAFE_CHECK}`),
});

const rawBodies: Row[] = [
  ...INDIRECT_READS.map((read) => ({
    name: `reads the text of a copy before: ${read}`,
    files: reserialised(read),
    gives: [`const rawBody = await request.clone().text();\n  ${read}`, '.update(rawBody)'],
  })),
  {
    name: "takes Nest's rawBody",
    files: nestApplication('{ rawBody: true }'),
    gives: ["rawBody?.toString() ?? ''"],
  },
  {
    name: 'takes no rawBody from a Nest application that keeps none',
    files: nestApplication('{}'),
    declined: /not at hand/,
  },
  {
    name: 'takes the bytes that a parser keeps already',
    files: parsedFirst('app.use(express.json({ verify(req, res, b) { req.rawBody = b; } }));'),
    gives: ['req.rawBody = b; } }));', ".update(req.rawBody?.toString() ?? '')"],
  },
  {
    name: 'parses the text that it signs, where the event is used later',
    files: reserialised(PARSE),
    gives: [
      '  const rawBody = await request.text();\n  const event = JSON.parse(rawBody);',
      '.update(rawBody)',
    ],
  },
  {
    name: 'reads text in place of JSON that is only signed',
    files: reserialised(PARSE, ''),
    gives: ['const event = await request.text();', '.update(event)'],
  },
  {
    name: 'keeps the read within its try',
    files: reserialised(
      'let event;\n  try {\n    event = await request.json();\n  } catch { return new Response(null, { status: 400 }); }',
    ),
    gives: [
      "let rawBody = '';\n  try {\n    rawBody = await request.text();\n    event = JSON.parse(rawBody);",
    ],
  },
  {
    name: 'keeps a text whose variable the check cannot see',
    files: reserialised(
      'let event;\n  try {\n    const text = await request.text();\n    event = JSON.parse(text);\n  } catch { return new Response(null, { status: 400 }); }',
    ),
    gives: ['    rawBody = text;\n', '.update(rawBody)'],
  },
  {
    name: 'signs the text that was parsed',
    files: reserialised('const text = await request.text();\n  const event = JSON.parse(text);'),
    gives: ['.update(text)'],
  },
  {
    name: 'gives the first of two reads a copy',
    files: {
      [ROUTE]: fetchRoute({ read: PARSE, signed: 'await request.text()', work: 'event.ref' }),
    },
    gives: ['await request.clone().json()'],
  },
  {
    name: 'hands an SDK the text',
    files: {
      'app/api/stripe/route.ts': `import Stripe from 'stripe';
export async function POST(req: Request) {
  const body = await req.json();
  const event = new Stripe(process.env.KEY).webhooks.constructEvent(body, req.headers.get('stripe-signature'), process.env.HOOK_SECRET);
  await store.save(event);
}`,
    },
    gives: ['const body = await req.text();'],
  },
  {
    name: 'changes a helper with its only caller',
    files: throughHelper,
    gives: ['sign(rawBody)', 'sign(payload: string)', '.update(payload)'],
  },
  {
    name: 'leaves a helper with another caller alone',
    files: {
      ...throughHelper,
      'send.ts': "import { sign } from './app/api/github/sign';\nsign({});",
    },
    declined: /other callers/,
  },
  {
    name: 'leaves a body alone that is changed before it is signed',
    files: reserialised(`${PARSE}\n  delete event.signature;`),
    declined: /changed before/,
  },
  {
    name: 'stops serialising the bytes of a raw parser',
    files: { 'server.js': expressApp({ signed: 'JSON.stringify(req.body)' }) },
    gives: ['.update(String(req.body))'],
  },
  {
    name: 'takes no body for bytes on a router whose application is not known',
    files: {
      'routes.js': expressApp({ layers: '', signed: 'JSON.stringify(req.body)', work: 'req.body' })
        .replace('express()', 'express.Router()')
        .replace(/app.listen.*/, 'module.exports = app;'),
    },
    declined: /not at hand/,
  },
  {
    name: "takes Koa's rawBody",
    files: {
      'server.js': `const crypto = require('crypto');
const Koa = require('koa');
const Router = require('@koa/router');
const router = new Router().post('/hooks/github', (ctx) => {
  const signature = ctx.get('x-hub-signature-256');
  const expected = ${SIGN('JSON.stringify(ctx.request.body)')};
  ${SAFE_CHECK} ctx.throw(401);
  store.save(ctx.request.body);
});
new Koa().use(require('koa-bodyparser')()).use(router.routes());`,
    },
    gives: ['.update(ctx.request.rawBody)'],
  },
  {
    name: "takes Firebase's rawBody",
    files: {
      'index.js': `const crypto = require('crypto');
exports.github = require('firebase-functions').https.onRequest((req, res) => {
  const signature = req.get('x-hub-signature-256');
  const expected = ${SIGN('JSON.stringify(req.body)')};
  ${SAFE_CHECK} return res.sendStatus(401);
  store.save(req.body);
});`,
    },
    gives: ['.update(req.rawBody)'],
  },
  {
    name: "takes h3's raw body",
    files: {
      'server/api/github.post.ts': `import crypto from 'crypto';
import { defineEventHandler, getHeader, readBody } from 'h3';
export default defineEventHandler(async (event) => {
  const signature = getHeader(event, 'x-hub-signature-256');
  const body = await readBody(event);
  const expected = ${SIGN('JSON.stringify(body)')};
  ${SAFE_CHECK} throw new Error('forged');
  store.save(body);
});`,
    },
    gives: ['readBody, readRawBody }', "update((await readRawBody(event)) ?? '')"],
  },
];

const stripeAsync = (code: string) => ({
  'server.ts': `import express from 'express';
import Stripe from 'stripe';
const { webhooks } = new Stripe(process.env.KEY);
const check = (req) => webhooks.constructEventAsync(req.body, req.get('stripe-signature'), process.env.HOOK_SECRET);
${code}
express().post('/stripe', express.raw({ type: '*/*' }), function (req, res) {
  try {
    verify(req);
  } catch {
    return res.sendStatus(400);
  }
  store.save(JSON.parse(req.body));
});`,
});

const unsafe: Row[] = [
  {
    name: 'adds to options that are held in a variable',
    mode: 'all',
    files: parsedFirst('const options = { limit: 9000 };\napp.use(express.json(options));'),
    gives: ['express.json({ ...options, verify: '],
  },
  {
    name: 'mixes no `??` with `||`',
    mode: 'all',
    files: parsedFirst(JSON_FIRST, 'req.rawBody || JSON.stringify(req.body)'),
    gives: ['req.rawBody || (req.rawBody'],
  },
  {
    name: "keeps the bytes of Slack's forms too",
    mode: 'all',
    files: {
      'server.js': expressApp({
        setUp: `${JSON_FIRST}\napp.use(express.urlencoded());`,
        layers: '',
        signed: '`v0:${time}:${qs.stringify(req.body)}`',
        check: `if (Math.abs(Date.now() / 1000 - time) > 300) return res.sendStatus(401);\n${SAFE_CHECK}`,
        work: 'req.body.text',
      })
        .replace(
          "'x-hub-signature-256');",
          "'x-slack-signature');\nconst time = req.get('x-slack-request-timestamp');",
        )
        .replace('/hooks/github', '/slack')
        .replace('sha256=', 'v0=')
        .replace('const app', "const qs = require('qs');\nconst app"),
    },
    gives: ['express.json({ verify', 'express.urlencoded({ verify'],
  },
  {
    name: 'moves the JSON parser below a route that has a raw one',
    files: { 'server.js': expressApp({ setUp: `// For the API.\n${JSON_FIRST}` }) },
    gives: ['express();\napp.post(', `});\n// For the API.\n${JSON_FIRST}\n`],
  },
  {
    name: 'puts a raw parser first, where another route needs the JSON one',
    files: { 'server.js': expressApp({ setUp: `${JSON_FIRST}\napp.post('/notes', notes);` }) },
    gives: [`app.use('/hooks/github', express.raw({ type: '*/*' }));\n${JSON_FIRST}`],
  },
  {
    name: 'has the parser keep the bytes, where the handler uses the parsed body',
    files: {
      'server.js': expressApp({
        setUp: "app.use(express.json({ limit: '1mb' }));",
        layers: '',
        signed: 'JSON.stringify(req.body)',
        work: 'req.body.ref',
      }),
    },
    gives: [
      "limit: '1mb', verify: (req, _res, bytes) => { req.rawBody = bytes; }",
      "update(req.rawBody?.toString() ?? '')",
    ],
  },
  {
    name: 'delivers bytes to a handler that parses them, behind other middleware',
    files: {
      'server.js': expressApp({
        setUp: `${JSON_FIRST}\nconst log = (req, res, next) => next();`,
        layers: 'log, ',
      }),
    },
    gives: ["app.use('/hooks/github', express.raw("],
  },
  {
    name: 'mounts no raw parser over another route',
    files: {
      'server.js': expressApp({
        setUp: `${JSON_FIRST}\napp.put('/hooks/github/settings', settings);`,
      }),
    },
    declined: /cannot be found or changed/,
  },
  {
    name: 'keeps the bytes that a handler expects',
    files: {
      'server.js': expressApp({
        setUp: JSON_FIRST,
        layers: '',
        signed: 'req.rawBody',
        work: 'req.body.ref',
      }),
    },
    gives: ['express.json({ verify: '],
  },
  ...['', 'express.json(), ', 'express.raw(), '].map((layers) => ({
    name: `gives the route a raw parser in place of: ${layers || 'none'}`,
    files: { 'server.js': expressApp({ layers }) },
    gives: ["'/hooks/github', express.raw({ type: '*/*' }), (req, res)"],
  })),
  {
    name: 'turns the parser of a Next.js page off, and parses the body by hand',
    files: { [PAGE]: nextPage({}) },
    gives: [
      'export const config = { api: { bodyParser: false } };',
      'async function handler',
      'const rawBody = await text(req);',
      'req.body = JSON.parse(',
    ],
  },
  {
    name: 'only turns the parser off, where the page reads the stream',
    files: {
      [PAGE]: nextPage({
        top: "import { buffer } from 'micro';\nexport const config = { maxDuration: 5 };",
        read: 'const body = await buffer(req);',
        signed: 'body',
        work: 'body',
      }),
    },
    gives: ['{ maxDuration: 5, api: { bodyParser: false } }'],
  },
  {
    name: 'parses the body for other readers, where a page passes its request on',
    files: {
      [PAGE]: nextPage({
        read: 'const { body } = req;',
        signed: 'JSON.stringify(body)',
        work: 'req',
      }),
    },
    gives: ["req.body = JSON.parse(rawBody || '{}');", '.update(rawBody)'],
  },
  {
    name: 'leaves a page alone whose helper takes the body from the request',
    files: {
      [PAGE]: nextPage({
        top: 'const textOf = (req) => JSON.stringify(req.body);',
        signed: 'textOf(req)',
      }),
    },
    declined: /outside the handler/,
  },
  {
    name: 'awaits a check, through each helper that drops its promise',
    files: stripeAsync('function verify(req): void {\n  check(req);\n}'),
    gives: [
      'async function verify(req): Promise<void> {\n  await check(req);',
      'async function (req, res)',
      'await verify(req);',
    ],
  },
  {
    name: 'awaits an operand',
    files: {
      [ROUTE]: fetchRoute({
        top: `import crypto from 'crypto';\nasync function same(signature, expected) {\n  ${SAFE_CHECK} return false;\n  return true;\n}`,
        check: 'if (!same(signature, expected))',
      }),
    },
    gives: ['if (!(await same(signature, expected)))'],
  },
  {
    name: 'adds no await that would leave the result unused',
    files: {
      [ROUTE]: fetchRoute({
        top: `import crypto from 'crypto';\nasync function same(signature, expected) {\n  ${SAFE_CHECK} return false;\n  return true;\n}`,
        check: 'same(signature, expected);\n  if (false)',
      }),
    },
    declined: /would remain/,
  },
];

export const JAVASCRIPT: Row[] = [
  ...COMPARISON_ROWS,
  ...rawBodies,
  ...unsafe.map((row) => ({ ...row, mode: 'all' as const })),
  {
    name: 'changes no behaviour in the safe mode',
    files: { 'server.js': expressApp({ setUp: JSON_FIRST }) },
    declined: /--mode all/,
  },
];
