import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runPreflight } from '../../src/index.js';
import { cases, config, json, manifest } from '../support/readiness.js';
import { CLI, repository, Sandbox } from '../support/sandbox.js';

const needing = (range: string, fields = {}) =>
  manifest({ dependencies: { ms: range }, ...fields });
const npmLock = (version: string) => ({
  'package-lock.json': json({ packages: { 'node_modules/ms': { version } } }),
});
const pnpmLock = (specifier: string, more = '') => ({
  'pnpm-lock.yaml': `${more}importers:\n  .:\n    dependencies:\n      ms:\n        specifier: '${specifier}'\n`,
});

cases(test, 'preflight/package-json', [
  ['a byte-order mark', { './package.json': '\ufeff{}' }, 'pass'],
  ['a trailing comma', { './package.json': '{\n"a": 1,\n}' }, 'fail', 'package.json:3'],
  ['a list', { './package.json': '[]' }, 'fail'],
]);

cases(test, 'preflight/node-version', [
  ['in range', manifest({ engines: { node: '>=18' } }), 'pass'],
  ['too old', manifest({ engines: { node: '>=99' } }), 'fail', 'package.json:5'],
  ['no range at all', manifest({ engines: { node: 'newest' } }), 'fail'],
]);

cases(test, 'preflight/package-manager', [
  ['devEngines', manifest({ devEngines: { packageManager: { name: 'bun' } } }), 'pass'],
  ['an unknown name', manifest({ packageManager: 'pip@1' }), 'fail'],
  ['two lockfiles', { ...npmLock('1.0.0'), 'yarn.lock': '' }, 'fail'],
  [
    'two, one declared',
    { ...manifest({ packageManager: 'npm@10' }), ...npmLock('1.0.0'), 'yarn.lock': '' },
    'warn',
    'yarn.lock',
  ],
  [
    "the declared manager's is ignored, another's is not",
    {
      ...manifest({ packageManager: 'yarn@4' }),
      ...npmLock('1.0.0'),
      'yarn.lock': '',
      '.gitignore': 'yarn.lock',
    },
    'warn',
    'package-lock.json',
  ],
  [
    'an ignored leftover',
    { ...npmLock('1.0.0'), 'yarn.lock': '', '.gitignore': 'yarn.lock' },
    'pass',
  ],
]);

cases(test, 'preflight/lockfile', [
  ['a library', needing('^2'), 'warn'],
  ['a bin', needing('^2', { bin: 'cli.js' }), 'fail'],
  ['turned off', { ...needing('^2', { bin: 'cli.js' }), '.npmrc': 'package-lock=false' }, 'info'],
  [
    'ignored',
    { ...needing('^2', { bin: 'cli.js' }), ...npmLock('2.0.0'), '.gitignore': '*-lock.json' },
    'fail',
  ],
  ['only peers', manifest({ peerDependencies: { next: '*' } }), 'skip'],
]);

cases(test, 'preflight/lockfile-drift', [
  ['npm: a wider range', { ...needing('>=2'), ...npmLock('2.1.3') }, 'pass'],
  ['npm: an alias', { ...needing('npm:@a/b@^3'), ...npmLock('2.1.3') }, 'fail', 'package.json:5'],
  [
    'npm: version 1',
    { ...needing('^2'), 'package-lock.json': json({ dependencies: { ms: { version: '2.0.0' } } }) },
    'pass',
  ],
  [
    'npm: conflict markers',
    { ...needing('^2'), 'package-lock.json': '{\n<<<<<<< HEAD\n}' },
    'fail',
    'package-lock.json:2',
  ],
  ['pnpm: another specifier', { ...needing('^2.0.0'), ...pnpmLock('^2.1.0') }, 'fail'],
  [
    'pnpm: an override',
    { ...needing('^2', { pnpm: { overrides: { 'ms@<3': '2.1.3' } } }), ...pnpmLock('2.1.3') },
    'pass',
  ],
  ['pnpm: a removed dependency', pnpmLock('^2'), 'fail'],
  ['pnpm: version 5', { ...needing('^2'), 'pnpm-lock.yaml': 'specifiers:\n  ms: ^2\n' }, 'pass'],
  [
    'pnpm: a changed catalog',
    {
      ...needing('catalog:'),
      ...pnpmLock('catalog:', 'catalogs: { default: { ms: { specifier: ^2 } } }\n'),
      'pnpm-workspace.yaml': 'catalog: { ms: ^3 }',
    },
    'fail',
  ],
  [
    'Yarn 1: a shared entry',
    { ...needing('^2'), 'yarn.lock': 'ms@2.0.0, "ms@^2":\r\n  version "2.0.0"\r\n' },
    'pass',
  ],
  [
    'Yarn 1: conflict markers',
    { ...needing('^2'), 'yarn.lock': 'ms@^2:\n=======\n' },
    'fail',
    'yarn.lock:2',
  ],
  [
    'Yarn 4: another range',
    { ...needing('^3'), 'yarn.lock': '__metadata: {}\n"ms@npm:^2": {}\n' },
    'fail',
  ],
  [
    'Bun: another specifier',
    { ...needing('^3'), 'bun.lock': '{"workspaces": {"": {"dependencies": {"ms": "^2",},},},}' },
    'fail',
    'package.json:5',
  ],
  ['Bun: binary', { ...needing('^3'), 'bun.lockb': '\0' }, 'skip'],
]);

cases(test, 'preflight/dependencies', [
  ['one is missing', { ...needing('^2'), 'node_modules/other/package.json': '{}' }, 'warn'],
  ['an optional one is missing', manifest({ optionalDependencies: { fsevents: '*' } }), 'pass'],
]);

cases(test, 'preflight/script-build', [
  ['a tsconfig that emits', { 'tsconfig.json': '{}' }, 'warn'],
  [
    'noEmit in its base',
    {
      'tsconfig.json': '{"extends": "./base"}',
      'base.json': '{"compilerOptions": {"noEmit": true,}}',
    },
    'info',
  ],
]);

cases(test, 'preflight/env-files', [
  ['dotenv with no file', manifest({ dependencies: { dotenv: '*' } }), 'warn'],
  [
    'a configured one is missing',
    { '.env': '', ...config({ preflight: { env_files: ['.env.local'] } }) },
    'warn',
    '.env.local',
  ],
  [
    'the older tool turns it off',
    { 'repo-preflight.config.json': json({ checks: { envFiles: false } }) },
    'skip',
  ],
  [
    "gatepost's own config wins",
    {
      'repo-preflight.config.json': json({ checks: { envFiles: false } }),
      ...config({ preflight: { checks: { env_files: true } } }),
    },
    'info',
  ],
]);

cases(test, 'preflight/workspaces', [
  [
    'the same name twice',
    {
      ...manifest({ workspaces: { packages: ['p/*'] } }),
      ...manifest({}, 'p/a'),
      ...manifest({}, 'p/b'),
    },
    'fail',
  ],
  [
    'the twin is a fixture',
    {
      ...manifest({ workspaces: ['./p/**'] }),
      ...manifest({}, 'p/a'),
      ...manifest({}, 'p/a/test/b'),
    },
    'pass',
  ],
  [
    'no match',
    { 'pnpm-workspace.yaml': 'packages:\n  - apps/*\n' },
    'warn',
    'pnpm-workspace.yaml:2',
  ],
  ['broken YAML', { 'pnpm-workspace.yaml': 'packages:\n  - [a\n' }, 'fail'],
]);

test('runPreflight gives the report and an exit code', async () => {
  const { dir } = new Sandbox().write({
    ...manifest({ engines: { node: '>=99' } }),
    ...config({ preflight: { scripts: ['lint'] } }),
  });
  const { verdict, exitCode, checks } = await runPreflight(dir);
  assert.equal([verdict, exitCode], ['Not ready', 1]);
  assert.equal(
    checks.map(({ id }) => id).filter((id) => id.includes('script')),
    ['preflight/script-lint'],
  );
});

test('a member is judged with the lockfile of its root', async () => {
  const repo = repository({
    ...manifest({ workspaces: ['a'] }),
    ...manifest({ dependencies: { ms: '^2' } }, 'a'),
    ...npmLock('2.0.0'),
  });
  const { checks } = await runPreflight(repo.path('a'));
  const drift = checks.find(({ id }) => id === 'preflight/lockfile-drift');
  assert.equal([drift?.package, drift?.status], ['a', 'pass']);
});

test('a push is refused only for a fail that it brings', () => {
  const repo = repository({ ...needing('^3', { engines: { node: '>=99' } }), ...npmLock('2.0.0') });
  const push = () => {
    const line = `refs/heads/main ${repo.git('rev-parse', 'HEAD')} refs/heads/main ${repo.git('rev-parse', 'HEAD~')}\n`;
    return repo.run(process.execPath, [CLI, 'pre-push', 'origin', '--json'], line);
  };
  repo.commit(needing('^3', { engines: { node: '>=99' }, description: 'changed' }));
  const old = push();
  assert.is(old.status, 0, old.output);
  assert.match(old.stderr, 'preflight/node-version');

  repo.commit(manifest({ dependencies: { ms: '^3', kleur: '^4' } })).write(needing('^2'));
  const fresh = push();
  assert.is(fresh.status, 1);
  assert.match(fresh.stderr, 'dependencies.kleur');
  assert.not.match(fresh.stderr, 'dependencies.ms');
  assert.ok(JSON.parse(fresh.stdout).scan);
});

test.run();
