import { expressApp, nestController, SIGN } from './handlers.js';
import type { Row } from './support.js';

const ROUTE = 'app/api/github/route.js';
const UNSAFE = 'if (signature !== expected)';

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
  ["if (signature.split(',').indexOf(expected) < 0)", "if (!signature.split(',').some("],
  [`if (![signature].includes(${SIGN('req.body')}))`, "safeEqual(candidate, 'sha256=' + "],
  ['if (Buffer.from(signature) !== Buffer.from(expected))', '!safeEqualBytes(Buffer.from('],
  ['const safeEqual = 1;\n  if (signature !== expected)', '!safeEqual2(signature, expected)'],
];

const NO_TEXT = [
  'if (Buffer.from(expected) != signature)',
  "if (signature.split(',').slice(0, 1) != expected)",
];
const BY_HAND = 'difference |= a.charCodeAt(i) ^ b.charCodeAt(i)';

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

export const COMPARISON_ROWS: Row[] = [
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
    name: 'imports nothing on the edge runtime',
    files: { [ROUTE]: tokenRoute("export const runtime = 'edge'") },
    gives: [BY_HAND],
  },
  {
    name: 'imports nothing in a project for Cloudflare',
    files: { [ROUTE]: tokenRoute(''), 'wrangler.toml': '' },
    gives: [BY_HAND],
  },
  {
    name: 'adds its function above the decorators of a class',
    files: {
      'hooks.controller.ts': nestController(
        "if (req.headers['x-gitlab-token'] !== process.env.GITLAB_TOKEN)",
      ),
    },
    gives: ["}\n\n/** Hooks. */\n@Controller('hooks')\nexport class"],
  },
  ...NO_TEXT.map((check) => ({
    name: `leaves alone what is no text: ${check}`,
    files: { 'server.js': expressApp({ check }) },
    declined: /no text/,
  })),
  {
    name: 'leaves a search for a part of a string alone',
    files: { 'server.js': expressApp({ check: 'if (!signature.includes(expected))' }) },
    declined: /cannot be rewritten/,
  },
];
