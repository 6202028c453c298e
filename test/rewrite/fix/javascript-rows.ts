import { expressApp, fetchRoute, nextPage, SAFE_CHECK, SIGN } from './handlers.js';
import type { Row } from './support.js';

const ROUTE = 'app/api/github/route.js';
const PAGE = 'pages/api/github.js';
const UNSAFE = 'if (signature !== expected)';
const JSON_FIRST = 'app.use(express.json());';

const COMPARISONS: [before: string, after: string][] = [
  [UNSAFE, 'if (!safeEqual(signature, expected))'],
  ['if (signature != expected)', 'if (!safeEqual(signature, expected))'],
  ['if (!(expected == signature))', 'if (!(safeEqual(expected, signature)))'],
  ["if ((signature ?? '') !== (expected))", "if (!safeEqual((signature ?? ''), (expected)))"],
  ['if (signature /* !== */ !== expected)', 'safeEqual(signature, /* !== */ expected)'],
  ['if (signature !==\n    expected)', 'safeEqual(signature,\n    expected)'],
  ['const ok = signature === expected;\n  if (!ok)', 'const ok = safeEqual(signature, expected);'],
  ['if (expected.localeCompare(signature) !== 0)', 'if (!safeEqual(expected, signature))'],
  ['if (expected.localeCompare(signature))', 'if (!safeEqual(expected, signature))'],
  [
    'if (!Buffer.from(expected).equals(Buffer.from(signature)))',
    '!safeEqualBytes(Buffer.from(expected), Buffer.from(signature))',
  ],
  [
    'if (0 !== Buffer.compare(Buffer.from(expected), Buffer.from(signature)))',
    'if (!safeEqualBytes(Buffer.from(expected), ',
  ],
  [
    "if (!signature.split(',').includes(expected))",
    '.some((candidate) => safeEqual(candidate, expected))',
  ],
  [
    `if (signature !== expected || signature !== ${SIGN('req.body')})`,
    "|| !safeEqual(signature, 'sha256='",
  ],
  ['const safeEqual = 1;\n  if (signature !== expected)', '!safeEqual2(signature, expected)'],
];

const tokenRoute = (top: string) => `${top}
export async function POST(request) {
  if (request.headers.get('x-gitlab-token') !== process.env.GITLAB_TOKEN) return new Response(null, { status: 401 })
  await store.save(await request.json())
}
`;

const IMPORTS: [top: string, piece: string][] = [
  ["import * as nodeCrypto from 'crypto'", '&& nodeCrypto.timingSafeEqual(left, right)\n'],
  ["import { randomUUID } from 'crypto'", "import { randomUUID, timingSafeEqual } from 'crypto'"],
  ["import { timingSafeEqual as same } from 'node:crypto'", '&& same(left, right)'],
  ["const { randomUUID } = require('crypto')", 'const { randomUUID, timingSafeEqual } = require('],
  [
    "import { timingSafeEqual } from './own.js'",
    "import { timingSafeEqual as timingSafeEqual2 } from 'node:crypto'\n",
  ],
  [
    'const crypto = globalThis.crypto',
    "import { timingSafeEqual } from 'node:crypto'\n\nconst crypto",
  ],
  [
    "#!/usr/bin/env node\n'use server'\n// Stores.\nimport 'a'",
    "'use server'\nimport { timingSafeEqual } from 'node:crypto'\n// Stores.\n",
  ],
  ["// @ts-nocheck\nimport 'a'", '// @ts-nocheck\nimport { timingSafeEqual }'],
];

const comparisons: Row[] = [
  ...COMPARISONS.map(([check, piece]) => ({
    name: `compares in constant time: ${check}`,
    files: { 'server.js': expressApp({ check }) },
    gives: [piece, 'crypto.timingSafeEqual('],
  })),
  ...IMPORTS.map(([top, piece]) => ({
    name: `reaches timingSafeEqual after: ${top}`,
    files: { [ROUTE]: tokenRoute(top) },
    gives: [piece],
  })),
  {
    name: 'writes TypeScript, and takes no type import for a real one',
    files: { 'app/api/gitlab/route.ts': tokenRoute("import type { Hmac } from 'node:crypto'") },
    gives: [
      'function safeEqual(a: unknown, b: unknown): boolean {',
      "import { timingSafeEqual } from 'node:crypto'\nimport type",
    ],
  },
  {
    name: 'repairs a helper in another file, in its own module style',
    files: {
      'server.js': expressApp({ check: "if (!require('./same')(signature, expected))" }),
      'same.js': '"use strict";\r\nmodule.exports = (a, b) => {\r\n\treturn(a)===b;\r\n};',
    },
    gives: [
      '"use strict";\r\nconst { timingSafeEqual } = require("node:crypto");\r\n',
      '\tconst left',
      'return safeEqual((a), b);\r\n};',
    ],
  },
  {
    name: 'repairs a comparison whose first operand is a bare digest',
    files: {
      'server.js': expressApp({ check: 'if (expected !== signature)' })
        .replace("'sha256=' + ", '')
        .replace("256');", "256')?.slice(7);"),
    },
    gives: ['!safeEqual(expected, signature)'],
  },
  {
    name: 'leaves the edge runtime alone',
    files: { [ROUTE]: tokenRoute("export const runtime = 'edge'") },
    declined: /no node:crypto/,
  },
  {
    name: 'leaves a project for Cloudflare alone',
    files: { [ROUTE]: tokenRoute(''), 'wrangler.toml': '' },
    declined: /no node:crypto/,
  },
  {
    name: 'leaves a search for a part of a string alone',
    files: { 'server.js': expressApp({ check: 'if (!signature.includes(expected))' }) },
    declined: /cannot be rewritten/,
  },
];

const PARSE = 'const event = await request.json();';
const reserialised = (read: string, work = 'event.ref') => ({
  [ROUTE]: fetchRoute({ read, signed: 'JSON.stringify(event)', work }),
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

const rawBodies: Row[] = [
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
  ...comparisons,
  ...rawBodies,
  ...unsafe.map((row) => ({ ...row, mode: 'all' as const })),
  {
    name: 'changes no behaviour in the safe mode',
    files: { 'server.js': expressApp({ setUp: JSON_FIRST }) },
    declined: /--mode all/,
  },
];
