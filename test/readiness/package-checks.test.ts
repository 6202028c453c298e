import { test } from 'uvu';
import { cases, config, json, manifest } from '../support/readiness.js';

const library = (fields: object, files = {}) => ({
  ...manifest({ files: ['lib'], ...fields }),
  'lib/index.js': '',
  ...files,
});
const importing = (code: string, fields = {}) =>
  library({ main: 'lib', ...fields }, { 'lib/index.js': code, 'other.js': '' });
const build = { scripts: { build: 'tsc' } };

cases(test, 'package/name', [
  ['capitals', manifest({ name: 'Kiln' }), 'fail'],
  ['private', manifest({ name: 'Kiln', private: true }), 'skip'],
  [
    'an undeclared member',
    manifest({ name: 'a b' }, 'packages/a'),
    'fail',
    'packages/a/package.json:2',
  ],
  [
    'an example that is not marked private',
    { ...manifest({ workspaces: ['examples/*'] }), ...manifest({ name: 'a b' }, 'examples/a') },
    'pass',
  ],
]);

cases(test, 'package/access', [
  [
    'stated by Changesets',
    { ...manifest({ name: '@a/b' }), '.changeset/config.json': json({ access: 'public' }) },
    'pass',
  ],
]);

cases(test, 'package/repository', [
  ['ssh', manifest({ repository: 'git@github.com:a/b.git' }), 'pass'],
  ['words', manifest({ repository: 'ask us' }), 'warn'],
  ['an action elsewhere', { ...manifest({ repository: 'gitlab:a/b' }), 'action.yml': '' }, 'info'],
]);

cases(test, 'package/homepage', [
  [
    'required by the older tool',
    { 'release-gate.config.json': json({ metadata: { requiredFields: ['homepage'] } }) },
    'fail',
  ],
  ['lowered', config({ release: { severity: { 'package/homepage': 'info' } } }), 'info'],
  ['off', config({ release: { severity: { 'package/homepage': 'off' } } }), 'skip'],
]);

cases(test, 'package/author', [
  ['required', config({ release: { metadata: { required_fields: ['author'] } } }), 'fail'],
]);

cases(test, 'package/targets', [
  ['main with no extension', library({ main: './lib/index' }), 'pass'],
  ['a pattern and a null', library({ exports: { './*': './lib/*.js', './x': null } }), 'pass'],
  ['a pattern with no match', library({ exports: { './*': './lib/*.css' } }), 'fail'],
  ['another case', library({ exports: './lib/Index.js' }), 'fail'],
  ['missing from a built folder', library({ types: 'lib/index.d.ts', ...build }), 'fail'],
  ['not built', library({ exports: './dist/a.js', files: ['dist'], ...build }), 'skip'],
  ['not built, and not in files', library({ exports: './dist/a.js', ...build }), 'fail'],
  [
    'built beside package.json',
    library(
      { exports: { './*': './v4/*', '.': './a.js' }, files: ['**/*.js'], ...build },
      { '.gitignore': '*.js' },
    ),
    'skip',
  ],
  [
    'npm applies no override',
    library({ exports: './a.ts', publishConfig: { exports: './lib/index.js' } }),
    'fail',
  ],
  [
    'Yarn 4 does',
    library({
      packageManager: 'yarn@4.0.0',
      exports: './a.ts',
      publishConfig: { exports: './lib/index.js' },
    }),
    'pass',
  ],
  [
    "pnpm's directory",
    library(
      { packageManager: 'pnpm@9', main: 'a.ts', publishConfig: { directory: 'lib' } },
      manifest({ main: 'index.js' }, 'lib'),
    ),
    'pass',
  ],
  [
    'turned off',
    library({ main: 'gone.js' }, config({ release: { boundary: { dry_run: false } } })),
    'skip',
  ],
]);

cases(test, 'package/bin', [
  ['no #!', library({ bin: 'lib/index.js' }), 'fail'],
  [
    'a mark before it',
    library({ bin: { a: 'lib/a' } }, { 'lib/a': '\ufeff#!/usr/bin/env node' }),
    'fail',
  ],
]);

cases(test, 'package/imports', [
  ['an unpacked file', importing("\nrequire('../other')"), 'fail', 'lib/index.js:2'],
  ['a devDependency', importing("import 'ms/sub'", { devDependencies: { ms: '*' } }), 'fail'],
  [
    'a peer, a built-in and itself',
    importing("import 'ms'; import 'fs/promises'; import 'kiln/x'; import 'bun:ffi'", {
      peerDependencies: { ms: '*' },
    }),
    'pass',
  ],
  [
    'optional loads',
    importing("try { require('a') } catch {}\nconst f = () => require('b'); import('c')"),
    'pass',
  ],
  ['a mapped name', importing("import '#other'", { imports: { '#other': './other.js' } }), 'fail'],
]);

cases(test, 'package/dependencies', [
  ['a path', manifest({ dependencies: { a: 'file:../a' } }), 'fail'],
  ['a path for development', manifest({ devDependencies: { a: 'file:../a' } }), 'pass'],
  [
    'a private member',
    {
      ...manifest({ dependencies: { a: '*' } }),
      ...manifest({ name: 'a', private: true }, 'packages/a'),
    },
    'fail',
  ],
  [
    'a catalog, with pnpm',
    manifest({ packageManager: 'pnpm@9', dependencies: { a: 'catalog:' } }),
    'pass',
  ],
  [
    'and a script that uses npm',
    manifest({
      packageManager: 'pnpm@9',
      dependencies: { a: 'catalog:' },
      scripts: { ship: 'npm publish' },
    }),
    'fail',
  ],
  [
    'npm on a tarball',
    manifest({
      packageManager: 'pnpm@9',
      dependencies: { a: 'catalog:' },
      scripts: { ship: 'npm publish a.tgz' },
    }),
    'pass',
  ],
]);

cases(test, 'package/sensitive-files', [
  ['a template', { '.env.example': '' }, 'pass'],
  ['ignored by git', { '.env': '', '.gitignore': '.env' }, 'pass'],
  [
    'an .npmignore lets it in',
    { '.env': '', '.gitignore': '.env', '.npmignore': '' },
    'fail',
    '.env',
  ],
  ['nested node_modules', library({}, { 'lib/node_modules/a/index.js': '' }), 'fail'],
]);

cases(test, 'package/tarball', [
  ['a test', library({}, { 'lib/a.test.js': '' }), 'warn'],
  ['src beside dist', { 'src/a.ts': '', 'dist/a.js': '' }, 'warn', 'src'],
  [
    'with a source map',
    { 'src/a.ts': '', 'dist/a.js.map': json({ sources: ['../src/a.ts'] }) },
    'pass',
  ],
  [
    'an excluded pattern',
    library(
      {},
      { 'lib/a.psd': '', ...config({ release: { boundary: { exclude_patterns: ['*.psd'] } } }) },
    ),
    'warn',
  ],
]);

cases(test, 'package/stale-build', [
  ['a deleted source', { 'dist/a.js.map': json({ sources: ['../src/a.ts'] }) }, 'warn'],
]);

cases(test, 'package/lint', [
  [
    'default before import',
    library({ exports: { default: './lib/index.js', import: './lib/index.js' } }),
    'fail',
  ],
  [
    'ESM read as CommonJS',
    library({ main: 'lib/index.js' }, { 'lib/index.js': 'export const a = 1;' }),
    'warn',
  ],
  ['a manifest that crashes publint', library({}, { 'lib/package.json': 'null' }), 'skip'],
  ['a field that crashes it early', library({ dependencies: [1], repository: 'a/b' }), 'skip'],
  ['a missing target is not said twice', library({ main: 'gone.js' }), 'pass'],
]);

cases(test, 'package/consistency', [
  ['two licences', manifest({ name: 'a', license: 'ISC' }, 'packages/a'), 'info'],
]);

const server = (fields: object) => ({
  'server.json': json({
    name: 'io.a/b',
    description: 'B',
    version: '1.2.0',
    remotes: [],
    ...fields,
  }),
});
const npmEntry = {
  registryType: 'npm',
  identifier: 'kiln',
  version: '1.2.0',
  transport: { type: 'stdio' },
};

cases(test, 'metadata/server-json', [
  ['not about MCP', { 'server.json': json({ port: 1 }) }, 'skip'],
  ['a range', server({ packages: [{ ...npmEntry, version: '^1.2.0' }] }), 'fail'],
  ['a long description', server({ description: 'a'.repeat(101) }), 'fail', 'server.json:3'],
]);

cases(test, 'metadata/sync', [
  ['a suffix', server({ version: '1.2.0-2' }), 'pass'],
  ['no mcpName', server({ packages: [npmEntry] }), 'fail'],
  [
    'another repository',
    {
      ...manifest({ repository: 'a/b' }),
      ...server({ repository: { url: 'https://github.com/a/c' } }),
    },
    'fail',
  ],
  [
    'a mapping',
    {
      'action.yml': 'name: other\n',
      ...config({
        release: { metadata: { sync: [{ file: 'action.yml', mappings: { name: 'name' } }] } },
      }),
    },
    'fail',
    'action.yml:1',
  ],
]);

cases(test, 'metadata/mcp-docs', [
  [
    'an unnamed secret',
    server({ remotes: [{ headers: [{ name: 'X-Kiln', isSecret: true }] }] }),
    'warn',
  ],
  ['no smoke test', server({}), 'info'],
]);

test.run();
