// Handlers of GitHub's webhook, each with a hole for the code under test.

export const SIGN = (body: string) =>
  `'sha256=' + crypto.createHmac('sha256', process.env.HOOK_SECRET).update(${body}).digest('hex')`;

export const SAFE_CHECK = `const sent = Buffer.from(signature ?? '');
  if (sent.length !== expected.length || !crypto.timingSafeEqual(sent, Buffer.from(expected)))`;

export function expressApp({
  top = "const crypto = require('node:crypto');\nconst express = require('express');",
  setUp = '',
  layers = "express.raw({ type: '*/*' }), ",
  signed = 'req.body',
  check = SAFE_CHECK,
  work = 'JSON.parse(req.body).ref',
  rest = '',
}) {
  return `${top}
const app = express();
${setUp}
app.post('/hooks/github', ${layers}(req, res) => {
  const signature = req.get('x-hub-signature-256');
  const expected = ${SIGN(signed)};
  ${check} return res.sendStatus(401);
  res.json(store.save(${work}));
});
${rest}
app.listen(process.env.PORT);
`;
}

export function fetchRoute({
  top = "import crypto from 'node:crypto';",
  read = 'const body = await request.text();',
  signed = 'body',
  check = SAFE_CHECK,
  work = 'JSON.parse(body).ref',
}) {
  return `${top}

export async function POST(request) {
  const signature = request.headers.get('x-hub-signature-256');
  ${read}
  const expected = ${SIGN(signed)};
  ${check} return new Response(null, { status: 401 });
  return Response.json(await store.save(${work}));
}
`;
}

export function nextPage({
  top = '',
  read = '',
  signed = 'JSON.stringify(req.body)',
  work = 'req.body.ref',
}) {
  return `import crypto from 'node:crypto';
${top}
export default ${read.includes('await') ? 'async ' : ''}function handler(req, res) {
  const signature = req.headers['x-hub-signature-256'];
  ${read}
  const expected = ${SIGN(signed)};
  ${SAFE_CHECK} return res.status(401).end();
  res.json(store.save(${work}));
}
`;
}

export function nestController(check: string) {
  return `import { Controller, Post, Req, UnauthorizedException } from '@nestjs/common';
import crypto from 'node:crypto';

/** Hooks. */
@Controller('hooks')
export class Hooks {
  @Post()
  receive(@Req() req) {
    ${check} throw new UnauthorizedException();
    store.save(req.body.ref);
  }
}
`;
}

const PYTHON_VIEWS = {
  flask: {
    head: 'from flask import Flask, abort, request\n\napp = Flask(__name__)\n\n\n@app.post("/hooks/github")\ndef github():',
    raw: 'request.get_data()',
    refuse: 'abort(401)',
  },
  fastapi: {
    head: 'from fastapi import FastAPI, HTTPException, Request\n\napp = FastAPI()\n\n\n@app.post("/hooks/github")\nasync def github(request: Request):',
    raw: 'await request.body()',
    refuse: 'raise HTTPException(401)',
  },
  django: {
    head: 'from django.http import HttpResponse\nfrom django.urls import path\n\n\ndef github(request):',
    raw: 'request.body',
    refuse: 'return HttpResponse(status=401)',
  },
};

export function pythonView(
  framework: keyof typeof PYTHON_VIEWS,
  {
    top = 'import hashlib\nimport hmac\nimport json\nimport os\n',
    read = 'pass',
    signed = PYTHON_VIEWS[framework].raw,
    mac = 'hmac.new',
    check = 'not hmac.compare_digest((signature or "").encode(), expected.encode())',
    work = `json.loads(${PYTHON_VIEWS[framework].raw})["ref"]`,
  },
) {
  const { head, refuse } = PYTHON_VIEWS[framework];
  const table = framework === 'django' ? '\n\nurlpatterns = [path("hooks/github", github)]\n' : '';
  return `${top}
import store
${head}
    signature = request.headers.get("X-Hub-Signature-256")
    ${read}
    expected = "sha256=" + ${mac}(os.environ["HOOK_SECRET"].encode(), ${signed}, hashlib.sha256).hexdigest()
    if ${check}:
        ${refuse}
    return store.save(${work})
${table}`;
}

/** A FastAPI view that is given only a header and the parsed body. */
export const WITHOUT_REQUEST = pythonView('fastapi', {
  signed: 'json.dumps(event).encode()',
  work: 'event["ref"]',
})
  .replace('HTTPException, Request', 'Header, HTTPException')
  .replace('request: Request', 'event: dict, x_hub_signature_256: str = Header(None)')
  .replace(/request\.headers.*/, 'x_hub_signature_256');

export function phpScript({
  read = "$body = file_get_contents('php://input');",
  signed = '$body',
  check = '!hash_equals($expected, (string) $signature)',
  work = "json_decode($body, true)['ref']",
}) {
  return `<?php
$signature = $_SERVER['HTTP_X_HUB_SIGNATURE_256'] ?? null;
${read}
$expected = 'sha256=' . hash_hmac('sha256', ${signed}, getenv('HOOK_SECRET'));
if (${check}) {
    http_response_code(401);
    exit;
}
file_put_contents('saved', ${work});
`;
}

export function laravelApp(code: string, members = '') {
  return {
    'composer.json': JSON.stringify({ autoload: { 'psr-4': { 'App\\': 'app/' } } }),
    'routes/api.php': `<?php
use Illuminate\\Support\\Facades\\Route;
Route::post('/hooks/github', [App\\Http\\Hooks::class, 'github']);
`,
    'app/Http/Hooks.php': `<?php
namespace App\\Http;

use Illuminate\\Http\\Request;

class Hooks
{
    public function github(Request $request)
    {
        ${code}
        \\App\\Models\\Push::create($request->all());
    }
    ${members}
}
`,
  };
}
