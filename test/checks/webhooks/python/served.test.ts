// Holds the verdicts to what the real frameworks do with signed, forged and unsigned requests.
import { createHmac } from 'node:crypto';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { randomText } from '../../../support/random.js';
import { Sandbox } from '../../../support/sandbox.js';
import { testInPython, type PythonFramework } from '../../../support/servers.js';
import { verdictsOf } from '../verdicts.js';

const SECRET = randomText(32);
/** Parsing and serialising it gives other bytes. */
const BODY = '{ "ref" : "main" }';

const COMMON = `import functools, hashlib, hmac, json, os
import store

def is_signed(body, header):
    expected = "sha256=" + hmac.new(os.environ["HOOK_SECRET"].encode(), body, hashlib.sha256).hexdigest()
    return hmac.compare_digest(expected.encode(), (header or "").encode())
`;

const HEADER = 'request.headers.get("X-Hub-Signature-256")';

interface Framework {
  head: string;
  raw: string;
  /** An exception that the framework turns into a refusal. */
  error: string;
  /** A route whose guard, of the framework's own kind, runs these statements. */
  route(index: number, guard: string): string;
}

const decorated = (index: number, parameters: string, guard: string) => `
def guard${index}(view):
    @functools.wraps(view)
    def guarded(${parameters}):
        ${guard.replaceAll('\n', '\n        ')}
        return view(${parameters})
    return guarded
`;

const FRAMEWORKS: Record<PythonFramework, Framework> = {
  flask: {
    head: 'from flask import Flask, request\nfrom werkzeug.exceptions import Unauthorized\napp = Flask(__name__)',
    raw: 'request.get_data()',
    error: 'Unauthorized()',
    route: (index, guard) => `${decorated(index, '', guard)}
@app.post("/hooks/${index}")
@guard${index}
def view${index}():
    return store.save(request.get_json()["ref"])`,
  },
  fastapi: {
    head: 'from fastapi import Depends, FastAPI, HTTPException, Request\napp = FastAPI()',
    raw: 'await request.body()',
    error: 'HTTPException(401)',
    route: (index, guard) => `
async def guard${index}(request: Request):
    ${guard.replaceAll('\n', '\n    ')}

@app.post("/hooks/${index}", dependencies=[Depends(guard${index})])
async def view${index}(request: Request):
    return store.save((await request.json())["ref"])`,
  },
  django: {
    head: 'from django.core.exceptions import PermissionDenied\nfrom django.urls import path\nurlpatterns = []',
    raw: 'request.body',
    error: 'PermissionDenied()',
    route: (index, guard) => `${decorated(index, 'request', guard)}
@guard${index}
def view${index}(request):
    return store.save(json.loads(request.body)["ref"])

urlpatterns += [path("hooks/${index}", view${index})]`,
  },
};

const ALL = ['signed', 'forged', 'unsigned'];

/** `works` names the requests that reach the work. */
const variantsOf = ({ raw, error }: Framework) => [
  {
    guard: `if not is_signed(${raw}, ${HEADER}): raise ${error}`,
    verdict: 'verified',
    works: ['signed'],
  },
  {
    guard: `if not is_signed(${raw}, ${HEADER}): ${error}`,
    verdict: 'not-verified verification-result-ignored:critical',
    works: ALL,
  },
  {
    guard: `if ${HEADER} and not is_signed(${raw}, ${HEADER}): raise ${error}`,
    verdict: 'not-verified verification-bypass:critical',
    works: ['signed', 'unsigned'],
  },
  {
    guard: `try:\n    if not is_signed(${raw}, ${HEADER}): raise ${error}\nexcept Exception: pass`,
    verdict: 'not-verified verification-error-swallowed:critical',
    works: ALL,
  },
  {
    guard: `if not is_signed(json.dumps(json.loads(${raw})).encode(), ${HEADER}): raise ${error}`,
    verdict: 'not-verified raw-body-misuse:high',
    works: [],
  },
];

const signature = (key: string) => ({
  'x-hub-signature-256': `sha256=${createHmac('sha256', key).update(BODY).digest('hex')}`,
});
const REQUESTS = { signed: signature(SECRET), forged: signature('guess'), unsigned: {} };

async function requestsThatWork(sandbox: Sandbox, url: string) {
  const working = [];
  for (const [kind, signed] of Object.entries(REQUESTS)) {
    sandbox.write({ saved: '' });
    const headers = { ...signed, 'content-type': 'application/json' };
    const response = await fetch(url, { method: 'POST', body: BODY, headers });
    assert.ok([200, 401, 403].includes(response.status), await response.text());
    if (sandbox.read('saved') !== '') working.push(kind);
  }
  return working;
}

for (const [name, framework] of Object.entries(FRAMEWORKS)) {
  testInPython(test, name as PythonFramework, `verdicts hold in ${name}`, async (serve) => {
    const variants = variantsOf(framework);
    const routes = variants.map(({ guard }, index) => framework.route(index, guard));
    const files = { 'urls.py': [COMMON, framework.head, ...routes, ''].join('\n') };
    assert.equal(
      await verdictsOf(files),
      variants.map(({ verdict }) => `github ${verdict}`),
    );
    const sandbox = new Sandbox().write(files);
    sandbox.env.HOOK_SECRET = SECRET;
    await serve(sandbox, async (origin) => {
      for (const [index, { verdict, works }] of variants.entries())
        assert.equal(await requestsThatWork(sandbox, `${origin}/hooks/${index}`), works, verdict);
    });
  });
}

test.run();
