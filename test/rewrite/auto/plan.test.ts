import fc from 'fast-check';
import path from 'node:path';
import ts from 'typescript';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { planMoves } from '../../../src/rewrite/auto/plan.js';
import { newViolations, strayImports } from '../../../src/rewrite/auto/proof.js';
import type { Files } from '../../support/sandbox.js';
import { shortTiers, surveyFiles } from '../../support/survey.js';

const DATA = 'export const A = 1;';
const FUNCTION = 'export const f = () => 1;';
const STATEFUL = 'export class K { n = 0; }';
const PY_FUNCTION = 'def f(): return 1\n';
const json = JSON.stringify;

/** The files after the plan, with short tier names, and the reasons of those that stay. */
async function plan(files: Files, scope = '') {
  const { after, skipped, moves } = await planMoves(await surveyFiles(files, {}, scope));
  const texts: Record<string, string> = {};
  for (const file of after.snapshot.paths) {
    texts[shortTiers(file)] = shortTiers((await after.project.source(file))!.text);
  }
  const reasons = Object.fromEntries(skipped.map((pin) => [pin.path, pin.reason]));
  return { texts, reasons, moves, after };
}

/** `expected` holds the files that matter, by their new paths. */
const REWRITES: [name: string, files: Files, expected: Record<string, string>][] = [
  [
    'each form of import keeps its quotes and its extension style',
    {
      'src/a.ts': DATA,
      'src/f.ts': `import "./a.js"; export * from './a'; import x = require("./a"); type T = import('./a.ts').T; export const f = () => import(\`./a\`); // "./a"`,
    },
    {
      'src/a1/f.ts': `import "../a0/a.js"; export * from '../a0/a'; import x = require("../a0/a"); type T = import('../a0/a.ts').T; export const f = () => import(\`../a0/a\`); // "./a"`,
    },
  ],
  [
    'assets, and what is not there, are still reached',
    {
      'src/f.js': `import './a.css'; import './i.svg?raw'; import './made.js'; ${FUNCTION}`,
      'src/a.css': '',
      'src/i.svg': '',
    },
    { 'src/a1/f.js': `import '../a.css'; import '../i.svg?raw'; import '../made.js'; ${FUNCTION}` },
  ],
  [
    'mocks, doc comments and augmentations follow',
    {
      'src/a.js': DATA,
      'f.test.ts': `/// <reference path="./src/a.js" />\njest.mock('./src/a'); vi.importActual("./src/a.js"); require.resolve('./src/a'); /** @type {import('./src/a').T} */ declare module './src/a' {}`,
    },
    {
      'f.test.ts': `/// <reference path="./src/a0/a.js" />\njest.mock('./src/a0/a'); vi.importActual("./src/a0/a.js"); require.resolve('./src/a0/a'); /** @type {import('./src/a0/a').T} */ declare module './src/a0/a' {}`,
    },
  ],
  [
    'clashing names keep their subfolders, whatever their case or extension',
    { 'src/x/util.js': FUNCTION, 'src/y/Util.ts': FUNCTION, 'src/z/other.js': FUNCTION },
    { 'src/a1/x/util.js': FUNCTION, 'src/a1/y/Util.ts': FUNCTION, 'src/a1/other.js': FUNCTION },
  ],
  [
    'a folder import finds its index',
    {
      'src/x/index.js': 'export * from "./f";',
      'src/x/f.js': FUNCTION,
      'a.test.js': 'require("./src/x/");',
    },
    { 'a.test.js': 'require("./src/a1/");', 'src/a1/index.js': 'export * from "./f";' },
  ],
  [
    'an alias is kept where it can reach the file',
    {
      'tsconfig.json':
        '{ // c\n"compilerOptions": { "paths": { "@/*": ["./src/*"], "@x/*": ["./src/x/*"], "one": ["./src/x/a.ts"] } }, "files": ["src/x/a.ts"] }',
      'src/x/a.ts': DATA,
      'src/a.test.ts': 'import "@/x/a"; import "@x/a"; import "one";',
    },
    {
      'tsconfig.json':
        '{ // c\n"compilerOptions": { "paths": { "@/*": ["./src/*"], "@x/*": ["./src/x/*"], "one": ["./src/a0/a.ts"] } }, "files": ["src/a0/a.ts"] }',
      'src/a.test.ts': 'import "@/a0/a"; import "./a0/a"; import "one";',
    },
  ],
  [
    'package.json follows',
    {
      'package.json': json({
        main: './lib/f',
        types: 'lib/f.d.ts',
        bin: { t: 'bin/t.js' },
        exports: { './f.js': './lib/f.js' },
        imports: { '#f': './lib/f.js', '#l/*': './lib/*.js' },
        files: ['bin', 'lib/f.js'],
        scripts: { a: 'node "bin/t.js" && eslint lib' },
      }),
      'lib/f.js': FUNCTION,
      'lib/f.d.ts': 'export declare const f: () => 1;',
      'bin/t.js': 'import "#f"; import "#l/f";',
    },
    {
      'package.json': json({
        main: './lib/a1/f',
        types: 'lib/a1/f.d.ts',
        bin: { t: 'a4/t.js' },
        exports: { './f.js': './lib/a1/f.js' },
        imports: { '#f': './lib/a1/f.js', '#l/*': './lib/*.js' },
        files: ['bin', 'lib/a1/f.js'],
        scripts: { a: 'node "a4/t.js" && eslint lib' },
      }).replace('f.js"]', 'f.js", "a4/t.js"]'),
      'a4/t.js': 'import "#f"; import "#l/a1/f";',
      'lib/a1/f.d.ts': 'export declare const f: () => 1;',
    },
  ],
  [
    'the entry that Node assumed is spelled out',
    { 'package.json': '{\n  "name": "p"\n}', 'index.js': FUNCTION },
    { 'package.json': '{\n  "name": "p",\n  "main": "a4/index.js"\n}' },
  ],
  [
    "the compiler's output follows its source",
    {
      'package.json': json({ main: 'dist/f.js', scripts: { build: 'tsc' } }),
      'src/f.ts': FUNCTION,
      'src/a.ts': DATA,
    },
    { 'package.json': json({ main: 'dist/a1/f.js', scripts: { build: 'tsc' } }) },
  ],
  [
    'each workspace package gets its own tiers',
    {
      'package.json': json({ workspaces: ['p/*'] }),
      'p/a/package.json': json({ name: 'a', main: 'src/f.js' }),
      'p/a/src/f.js': FUNCTION,
      'p/b/package.json': json({ name: 'b', dependencies: { a: '*' } }),
      'p/b/src/f.js': `import "a"; import "a/src/f.js"; ${FUNCTION}`,
    },
    {
      'p/a/src/a1/f.js': FUNCTION,
      'p/b/src/a1/f.js': `import "a"; import "a/src/a1/f.js"; ${FUNCTION}`,
    },
  ],
  [
    'Python imports of each form follow',
    {
      'p/__init__.py': 'X = 1\n',
      'p/a.py': 'A = 1\n',
      'p/f.py': `from . import a, X  # c\r\nfrom .a import A\r\n${PY_FUNCTION}`,
      'test_p.py': 'import p.f, p.a as b\nif 1: from p import f as g, a\np.f.f()\npatch("p.f.A")\n',
    },
    {
      'p/a1/f.py': `from ..a0 import a\r\nfrom .. import X  # c\r\nfrom ..a0.a import A\r\n${PY_FUNCTION}`,
      'p/a1/__init__.py': '',
      'test_p.py':
        'import p.a1.f, p.a0.a as b\nif 1: from p.a1 import f as g; from p.a0 import a\np.a1.f.f()\npatch("p.a1.f.A")\n',
    },
  ],
  [
    "a package's function hides the module of its name",
    {
      'p/__init__.py': 'from .f import f\n',
      'p/f.py': PY_FUNCTION,
      'test_p.py': 'from p import f\n',
    },
    { 'p/__init__.py': 'from .a1.f import f\n', 'test_p.py': 'from p import f\n' },
  ],
  [
    'a Python script stays beside the tiers that it imports',
    { 'run.py': 'import util\nutil.f()\n', 'util.py': PY_FUNCTION },
    { 'run.py': 'import a1.util as util\nutil.f()\n', 'a1/util.py': PY_FUNCTION },
  ],
];

for (const [name, files, expected] of REWRITES) {
  test(name, async () => {
    const { texts } = await plan(files);
    for (const [file, text] of Object.entries(expected)) assert.is(texts[file], text, file);
  });
}

/** The first of the files stays. An unrelated file must still move. */
const STAYS: [reason: string, files: Files][] = [
  ['test code', { 'test/helper.js': FUNCTION }],
  ['configures a tool', { 'vite.config.ts': DATA }],
  ['declaration file', { 'src/env.d.ts': '' }],
  [
    'Next.js',
    { 'src/app/page.tsx': FUNCTION, 'package.json': json({ dependencies: { next: '1' } }) },
  ],
  ['Django', { 'shop/models.py': PY_FUNCTION, 'manage.py': '' }],
  ['does not parse', { 'src/x.js': 'const = ;' }],
  ['src/x.js:1', { 'src/f.js': FUNCTION, 'src/x.js': 'import "./f"; const = ;' }],
  ['uses __dirname', { 'src/f.js': 'read(__dirname);' }],
  ['uses import.meta.url', { 'src/f.js': 'new URL("./a.txt", import.meta.url);' }],
  ['uses __file__', { 'f.py': 'A = __file__' }],
  ['computed import', { 'src/f.js': 'export const f = (name) => require(name);' }],
  ['computed path', { 'src/l/en.js': DATA, 'src/f.js': 'import(`./l/${x}.js`);' }],
  [
    'src/f.js:1',
    { 'src/l/en.js': DATA, 'src/f.js': 'const d = join(__dirname, "l"); require(join(d, x));' },
  ],
  ['computed path', { 'src/l/en.js': DATA, 'src/f.js': 'import.meta.glob("./l/*.js");' }],
  ['computed path', { 'p/l/en.py': 'A = 1', 'p/__init__.py': 'import_module(f"p.l.{x}")' }],
  [
    'src/f.js:1',
    { 'src/job.js': FUNCTION, 'src/f.js': 'new Worker(new URL("./job.js", import.meta.url));' },
  ],
  [
    'test/a.js:1',
    { 'src/cli.js': FUNCTION, 'test/a.js': 'spawn(path.join(root, "src", "cli.js"));' },
  ],
  ['Dockerfile:2', { 'src/cli.js': FUNCTION, Dockerfile: 'FROM node\nCMD ["node", "src/cli.js"]' }],
  [
    'index.html:1',
    { 'src/main.ts': FUNCTION, 'index.html': '<script src="/src/main.ts"></script>' },
  ],
  [
    'pyproject.toml:1',
    { 'p/cli.py': PY_FUNCTION, 'p/__init__.py': '', 'pyproject.toml': 't = "p.cli:f"' },
  ],
  ['lists the packages', { 'p/f.py': PY_FUNCTION, 'setup.py': 'setup(\n  packages=["p"])' }],
  ['test_p.py:2', { 'p/f.py': PY_FUNCTION, 'p/__init__.py': '', 'test_p.py': 'import p\np.f.f()' }],
  [
    'lose a comment',
    { 'p/f.py': PY_FUNCTION, 'p/__init__.py': '', 'test_p.py': 'from p import (f,  # c\n  X)' },
  ],
  [
    'tailwind.config.js:1',
    { 'src/ui/b.jsx': FUNCTION, 'tailwind.config.js': 'x = ["./src/ui/**/*.{js,jsx}"]' },
  ],
  ['a.test.js:1', { 'src/ui/b.js': FUNCTION, 'a.test.js': 'import "@ui/b";' }],
  ['reaches ./a.html', { 'src/f.ts': 'use({ templateUrl: "./a.html" });', 'src/a.html': '' }],
  ['reaches ./a.png', { 'src/A.vue': '<template><img src="./a.png"></template>', 'src/a.png': '' }],
  ['__mocks__', { 'src/f.js': FUNCTION, 'src/__mocks__/f.js': '' }],
  ['platform variant', { 'src/f.js': FUNCTION, 'src/f.ios.js': FUNCTION }],
  [
    'exports: ./src/x/*.js',
    { 'src/x/f.js': FUNCTION, 'package.json': json({ exports: { './*': './src/x/*.js' } }) },
  ],
  [
    'main: dist/f.js',
    {
      'src/f.ts': FUNCTION,
      'package.json': json({ main: 'dist/f.js', scripts: { build: 'tsup' } }),
    },
  ],
  ['jest.config.js:1', { 'src/f.js': FUNCTION, 'jest.config.js': 'x = "<rootDir>/src/f.js"' }],
  ['run.sh:1', { 'src/f.js': FUNCTION, 'run.sh': 'node $HERE/src/f.js' }],
  ['compose.yml:1', { 'src/f.js': FUNCTION, 'compose.yml': 'command: node /app/src/f.js' }],
  ['a.test.js:1', { 'src/db.js': DATA, 'a.test.js': 'proxyquire("./src/f", { "./db": {} });' }],
  ['run by its path', { 'hooks/hook-pip.py': PY_FUNCTION }],
  [
    'exports: ./dist/types/x/*.d.ts',
    {
      'src/x/f.ts': FUNCTION,
      'package.json': json({ exports: { './*': './dist/types/x/*.d.ts' } }),
    },
  ],
  ['reaches src/x/job.js', { 'src/f.js': 'start("x/job");', 'src/x/job.js': FUNCTION }],
  [
    'main: dist/f.js',
    {
      'src/f.ts': FUNCTION,
      'package.json': json({ main: 'dist/f.js', scripts: { build: './make', lint: 'tsc' } }),
    },
  ],
  [
    'test_p.py:2',
    {
      'p/s/f.py': PY_FUNCTION,
      'p/__init__.py': '',
      'p/s/__init__.py': 'X = 1',
      'test_p.py': 'import p.s.f\np.s.X',
    },
  ],
  ['a.test.js:1', { 'src/f.ts': FUNCTION, 'a.test.js': 'import "./dist/f.js";' }],
  [
    'reaches p/f.py',
    {
      'p/go.py': 'import f\nif __name__ == "__main__": f.f()',
      'p/f.py': PY_FUNCTION,
      'p/__init__.py': '',
    },
  ],
  ['name is taken', { 'src/f.js': FUNCTION, 'src/a1_at_functions/f.js': '' }],
  ['cannot be rewritten', { 'src/f.js': FUNCTION, 'a.test.js': 'require("./src/\\x66");' }],
  ['import upward', { 'src/k.js': STATEFUL, 'src/a1_at_functions/f.js': 'import "../k.js";' }],
];

for (const [reason, files] of STAYS) {
  const [file = ''] = Object.keys(files);
  test(`${file} stays: ${reason}`, async () => {
    const { reasons, texts } = await plan({ ...files, 'src/free.js': DATA });
    assert.match(reasons[file] ?? 'it moved', reason);
    assert.is(texts['src/a0/free.js'], DATA);
  });
}

test('createRequire, titles, routes and prose hold nothing back', async () => {
  const { reasons } = await plan({
    'f.js':
      'const require = createRequire(import.meta.url); require("./x/a.js"); get("/x/a", "*/", "./", join(".", x));',
    'x/a.js': DATA,
    'f.test.js': 'describe("f.js", () => match("x/*.js"));',
    'README.md': 'Run f.js.',
  });
  assert.equal(Object.keys(reasons), ['f.test.js']);
});

test('only files in the scope move, and importers around it follow', async () => {
  const { texts } = await plan({ 'p/a.js': DATA, 'b.js': 'import "./p/a.js";' }, 'p');
  assert.equal(texts, { 'b.js': 'import "./p/a0/a.js";', 'p/a0/a.js': DATA });
});

test('the proof notices a stale import and a new violation', async () => {
  const importer = 'a0_qk_constants/a.js';
  const before = await surveyFiles({ 'k.js': '', [importer]: 'import "../k.js";' });
  const moves = new Map([['k.js', 'a2_mo_composites/k.js']]);
  const moved = (code: string) => surveyFiles({ 'a2_mo_composites/k.js': '', [importer]: code });
  const stale = await moved('import "../k.js";');
  const upward = await moved('import "../a2_mo_composites/k.js";');
  assert.is((await strayImports(before, stale, moves))[0]?.path, 'k.js');
  assert.equal(await strayImports(before, upward, moves), []);
  assert.is((await newViolations(before, upward, moves))[0]?.path, 'k.js');
});

function resolveWithTypeScript(files: Record<string, string>, file: string) {
  const host = { fileExists: (name: string) => name.slice(1) in files, readFile: () => undefined };
  const options = {
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    module: ts.ModuleKind.ESNext,
  };
  return ts.preProcessFile(files[file]!).importedFiles.map(({ fileName }) => {
    const { resolvedModule } = ts.resolveModuleName(fileName, `/${file}`, options, host);
    return resolvedModule?.resolvedFileName.slice(1);
  });
}

const someModule = fc.record({
  folder: fc.constantFrom('src', 'src/x', 'src/x/y', 'src/util', 'test'),
  name: fc.constantFrom('index', 'util', 'x', 'store', 'cli'),
  body: fc.constantFrom(DATA, FUNCTION, STATEFUL, 'read(__dirname);', ''),
  imports: fc.array(fc.tuple(fc.nat(), fc.constantFrom(/(?:\/index)?\.ts$/, /\.ts$/)), {
    maxLength: 3,
  }),
});

test('in any project, TypeScript resolves each import to the same module afterwards', async () => {
  const property = fc.asyncProperty(fc.array(someModule, { minLength: 1 }), async (modules) => {
    const paths = modules.map(({ folder, name }) => `${folder}/${name}.ts`);
    const files: Record<string, string> = {};
    for (const [index, { folder, body, imports }] of modules.entries()) {
      const lines = imports.map(([target, ending]) => {
        const relative = path.posix.relative(folder, paths[target % paths.length]!);
        return `import "${`./${relative}`.replace(ending, '')}";\n`;
      });
      files[paths[index]!] = lines.join('') + body;
    }
    const { texts, moves, after } = await plan(files);
    const placeOf = (file?: string) => {
      return file && shortTiers(moves.find(({ from }) => from === file)?.to ?? file);
    };
    for (const file of paths) {
      const expected = resolveWithTypeScript(files, file).map(placeOf);
      assert.equal(resolveWithTypeScript(texts, placeOf(file)!), expected);
    }
    assert.equal((await after.wire()).violations, []);
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test.run();
