import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { mentionFacts } from '../../src/syntax/mentions.js';
import { moduleFacts } from '../../src/syntax/module-facts.js';
import { SourceFile } from '../../src/syntax/source-file.js';
import { githubToken, randomText } from '../support/random.js';

const fileOf = (path: string, text: string) => new SourceFile(path, Buffer.from(text));

/** Each import as `[type ]specifier[ names]`. */
async function importsOf(path: string, text: string) {
  const { imports, error } = await moduleFacts.extract(fileOf(path, text));
  assert.is(error, undefined);
  return imports.map(({ specifier, names, typeOnly }) =>
    [typeOnly && 'type', specifier, names.join()].filter(Boolean).join(' '),
  );
}

const IMPORTS: [path: string, text: string, ...expected: string[]][] = [
  [
    'a.js',
    "import a, { b as c, 'd-e' as f } from 'x'; import * as g from 'y'; import 'z';",
    'x default,b,d-e',
    'y *',
    'z',
  ],
  [
    'a.js',
    "export { a as b } from 'x'; export * from 'y'; export * as c from 'z';",
    'x a',
    'y *',
    'z *',
  ],
  [
    'a.js',
    "export a from 'x'; export * as b from 'y'; import typeof C from 'z';",
    'x default',
    'y *',
    'type z default',
  ],
  [
    'a.ts',
    "import type A from 'x'; import { type B } from 'y'; import { type C, d } from 'z';",
    'type x default',
    'type y B',
    'z C,d',
  ],
  [
    'a.ts',
    "export type * from 'x'; export { type A } from 'y'; import {} from 'z';",
    'type x *',
    'type y A',
    'z',
  ],
  [
    'a.ts',
    "import a = require('x'); export import b = require('y'); import type c = require('z');",
    'x *',
    'y *',
    'type z *',
  ],
  ['a.ts', "type A = import('x').B.C; let d: typeof import('y');", 'type x B', 'type y *'],
  ['a.ts', "declare module 'm' { import { A } from 'x'; }", 'type x A'],
  ['a.d.ts', "import { A } from 'x'; export function f(): A;", 'type x A'],
  [
    'a.ts',
    "@Page({ load: () => import('x') }) export class A { constructor(@Use(require('y')) b) {} }",
    'x *',
    'y *',
  ],
  [
    'a.js',
    "const { a, b: c } = require('x'), d = require('y').e; require('z');",
    'x a,b',
    'y e',
    'z',
  ],
  [
    'a.js',
    "const { a } = await import(`x`); import('y').then(({ b }) => b); import(/* c */ 'z', {});",
    'x a',
    'y b',
    'z',
  ],
  [
    'a.js',
    "const dir = './x'; require(dir + '/y'); let other = 'z'; require(other); require(`${other}`);",
    './x/y',
  ],
  [
    'a.js',
    "require.resolve('x'); other.require('y'); module.require('z'); require?.('w');",
    'z',
    'w *',
  ],
  ['a.js', "function f(require) { require('x'); } function g() { require('y'); }", 'y'],
  ['a.js', "function f() { require('x'); { var require; } } { let require; } require('y');", 'y'],
  ['a.js', "(({ require }) => require('x'))(); try {} catch (require) { require('y'); }"],
  ['a.js', "import require from 'x'; require('y');", 'x default'],
  [
    'a.js',
    "const { require: other } = {}; require('x'); ({ require() { require('y'); } });",
    'x',
    'y',
  ],
  ['a.ts', "declare const require: (id: string) => unknown; require('x');", 'x'],
  [
    'a.mjs',
    "import { createRequire as make } from 'module'; const load = make(import.meta.url); load('x');",
    'module createRequire',
    'x',
  ],
  [
    'a.mjs',
    "const require = module.createRequire(import.meta.url); require('x'); createRequire('/')('y');",
    'x',
    'y',
  ],
  [
    'a.js',
    "import './a.css?inline'; import '!raw!./b.txt'; import '#c'; import 'https://example.invalid/d.js';",
    './a.css',
    './b.txt',
    '#c',
  ],
  ['a.js', "// import 'x'\nconst a = \"require('y')\", b = /import('z')/, c = <p>import('w')</p>;"],
  [
    'a.svelte',
    "<script module>import 'x';</script><script lang=\"ts\">import type { A } from 'y';</script>",
    'x',
    'type y A',
  ],
  [
    'a.py',
    'import a.b as c, d\nfrom . import e\nfrom ..f.g import (h as i,  # (why)\n  j)\nfrom k import *',
    'a.b *',
    'd *',
    '. e',
    '..f.g h,j',
    'k *',
  ],
  ['a.py', 'def f():\n    if x: import a; from b \\\n  import c\n"""\nimport d\n"""', 'a *', 'b c'],
  [
    'a.py',
    'if t.TYPE_CHECKING:\n  try:\n    import a\n  except E: pass\nelse:\n  import b',
    'type a *',
    'b *',
  ],
  [
    'a.py',
    'if not TYPE_CHECKING:\n  import a\nelse:\n  import b\nif TYPE_CHECKING or x:\n  import c',
    'a *',
    'type b *',
    'c *',
  ],
];

async function assertMentioned(path: string, text: string) {
  const { imports } = await moduleFacts.extract(fileOf(path, text));
  const { imported, required } = await mentionFacts.extract(fileOf(path, text));
  for (const { specifier, form } of imports) {
    assert.ok((form === 'require' ? required : imported).includes(specifier), specifier);
  }
}

for (const [path, text, ...expected] of IMPORTS) {
  test(`${path}: ${text}`, async () => {
    assert.equal(await importsOf(path, text), expected);
    await assertMentioned(path, text);
  });
}

test('offsets mark the specifier, and the location marks the statement', async () => {
  const samples = {
    'a.vue': "<p>é😀</p>\r\n<script>\r\n  import a from\r\n './x?raw';\r\n</script>",
    'a.py': '# é😀\r\n\r\nif a: from ..x import y\r\n',
  };
  const places = [];
  for (const [path, text] of Object.entries(samples)) {
    const [{ start, end, location }] = (await moduleFacts.extract(fileOf(path, text))).imports;
    places.push([text.slice(start, end), location.line, location.col]);
  }
  assert.equal(places, [
    ['./x', 3, 3],
    ['..x', 3, 7],
  ]);
});

test('an import that only the lenient Python parser reads is still mentioned', () =>
  assertMentioned('a.py', 'from .b \nimport a'));

test('a file that does not parse has an error and no imports', async () => {
  for (const [path, text] of [
    ['a.ts', "import 'x';\nconst = ;"],
    ['a.py', 'import x\ndef (:'],
  ]) {
    const { imports, error } = await moduleFacts.extract(fileOf(path, text));
    assert.equal([imports, error], [[], 'syntax error on line 2']);
  }
});

test('no fact holds a credential', async () => {
  const [token, password] = [githubToken(), randomText(12)];
  const text = `import 'https://bot:${password}@example.invalid/a.js'; import './b?key=${password}';
    // taken from '${token}'
    module.exports = { ${token}: Buffer.from('${password}'), 'key-${password}': 1 };`;
  for (const kind of [moduleFacts, mentionFacts]) {
    const stored = JSON.stringify(await kind.extract(fileOf('a.js', text)));
    assert.not.ok(stored.includes(token) || stored.includes(password), stored);
  }
});

const FRAGMENTS = {
  'a.ts': [
    "import 'x'",
    "import a from 'y'",
    'import(',
    'require(',
    "'z'",
    '`w`',
    ')',
    ');',
    '/*',
    '*/',
    '//',
    '\n',
    ';',
    '"',
    ' + ',
    'export * from',
    ' ',
  ],
  'a.py': [
    'import a',
    'from .b ',
    'import ',
    'c',
    ', d',
    ' as e',
    '(',
    ')',
    '\n',
    ';',
    '#',
    '"""',
    '\\\n',
    'if f:',
    '*',
    ' ',
  ],
};

for (const [path, fragments] of Object.entries(FRAGMENTS)) {
  test(`whatever the text of ${path}, every import is among its mentions`, async () => {
    const text = fc
      .array(fc.constantFrom(...fragments), { maxLength: 8 })
      .map((parts) => parts.join(''));
    const property = fc.asyncProperty(text, (sample) => assertMentioned(path, sample));
    await fc.assert(property, { seed: 4, numRuns: Number(process.env.PROPERTY_RUNS ?? 400) });
  });
}

test.run();
