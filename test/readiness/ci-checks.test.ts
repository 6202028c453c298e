import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseShell } from '../../src/readiness/automation/shell.js';
import { cases, config, json, manifest } from '../support/readiness.js';

const stepsOf = (steps: (string | object)[]) =>
  steps.map((step) => (typeof step === 'string' ? { run: step } : step));
const workflow = (steps: (string | object)[], job = {}, top = {}) => ({
  '.github/workflows/ci.yml': json({
    on: 'push',
    ...top,
    jobs: { one: { ...job, steps: stepsOf(steps) } },
  }),
});
const SCRIPTS = {
  lint: 'eslint .',
  test: 'vitest',
  'test:e2e': 'vitest e2e',
  all: 'run-s lint test:*',
  prepack: 'yarn lint',
};
const promising = (script: string, ...args: Parameters<typeof workflow>) => ({
  ...manifest({ scripts: SCRIPTS }),
  'README.md': `# Kiln\n\nRun \`npm run ${script}\`.\n`,
  ...workflow(...args),
});

cases(test, 'ci/workflow', [
  ['GitLab', { '.gitlab-ci.yml': 'test: { script: [npm test] }' }, 'pass'],
  [
    'one of two is broken',
    { ...workflow([]), '.github/workflows/b.yml': 'on: push\njobs:\n\ta: 1\n' },
    'fail',
    '.github/workflows/b.yml:3',
  ],
]);

cases(test, 'ci/readme-parity', [
  ['another manager', promising('test', ['CI=1 pnpm --silent test']), 'pass'],
  ['a variant is another script', promising('test', ['npm run test:e2e']), 'fail', 'README.md:3'],
  ["Bun's own runner", promising('test', ['bun test']), 'fail'],
  [
    'a comment, an echo and a here-document',
    promising('lint', ['# npm run lint\necho "a && npm run lint"\ncat <<EOF\nnpm run lint\nEOF']),
    'fail',
  ],
  ['its own command', promising('lint', ['npx eslint . --max-warnings 0']), 'pass'],
  ['run-s with a pattern', promising('test:e2e', ['yarn all']), 'pass'],
  ['a lifecycle script', promising('lint', ['npm pack']), 'pass'],
  ['turbo', promising('lint', ['pnpm turbo run build lint']), 'pass'],
  ['nx', promising('lint', ['npx nx affected -t test,lint']), 'pass'],
  [
    'a matrix',
    promising('lint', ['npm run ${{ matrix.task }}'], {
      strategy: { matrix: { task: ['test'], include: [{ task: 'lint' }] } },
    }),
    'pass',
  ],
  [
    'a local action',
    {
      ...promising('lint', [{ uses: './a', with: { s: 'lint' } }]),
      'a/action.yml': json({ runs: { steps: [{ run: 'npm run ${{ inputs.s }}' }] } }),
    },
    'pass',
  ],
  [
    'a shell script with a helper',
    {
      ...promising('lint', ['bash ci/run']),
      'ci/run': 'step() { "$@"; }\nstep npm run --silent lint\n',
    },
    'pass',
  ],
  ['make', promising('lint', ['make ci']), 'info'],
  ['a remote workflow', promising('lint', [], { uses: 'a/b/.github/workflows/c.yml@v1' }), 'info'],
  [
    'a configured file',
    {
      ...promising('lint', ['npm run lint']),
      '.gitlab-ci.yml': 'a: { script: [npm test] }',
      ...config({ release: { parity: { ci_path: '.gitlab-ci.yml' } } }),
    },
    'fail',
  ],
]);

const locked = (lockfile: string, command: string) => ({ [lockfile]: '', ...workflow([command]) });

cases(test, 'ci/frozen-install', [
  ['npm install', locked('package-lock.json', 'npm install'), 'warn'],
  ['a named tool', locked('package-lock.json', 'npm i -g pnpm && npm ci'), 'pass'],
  ['Yarn 1', locked('yarn.lock', 'yarn'), 'warn'],
  ['Yarn 4', { ...locked('yarn.lock', 'yarn'), '.yarnrc.yml': '' }, 'pass'],
  ['pnpm, unfrozen', locked('pnpm-lock.yaml', 'pnpm i --no-frozen-lockfile'), 'warn'],
]);

cases(test, 'ci/permissions', [
  ['empty', workflow([], {}, { permissions: {} }), 'pass'],
  ['none', workflow([]), 'warn'],
  ['write-all in a job', workflow([], { permissions: 'write-all' }), 'fail'],
  [
    'a write for two jobs',
    {
      '.github/workflows/a.yml': json({
        permissions: { contents: 'write' },
        jobs: { a: {}, b: {} },
      }),
    },
    'warn',
  ],
]);

const OIDC = { permissions: { 'id-token': 'write' } };
const node = (version: number) => ({
  uses: 'actions/setup-node@v4',
  with: { 'node-version': version },
});

cases(test, 'ci/trusted-publishing', [
  [
    "the job's permissions replace the workflow's",
    workflow(['npm publish'], { permissions: {} }, OIDC),
    'fail',
  ],
  ['an old npm', workflow([node(22), 'npm i -g npm@11.4.0', 'npm publish'], OIDC), 'warn'],
  ['an upgrade', workflow([node(22), 'npm i -g npm@latest', 'npm publish'], OIDC), 'pass'],
  [
    'a secret for something else',
    workflow([node(24), 'npm publish'], { ...OIDC, env: { CHAT: '${{ secrets.CHAT }}' } }),
    'pass',
  ],
  [
    'GitHub Packages',
    workflow(['npm publish'], { env: { NODE_AUTH_TOKEN: '${{ secrets.GITHUB_TOKEN }}' } }),
    'pass',
  ],
  [
    'Changesets with a token',
    workflow([
      {
        uses: 'changesets/action@v1',
        with: { publish: 'pnpm changeset publish' },
        env: { NPM_TOKEN: '${{ secrets.T }}' },
      },
    ]),
    'warn',
  ],
  ['a dry run', workflow(['npm publish --dry-run', 'pnpm dlx pkg-pr-new publish']), 'skip'],
]);

cases(test, 'ci/script-lint', [
  ['under another name', manifest({ scripts: { check: 'tsc && biome check' } }), 'pass'],
]);
cases(test, 'ci/script-typecheck', [['nothing runs tsc', { 'tsconfig.json': '{}' }, 'fail']]);
cases(test, 'ci/pack-check', [['publint', workflow(['npx publint']), 'pass']]);

const action = { 'action.yml': 'name: A\ndescription: Writes SARIF\nruns:\n  main: dist/a.js\n' };

cases(test, 'ci/action', [['its code is not tracked', action, 'fail', 'action.yml:4']]);
cases(test, 'ci/action-fixture', [
  ['its SARIF is dropped', { ...action, ...workflow([{ uses: './' }]) }, 'warn'],
  [
    'its SARIF is uploaded',
    { ...action, ...workflow([{ uses: './' }, { uses: 'github/codeql-action/upload-sarif@v3' }]) },
    'pass',
  ],
]);

test('the shell parser splits commands and drops redirections', () => {
  const { commands } = parseShell('a "b c" \\\n d >out 2>&1 | e#f # g\nx="$(h i)"');
  assert.equal(commands, [['a', 'b c', 'd'], ['e#f'], ['h', 'i'], ['x=$(h i)']]);
});

test('the shell parser takes any text, and gives quoted words back', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab \n\\"\'$(){}<>&|;#`'), maxLength: 40 });
  const property = fc.property(text, fc.array(text, { minLength: 1 }), (noise, words) => {
    assert.ok(parseShell(noise).commands.every((command) => command.length > 0));
    const quoted = words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(' ');
    assert.equal(parseShell(quoted).commands, [words]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.run();
