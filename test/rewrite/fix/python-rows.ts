import { pythonView, WITHOUT_REQUEST } from './handlers.js';
import type { Row } from './support.js';

const check = 'signature != expected';
const MODULES = 'import hashlib\nimport json\nimport os\n';

const COMPARISONS: [before: string, after: string][] = [
  [check, 'if not _safe_equal(signature, expected):'],
  ['not (expected == signature)', 'if not (_safe_equal(expected, signature)):'],
  ['(signature  # sent\n        != expected)', '_safe_equal(signature,  # sent\n        expected)'],
  [
    'expected not in signature.split(",")',
    'not any(_safe_equal(expected, candidate) for candidate in signature.split(","))',
  ],
];

const IMPORTS: [top: string, mac: string, ...pieces: string[]][] = [
  [`import hmac as mac\n${MODULES}`, 'mac.new', ' mac.compare_digest(a, b)'],
  [`from hmac import compare_digest as same, new\n${MODULES}`, 'new', ' same(a, b)'],
  [`${MODULES}from hmac import new\n`, 'new', 'import hashlib\nimport hmac\nimport json'],
  [
    `from hmac import new as hmac\n${MODULES}`,
    'hmac',
    'import hmac as hmac2\n',
    'hmac2.compare_digest',
  ],
  [
    `#!/usr/bin/env python\n"""Hooks."""\nfrom __future__ import annotations\nfrom hmac import new\n${MODULES}`,
    'new',
    'annotations\nimport hmac\nfrom hmac',
  ],
];

const DUMPED = 'json.dumps(event).encode()';
const work = 'event["ref"]';

const NO_TEXT = [
  'int(signature[7:], 16) != int(expected[7:], 16)',
  'tuple(signature.split("=")) != ("sha256", expected[7:])',
];

const INDIRECT_BODIES = [
  ['event = request.get_data()\n    event = json.loads(event)', DUMPED],
  ['pass', 'bytes(json.dumps(request.json), "utf-8")'],
  ['pass', 'str.encode(json.dumps(request.json))'],
];

export const PYTHON: Row[] = [
  ...COMPARISONS.map(([check, piece]) => ({
    name: `compares in constant time: ${check}`,
    files: { 'hook.py': pythonView('flask', { check }) },
    gives: [piece, 'hmac.compare_digest(a, b)\n\n\n@app.post'],
  })),
  ...IMPORTS.map(([top, mac, ...gives]) => ({
    name: `reaches compare_digest after: ${top}`,
    files: { 'hook.py': pythonView('flask', { top, mac, check }) },
    gives,
  })),
  {
    name: 'leaves a search for a part of a string alone',
    files: { 'hook.py': pythonView('flask', { check: 'expected not in signature' }) },
    declined: /cannot be rewritten/,
  },
  ...NO_TEXT.map((check) => ({
    name: `leaves alone what is no text: ${check}`,
    files: { 'hook.py': pythonView('flask', { check }) },
    declined: /no text/,
  })),
  ...INDIRECT_BODIES.map(([read, signed]) => ({
    name: `signs Flask's bytes after: ${read}, in place of ${signed}`,
    files: { 'hook.py': pythonView('flask', { read, signed }) },
    gives: ['.encode(), request.get_data(), hashlib'],
  })),
  {
    name: 'changes a helper whose only caller names its argument',
    files: {
      'hook.py': `${pythonView('flask', { signed: 'text(event=request.json)' })}
def text(prefix="", event=None):
    return ${DUMPED}
`,
    },
    gives: ['text(event=request.get_data())', 'return event\n'],
  },
  {
    name: 'reads no request in a helper that is given only data',
    files: {
      'hook.py': `${pythonView('flask', { signed: 'text(request.json)' })}
def text(event):
    print(event["ref"])
    return ${DUMPED}
`,
    },
    declined: /cannot be followed/,
  },
  {
    name: 'gives a FastAPI view the request',
    files: { 'hook.py': WITHOUT_REQUEST },
    gives: ['HTTPException, Request\n', 'github(request: Request, event: dict, '],
  },
  {
    name: "signs Flask's bytes, and keeps the event",
    files: {
      'hook.py': pythonView('flask', { read: 'event = request.get_json()', signed: DUMPED, work }),
    },
    gives: ['event = request.get_json()', '.encode(), request.get_data(), hashlib'],
  },
  {
    name: 'gives text where text was made',
    files: {
      'hook.py': pythonView('flask', {
        read: 'body = json.dumps(request.json)',
        signed: 'body.encode()',
      }),
    },
    gives: ['body = request.get_data().decode()'],
  },
  {
    name: "signs FastAPI's bytes",
    files: {
      'hook.py': pythonView('fastapi', {
        read: 'event = await request.json()',
        signed: DUMPED,
        work,
      }),
    },
    gives: ['.encode(), await request.body(), hashlib'],
  },
  ...['json.dumps(push.dict())', 'push.model_dump_json()'].map((text) => ({
    name: `signs FastAPI's bytes in place of ${text}`,
    files: {
      'hook.py': pythonView('fastapi', {
        top: `import hmac\n${MODULES}from pydantic import BaseModel\nclass Push(BaseModel):\n    ref: str`,
        signed: `${text}.encode()`,
      }).replace('(request: ', '(push: Push, request: '),
    },
    gives: ['.encode(), await request.body(), hashlib'],
  })),
  {
    name: "signs Django's bytes",
    files: {
      'urls.py': pythonView('django', {
        read: 'event = json.loads(request.body)',
        signed: DUMPED,
        work,
      }),
    },
    gives: ['.encode(), request.body, hashlib'],
  },
  {
    name: 'asks for the bytes before REST framework uses them up',
    files: {
      'urls.py': pythonView('django', {
        read: 'event = request.data',
        signed: DUMPED,
        work,
      }).replace(
        'def github',
        'from rest_framework.decorators import api_view\n@api_view(["POST"])\ndef github',
      ),
    },
    gives: [
      '    raw_body = request.body\n    event = request.data',
      '.encode(), raw_body, hashlib',
    ],
  },
  {
    name: 'awaits a coroutine',
    mode: 'all',
    files: {
      'hook.py': `${pythonView('fastapi', { check: 'not same(signature, expected)' })}
async def same(sent, expected):
    return hmac.compare_digest(sent, expected)
`,
    },
    gives: ['if not await same(signature, expected):'],
  },
];
