// Runs repaired handlers. Each must take a signed request, and refuse the others without a crash.
import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { randomText } from '../../support/random.js';
import { Sandbox } from '../../support/sandbox.js';
import { testInPhp, testInPython } from '../../support/servers.js';
import {
  expressApp,
  fetchRoute,
  nextPage,
  phpScript,
  pythonView,
  WITHOUT_REQUEST,
} from './handlers.js';
import { frontScript, PHP_APPLICATIONS } from './php-applications.js';
import { repair, type Sources } from './support.js';

const SECRET = randomText(32);
/** Parsing and serialising it gives other bytes. */
const BODY = '{ "ref" : "caf\\u00e9 ☕" }';
const REF = 'café ☕';
const GOOD = `sha256=${createHmac('sha256', SECRET).update(BODY).digest('hex')}`;
/** Signed, forged, short, of the right length but not ASCII, empty, and missing. */
const SIGNATURES = [
  GOOD,
  `${GOOD.slice(0, -6)}zzzzzz`,
  'sha256=1',
  `${GOOD.slice(0, -1)}é`,
  '',
  undefined,
];
const STATUSES = [200, 401, 401, 401, 401, 401];
const LOOPBACK = '127.0.0.1';

process.env.HOOK_SECRET = SECRET;
const saved: unknown[] = [];
const store = { save: (value: unknown) => saved.push(value) };
Object.assign(globalThis, { store });

async function repaired(files: Sources) {
  const result = await repair(files, 'all');
  assert.equal(result.manual, []);
  assert.ok(result.fixes.length > 0);
  return result.files;
}

function requestWith(signature: string | undefined): RequestInit {
  const headers = {
    'content-type': 'application/json',
    ...(signature !== undefined && { 'x-hub-signature-256': signature }),
  };
  return { method: 'POST', body: BODY, headers };
}

async function statusesOf(send: (request: RequestInit) => Promise<Response>) {
  const statuses: number[] = [];
  for (const signature of SIGNATURES) statuses.push((await send(requestWith(signature))).status);
  return statuses;
}

async function assertGuards(send: (request: RequestInit) => Promise<Response>) {
  assert.equal(await statusesOf(send), STATUSES);
  assert.equal(saved.splice(0), [REF]);
}

async function withServer(listener: http.RequestListener, use: (origin: string) => Promise<void>) {
  const server = http.createServer(listener).listen(0, LOOPBACK);
  await once(server, 'listening');
  try {
    await use(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}`);
  } finally {
    server.close();
    server.closeAllConnections();
  }
}

async function importRepaired(path: string, source: string) {
  const sandbox = new Sandbox().write({
    'handler.mjs': (await repaired({ [path]: source }))[path] ?? '',
  });
  return import(pathToFileURL(sandbox.path('handler.mjs')).href);
}

const check = 'if (signature !== expected)';
const JSON_FIRST = 'app.use(express.json());';
const ECHO = "app.post('/echo', (req, res) => res.json(req.body));";
const EXPRESS_APPS = {
  'a comparison': { check, rest: `${JSON_FIRST}\n${ECHO}` },
  'a moved parser': { check, setUp: JSON_FIRST, rest: ECHO },
  'an added parser': { setUp: `${JSON_FIRST}\n${ECHO}` },
  'kept bytes': {
    check,
    setUp: JSON_FIRST,
    layers: '',
    signed: 'JSON.stringify(req.body)',
    work: 'req.body.ref',
    rest: ECHO,
  },
};

for (const [name, parts] of Object.entries(EXPRESS_APPS)) {
  test(`Express, after ${name}, and its other routes still get JSON`, async () => {
    const files = await repaired({ 'server.js': expressApp(parts) });
    const code = files['server.js']?.replace(/app\.listen.*/, 'return app;') ?? '';
    const app = new Function('require', code)(createRequire(import.meta.url));
    await withServer(app, async (origin) => {
      await assertGuards((request) => fetch(`${origin}/hooks/github`, request));
      assert.equal(await (await fetch(`${origin}/echo`, requestWith(''))).json(), { ref: REF });
    });
  });
}

test('a Fetch handler', async () => {
  const read = 'const event = await request.json();';
  const source = fetchRoute({ read, signed: 'JSON.stringify(event)', check, work: 'event.ref' });
  const { POST } = await importRepaired('app/api/github/route.js', source);
  await assertGuards((request) => POST(new Request(`http://${LOOPBACK}/`, request)));
});

test('a Fetch handler on the edge runtime, which reads its body indirectly', async () => {
  const source = fetchRoute({
    top: "export const runtime = 'edge';\nconst bytes = (text) => new TextEncoder().encode(text);",
    read: `const event = await request.json().catch(() => null);
  const key = await crypto.subtle.importKey('raw', bytes(process.env.HOOK_SECRET), { name: 'HMAC', hash: 'SHA-256' }, false, ['sign']);
  const digest = await crypto.subtle.sign('HMAC', key, bytes(JSON.stringify(event)));`,
    check,
    work: 'event.ref',
  }).replace(/crypto\.createHmac.*/, "Buffer.from(digest).toString('hex');");
  const { POST } = await importRepaired('app/api/github/route.js', source);
  await assertGuards((request) => POST(new Request(`http://${LOOPBACK}/`, request)));
});

test('a Next.js page', async () => {
  const page = await importRepaired('pages/api/github.js', nextPage({}));
  const serve: http.RequestListener = async (req, res) => {
    if (page.config?.api.bodyParser !== false) Object.assign(req, { body: await json(req) });
    await page.default(req, {
      status: (code: number) => res.writeHead(code),
      json: () => res.end(),
    });
  };
  await withServer(serve, (origin) => assertGuards((request) => fetch(origin, request)));
});

async function repairedSandbox(files: Sources) {
  const sandbox = new Sandbox().write(await repaired(files));
  sandbox.env.HOOK_SECRET = SECRET;
  return sandbox;
}

async function assertServerGuards(sandbox: Sandbox, url: string) {
  assert.equal(await statusesOf((request) => fetch(url, request)), STATUSES);
  assert.is(sandbox.read('saved').trim(), REF);
}

const PYTHON_EVENTS = {
  flask: 'request.get_json()',
  fastapi: 'await request.json()',
  django: 'json.loads(request.body)',
};

for (const framework of ['flask', 'fastapi', 'django'] as const) {
  testInPython(test, framework, `a ${framework} view`, async (serve) => {
    const read = `event = ${PYTHON_EVENTS[framework]}`;
    const parts = {
      read,
      signed: 'json.dumps(event).encode()',
      check: 'signature != expected',
      work: 'event["ref"]',
    };
    const sandbox = await repairedSandbox({ 'urls.py': pythonView(framework, parts) });
    await serve(sandbox, (origin) => assertServerGuards(sandbox, `${origin}/hooks/github`));
  });
}

testInPython(test, 'fastapi', 'a fastapi view that had no request', async (serve) => {
  const sandbox = await repairedSandbox({ 'urls.py': WITHOUT_REQUEST });
  await serve(sandbox, (origin) => assertServerGuards(sandbox, `${origin}/hooks/github`));
});

const PHP_TOKEN = `<?php
if ($_SERVER['HTTP_X_GITLAB_TOKEN'] !== getenv('GITLAB_TOKEN')) {
    http_response_code(401);
    exit;
}
file_put_contents('pushed', file_get_contents('php://input'));
`;

testInPhp(test, undefined, 'PHP scripts', async (serve) => {
  const read = "$event = json_decode(file_get_contents('php://input'), true);";
  const parts = {
    read,
    signed: 'json_encode($event)',
    check: '$signature !== $expected',
    work: "$event['ref']",
  };
  const sandbox = await repairedSandbox({
    'github.php': phpScript(parts),
    'gitlab.php': PHP_TOKEN,
  });
  await serve(sandbox, async (origin) => {
    await assertServerGuards(sandbox, `${origin}/github.php`);
    // With no token set, a request with none is still refused.
    assert.is((await fetch(`${origin}/gitlab.php`, requestWith(undefined))).status, 401);
  });
});

for (const [framework, application] of Object.entries(PHP_APPLICATIONS)) {
  testInPhp(test, application.library, `a ${framework} controller`, async (serve) => {
    const sandbox = await repairedSandbox(application.files);
    sandbox.write({ 'front.php': frontScript(application) });
    await serve(sandbox, (origin) => assertServerGuards(sandbox, `${origin}/front.php`));
  });
}

test.run();
