// Serves real handlers on loopback, to show that each verdict is what really happens.
import { createHmac, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PROJECT, Sandbox } from '../../support/sandbox.js';
import { IS_SIGNED, verdictsOf } from './verdicts.js';

const HEADER = 'x-hub-signature-256';
/** Its spacing does not survive parsing and serialising. */
const BODY = '{ "action":  "opened" }';
const secret = randomBytes(16).toString('hex');
process.env.HOOK_SECRET = secret;

interface Parts {
  /** The expression that is hashed. */
  body: string;
  /** Given the test for a bad signature and the statement that refuses. */
  guard(isBad: string, refusal: string): string;
}

const FRAMEWORKS: Record<string, { raw: string; source(parts: Parts): string }> = {
  express: {
    raw: 'req.body',
    source: ({ body, guard }) => `import express from 'express';
      const app = express();
      app.post('/hook', express.raw({ type: 'application/json' }), (req, res) => {
        const header = req.get('${HEADER}');
        ${guard(`!isSigned(${body}, header)`, 'res.status(401).end()')}
        done.push(req.body);
        res.end();
      });
      export const server = app.listen(0, '127.0.0.1');`,
  },
  fastify: {
    raw: 'request.body',
    source: ({ body, guard }) => `import Fastify from 'fastify';
      const app = Fastify();
      app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (request, bytes, next) => next(null, bytes));
      app.post('/hook', async (request, reply) => {
        const header = request.headers['${HEADER}'];
        ${guard(`!isSigned(${body}, header)`, 'reply.code(401).send()')}
        done.push(request.body);
        return reply.send();
      });
      await app.listen({ port: 0, host: '127.0.0.1' });
      export const { server } = app;`,
  },
  hono: {
    raw: 'await c.req.text()',
    source: ({ body, guard }) => `import { serve } from '@hono/node-server';
      import { Hono } from 'hono';
      const app = new Hono();
      app.use('/hook', async (c, next) => {
        const header = c.req.header('${HEADER}');
        ${guard(`!isSigned(${body}, header)`, "c.text('no', 401)")}
        await next();
      });
      app.post('/hook', async (c) => {
        done.push(await c.req.json());
        return c.text('ok');
      });
      export const server = serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1', overrideGlobalObjects: false });`,
  },
  koa: {
    raw: 'ctx.request.rawBody',
    source: ({ body, guard }) => `import { bodyParser } from '@koa/bodyparser';
      import Router from '@koa/router';
      import Koa from 'koa';
      const router = new Router().post('/hook', (ctx) => {
        const header = ctx.get('${HEADER}');
        ${guard(`!isSigned(${body}, header)`, '(ctx.status = 401)')}
        done.push(ctx.request.body);
        ctx.status = 204;
      });
      export const server = new Koa().use(bodyParser()).use(router.routes()).listen(0, '127.0.0.1');`,
  },
  'node:http': {
    raw: 'bytes',
    source: ({ body, guard }) => `import { createServer } from 'node:http';
      import { buffer } from 'node:stream/consumers';
      export const server = createServer(async (req, res) => {
        const bytes = await buffer(req);
        const header = req.headers['${HEADER}'];
        ${guard(`!isSigned(${body}, header)`, 'res.writeHead(401).end()')}
        done.push(bytes);
        res.end();
      }).listen(0, '127.0.0.1');`,
  },
};

const sound: Parts['guard'] = (isBad, refusal) => `if (${isBad}) return ${refusal};`;

/** `works` names the requests that reach the work. */
const VARIANTS = [
  { verdict: 'verified', works: ['signed'], guard: sound },
  {
    verdict: 'not-verified verification-result-ignored:critical',
    works: ['signed', 'forged', 'unsigned'],
    guard: (isBad: string, refusal: string) => `if (${isBad}) ${refusal};`,
  },
  {
    verdict: 'not-verified verification-bypass:critical',
    works: ['signed', 'unsigned'],
    guard: (isBad: string, refusal: string) => sound(`header && ${isBad}`, refusal),
  },
  { verdict: 'not-verified raw-body-misuse:high', works: [], guard: sound, reserialises: true },
];

const signature = (key: string) => ({
  [HEADER]: `sha256=${createHmac('sha256', key).update(BODY).digest('hex')}`,
});
const REQUESTS = { signed: signature(secret), forged: signature('guess'), unsigned: {} };

const sandbox = new Sandbox();
fs.symlinkSync(path.join(PROJECT, 'node_modules'), sandbox.path('node_modules'), 'junction');

async function requestsThatWork(name: string, source: string) {
  sandbox.write({ [name]: source });
  const { server, done } = await import(pathToFileURL(sandbox.path(name)).href);
  if (!server.listening) await once(server, 'listening');
  const working = [];
  for (const [kind, headers] of Object.entries(REQUESTS)) {
    const options = {
      method: 'POST',
      body: BODY,
      headers: { ...headers, 'content-type': 'application/json' },
    };
    await (await fetch(`http://127.0.0.1:${server.address().port}/hook`, options)).text();
    if (done.splice(0).length > 0) working.push(kind);
  }
  server.closeAllConnections();
  server.close();
  return working;
}

for (const [framework, { raw, source }] of Object.entries(FRAMEWORKS)) {
  for (const [index, { verdict, works, guard, reserialises }] of VARIANTS.entries()) {
    test(`${framework}: ${verdict}`, async () => {
      const body = reserialises ? `JSON.stringify(JSON.parse(${raw}))` : raw;
      const code = `${IS_SIGNED}\nexport const done = [];\n${source({ body, guard })}`;
      assert.equal(await verdictsOf({ 'app.mjs': code }), [`github ${verdict}`]);
      assert.equal(
        await requestsThatWork(`${framework.replace(':', '-')}-${index}.mjs`, code),
        works,
      );
    });
  }
}

test.run();
