import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { memorySnapshot } from '../../src/model/memory-snapshot.js';
import { resolvedImportsOf, resolveSpecifier } from '../../src/syntax/import-targets.js';
import { pathOf } from '../../src/syntax/resolution.js';
import { projectOf } from '../../src/syntax/snapshot-view.js';
import { PROJECT, Sandbox } from '../support/sandbox.js';

interface Case {
  name: string;
  from: string;
  /** Empty files, apart from `settings`. */
  files: string;
  settings?: Record<string, object | string>;
  /** For each specifier, a path, `external` or `unresolved`. */
  expected: Record<string, string>;
  /** The compiler, with nothing installed, finds the same files. */
  likeCompiler?: boolean;
}

const options = (compilerOptions: object, rest = {}) => ({
  compilerOptions: {
    module: 'esnext',
    moduleResolution: 'bundler',
    allowJs: true,
    ...compilerOptions,
  },
  ...rest,
});

const CASES: Case[] = [
  {
    name: 'relative specifiers',
    from: 'src/a/main.ts',
    files:
      'src/a.ts src/a/index.ts src/a/b.tsx src/a/b/index.ts src/a/c.mts src/a/c.mjs src/a/d.d.ts src/a/e.service.ts src/index.js src/lib/start.js',
    settings: { 'tsconfig.json': options({}), 'src/lib/package.json': { main: 'start' } },
    expected: {
      './b': 'src/a/b.tsx',
      './b/': 'src/a/b/index.ts',
      './b.js': 'src/a/b.tsx',
      './c.mjs': 'src/a/c.mts',
      './d': 'src/a/d.d.ts',
      './e.service': 'src/a/e.service.ts',
      '.': 'src/a/index.ts',
      '..': 'src/index.js',
      '../lib': 'src/lib/start.js',
      './gone': 'unresolved',
      '../../../outside': 'unresolved',
      '../../node_modules/x/y.js': 'external',
    },
    likeCompiler: true,
  },
  {
    name: 'a JavaScript file prefers JavaScript',
    from: 'main.js',
    files: 'a.js a.ts b.json c.vue',
    expected: {
      './a': 'a.js',
      './a.js': 'a.js',
      './b': 'b.json',
      './c': 'c.vue',
      'node:fs': 'external',
      react: 'external',
    },
  },
  {
    name: 'paths',
    from: 'src/main.ts',
    files: 'src/a.ts src/ui/a.ts old/b.ts exact.ts icons/star/view.ts kit/a.ts',
    settings: {
      'tsconfig.json': options({
        paths: {
          '@/*': ['./src/*', './old/*'],
          '@/ui/*': ['./kit/*'],
          '@/a': ['./exact'],
          'icon-*-view': ['./icons/*/view'],
          react: ['./node_modules/preact'],
          '*': ['./types/*'],
        },
      }),
    },
    expected: {
      '@/a': 'exact.ts',
      '@/b': 'old/b.ts',
      '@/ui/a': 'kit/a.ts',
      'icon-star-view': 'icons/star/view.ts',
      '@/gone': 'unresolved',
      react: 'external',
      zod: 'external',
      constructor: 'external',
    },
    likeCompiler: true,
  },
  {
    name: 'extends: the last base wins, and paths start at the final baseUrl',
    from: 'app/main.ts',
    files: 'app/src/b/x.ts app/src/y.ts config/b/x.ts app/own/x.ts app/src/firebase.json',
    settings: {
      'app/tsconfig.json': `\ufeff// why\n{ "extends": ["../config/a", "../config/b.json",], "compilerOptions": { "baseUrl": "src" } }`,
      'config/a.json': options({ resolveJsonModule: false, paths: { '~x': ['a/x'] } }),
      'config/b.json': {
        compilerOptions: { paths: { '~x': ['b/x'], '~own': ['${configDir}/own/x'] } },
      },
    },
    expected: {
      '~x': 'app/src/b/x.ts',
      '~own': 'app/own/x.ts',
      y: 'app/src/y.ts',
      firebase: 'external',
    },
    likeCompiler: true,
  },
  {
    name: 'a loop of extends, and a base that is missing',
    from: 'main.ts',
    files: 'src/x.ts',
    settings: {
      'tsconfig.json': { extends: ['@tsconfig/absent', './base'] },
      'base.json': options({ baseUrl: 'src' }, { extends: './tsconfig.json' }),
    },
    expected: { x: 'src/x.ts' },
  },
  {
    name: 'a base in a workspace package',
    from: 'app/main.ts',
    files: 'app/src/x.ts',
    settings: {
      'package.json': { workspaces: { packages: ['tools/*'] } },
      'app/tsconfig.json': { extends: '@shop/config/web' },
      'tools/config/package.json': {
        name: '@shop/config',
        exports: { './web': './presets/web.json' },
      },
      'tools/config/presets/web.json': options({ baseUrl: '${configDir}/src' }),
    },
    expected: { x: 'app/src/x.ts' },
  },
  {
    name: 'the referenced project that includes the file',
    from: 'src/main.ts',
    files: 'a/x.ts b/x.ts c/x.ts',
    settings: {
      'tsconfig.json': {
        files: [],
        references: [{ path: './a.json' }, { path: './b.json' }, { path: './more' }],
      },
      'a.json': options(
        { baseUrl: 'a' },
        { include: ['src/**/*.test.ts'], references: [{ path: '.' }] },
      ),
      'b.json': options({ baseUrl: 'b' }, { exclude: ['src'] }),
      'more/tsconfig.json': options({ baseUrl: '../c' }, { include: ['../src/**/*.ts'] }),
    },
    expected: { x: 'c/x.ts' },
  },
  {
    name: "a package's imports and its own name",
    from: 'src/main.ts',
    files: 'src/a.ts src/b.ts src/web.ts src/jobs/c.ts src/dev.ts',
    settings: {
      'tsconfig.json': options({ rootDir: 'src', outDir: 'made', customConditions: ['dev'] }),
      'package.json': {
        name: 'shop',
        exports: { './b': './src/b.ts' },
        imports: {
          '#a': { browser: './src/web.ts', import: './made/a.js' },
          '#jobs/*': './src/jobs/*.js',
          '#jobs/no/*': null,
          '#dev': { dev: './src/dev.ts', default: './src/a.ts' },
          '#dep': 'zod',
        },
      },
    },
    expected: {
      '#a': 'src/a.ts',
      '#jobs/c': 'src/jobs/c.ts',
      '#dev': 'src/dev.ts',
      '#jobs/no/c': 'unresolved',
      '#dep': 'external',
      '#gone': 'unresolved',
      'shop/b': 'src/b.ts',
    },
    likeCompiler: true,
  },
  {
    name: 'workspace packages that have not been built',
    from: 'web/apps/site/main.ts',
    files:
      'web/libs/a/src/index.ts web/libs/a/src/deep/x.tsx web/libs/b/code/start.ts web/libs/b/extra.ts web/libs/c/src/index.ts web/libs/old/index.js web/libs/d/index.js linked/index.js',
    settings: {
      'web/pnpm-workspace.yaml': "packages:\n  - 'libs/**' # all\n  - '!**/old'\n",
      'web/apps/site/package.json': {
        dependencies: { link: 'link:../../../linked', bee: 'workspace:b@*', d: 'npm:other@1' },
      },
      'web/libs/a/package.json': {
        name: '@shop/a',
        exports: { '.': { types: './dist/types/index.d.ts' }, './*': './dist/esm/*.mjs' },
      },
      'web/libs/b/package.json': { name: 'b', main: 'made/start.js' },
      'web/libs/b/tsconfig.json': options({ rootDir: 'code', outDir: 'made' }),
      'web/libs/c/package.json': { name: 'c', exports: './dist/c.umd.js' },
      'web/libs/d/package.json': { name: 'd' },
      'web/libs/old/package.json': { name: 'old' },
      'linked/package.json': {},
    },
    expected: {
      '@shop/a': 'web/libs/a/src/index.ts',
      '@shop/a/deep/x': 'web/libs/a/src/deep/x.tsx',
      b: 'web/libs/b/code/start.ts',
      'b/extra': 'web/libs/b/extra.ts',
      bee: 'web/libs/b/code/start.ts',
      c: 'web/libs/c/src/index.ts',
      'c/src/index': 'unresolved',
      link: 'linked/index.js',
      old: 'external',
      d: 'external',
    },
  },
  {
    name: 'aliases that only a bundler knows',
    from: 'app/src/main.js',
    files: 'app/src/a.js app/a.js app/b.js app/src/lib/c.js src/d.js',
    settings: { 'app/package.json': {} },
    expected: {
      '@/a': 'app/src/a.js',
      '~/b': 'app/b.js',
      '$lib/c': 'app/src/lib/c.js',
      '@/d': 'unresolved',
    },
  },
  {
    name: 'Python packages',
    from: 'api/src/shop/cart/main.py',
    files:
      'api/pyproject.toml api/src/shop/__init__.py api/src/shop/cart/__init__.py api/src/shop/cart/json.py api/src/shop/tax.py api/src/shop/tax/__init__.py api/tool.py redis/redis.conf',
    expected: {
      '.': 'api/src/shop/cart/__init__.py',
      '.json': 'api/src/shop/cart/json.py',
      '..tax': 'api/src/shop/tax/__init__.py',
      'shop.cart.json': 'api/src/shop/cart/json.py',
      tool: 'api/tool.py',
      json: 'external',
      'redis.client': 'external',
      'shop.gone': 'unresolved',
      '.......x': 'unresolved',
    },
  },
  {
    name: 'Python namespace packages',
    from: 'api/shop/cart/main.py',
    files:
      'api/shop/tax/rates.py api/shop/email/utils.py api/shop/celery.py api/shop/stock/__init__.py',
    expected: {
      'shop.tax.rates': 'api/shop/tax/rates.py',
      'tax.rates': 'api/shop/tax/rates.py',
      stock: 'api/shop/stock/__init__.py',
      'email.utils': 'external',
      celery: 'external',
    },
  },
];

function filesOf({ from, files, settings = {} }: Case) {
  const texts = Object.entries(settings).map(([name, value]) => [
    name,
    typeof value === 'string' ? value : JSON.stringify(value),
  ]);
  return Object.fromEntries([...[from, ...files.split(' ')].map((name) => [name, '']), ...texts]);
}

function compilerIn(root: string, from: string) {
  const importer = path.join(root, from).replaceAll('\\', '/');
  const config = ts.findConfigFile(importer, ts.sys.fileExists)!;
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} };
  const settings = ts.getParsedCommandLineOfConfigFile(config, {}, host)!.options;
  return (specifier: string, file = from) => {
    const found = ts.resolveModuleName(
      specifier,
      path.join(root, file).replaceAll('\\', '/'),
      settings,
      ts.sys,
    ).resolvedModule;
    if (!found || found.resolvedFileName.includes('/node_modules/')) return undefined;
    return path.relative(root, found.resolvedFileName).replaceAll('\\', '/');
  };
}

for (const sample of CASES) {
  test(sample.name, async () => {
    const project = projectOf(memorySnapshot(filesOf(sample)));
    const compiler =
      sample.likeCompiler && compilerIn(new Sandbox().write(filesOf(sample)).dir, sample.from);
    for (const [specifier, expected] of Object.entries(sample.expected)) {
      const resolution = await resolveSpecifier(project, sample.from, {
        specifier,
        form: 'static',
      });
      assert.is(pathOf(resolution) ?? resolution.kind, expected, specifier);
      if (compiler)
        assert.is(compiler(specifier), pathOf(resolution), `the compiler on ${specifier}`);
    }
  });
}

test('require and import take their own conditions', async () => {
  const project = projectOf(
    memorySnapshot({
      'package.json': JSON.stringify({
        imports: { '#x': { require: './a.js', import: './b.js' } },
      }),
      'main.js': "require('#x'); import('#x');",
      'a.js': '',
      'b.js': '',
    }),
  );
  const imports = await resolvedImportsOf(project, 'main.js');
  assert.equal(
    imports.map(({ targets }) => pathOf(targets[0].resolution)),
    ['a.js', 'b.js'],
  );
});

test("gatepost's own imports resolve as the compiler resolves them", async () => {
  const sources = fs
    .readdirSync(path.join(PROJECT, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `src/${name.replaceAll('\\', '/')}`);
  const names = [...sources, 'package.json', 'tsconfig.json'];
  const project = projectOf(
    memorySnapshot(
      Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(PROJECT, name))])),
    ),
  );
  const compiler = compilerIn(PROJECT, 'src/index.ts');
  let compared = 0;
  for (const file of sources.filter((name) => /^src\/(?:checks\/tiers|syntax)\//.test(name))) {
    for (const { entry, targets } of await resolvedImportsOf(project, file)) {
      assert.is(
        pathOf(targets[0].resolution),
        compiler(entry.specifier, file),
        `${file} ${entry.specifier}`,
      );
      compared++;
    }
  }
  assert.ok(compared > 200);
});

test.run();
