// Runs repaired handlers. Each must take a signed request, and refuse the others without a crash.
import { spawn } from 'node:child_process';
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
import { testWith } from '../../support/skip.js';
import { expressApp, fetchRoute, nextPage, phpScript, pythonView } from './handlers.js';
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

/** Just enough of the three frameworks to call a view. It prints each status, and what was saved. */
const PYTHON_DRIVER = `
import asyncio, inspect, json, sys
from types import SimpleNamespace as Stub

class Refused(Exception): pass
def abort(status): raise Refused(status)
async def later(value): return value

framework, body, signatures = json.loads(sys.stdin.buffer.read())
body, saved, statuses = body.encode(), [], []
app = lambda *_: Stub(post=lambda _: lambda view: view)
request = {
    "flask": Stub(get_data=lambda: body, get_json=lambda: json.loads(body)),
    "fastapi": Stub(body=lambda: later(body), json=lambda: later(json.loads(body))),
    "django": Stub(body=body),
}[framework]
sys.modules.update({
    "flask": Stub(Flask=app, abort=abort, request=request),
    "fastapi": Stub(FastAPI=app, HTTPException=Refused, Request=object),
    "django.http": Stub(HttpResponse=abort),
    "django.urls": Stub(path=lambda *_: None),
    "store": Stub(save=saved.append),
})
from urls import github

for signature in signatures:
    request.headers = {} if signature is None else {"X-Hub-Signature-256": signature}
    try:
        answer = github() if framework == "flask" else github(request)
        if inspect.iscoroutine(answer): asyncio.run(answer)
        statuses.append(200)
    except Refused as refusal:
        statuses.append(refusal.args[0])
print(json.dumps([statuses, saved]))
`;

const PYTHON_EVENTS = {
  flask: 'request.get_json()',
  fastapi: 'await request.json()',
  django: 'json.loads(request.body)',
};

for (const framework of ['flask', 'fastapi', 'django'] as const) {
  testWith(test, 'python3', `a ${framework} view`, async () => {
    const read = `event = ${PYTHON_EVENTS[framework]}`;
    const parts = {
      read,
      signed: 'json.dumps(event).encode()',
      check: 'signature != expected',
      work: 'event["ref"]',
    };
    const sandbox = new Sandbox().write(
      await repaired({ 'urls.py': pythonView(framework, parts) }),
    );
    sandbox.write({ 'driver.py': PYTHON_DRIVER }).env.HOOK_SECRET = SECRET;
    const input = JSON.stringify([framework, BODY, SIGNATURES]);
    const { stdout, stderr } = sandbox.run('python3', ['driver.py'], input);
    assert.is(stderr, '');
    assert.equal(JSON.parse(stdout), [STATUSES, [REF]]);
  });
}

const PHP_TOKEN = `<?php
if ($_SERVER['HTTP_X_GITLAB_TOKEN'] !== getenv('GITLAB_TOKEN')) {
    http_response_code(401);
    exit;
}
file_put_contents('pushed', file_get_contents('php://input'));
`;

async function withPhpServer(sandbox: Sandbox, use: (origin: string) => Promise<void>) {
  // A warning is then printed before the status is set, and so shows as a wrong status.
  const args = ['-d', 'display_errors=1', '-d', 'output_buffering=0', '-S', `${LOOPBACK}:0`];
  const server = spawn('php', args, {
    cwd: sandbox.dir,
    env: { ...sandbox.env, HOOK_SECRET: SECRET },
  });
  try {
    const [banner] = await once(server.stderr, 'data');
    const [origin] = /http:\/\/127[^)]+/.exec(String(banner)) ?? [];
    assert.ok(origin, String(banner));
    await use(origin);
  } finally {
    server.kill();
  }
}

testWith(test, 'php', 'PHP scripts', async () => {
  const read = "$event = json_decode(file_get_contents('php://input'), true);";
  const parts = {
    read,
    signed: 'json_encode($event)',
    check: '$signature !== $expected',
    work: "$event['ref']",
  };
  const sandbox = new Sandbox().write(
    await repaired({ 'github.php': phpScript(parts), 'gitlab.php': PHP_TOKEN }),
  );
  await withPhpServer(sandbox, async (origin) => {
    assert.equal(await statusesOf((request) => fetch(`${origin}/github.php`, request)), STATUSES);
    assert.is(sandbox.read('saved'), REF);
    // With no token set, a request with none is still refused.
    assert.is((await fetch(`${origin}/gitlab.php`, requestWith(undefined))).status, 401);
  });
});

test.run();
