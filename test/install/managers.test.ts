import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { ManagerName } from '../../src/install/manager.js';
import {
  assertGuardsCommits,
  assertGuardsPushes,
  assertRefused,
  commit,
  installReversibly,
  leak,
  pathWithoutNode,
  project,
  stateOf,
  succeeds,
  takeCalls,
  within,
  writeScript,
} from '../support/hooks.js';
import { PROJECT, type Files, type Sandbox } from '../support/sandbox.js';
import { testWith } from '../support/skip.js';

const { resolve } = createRequire(path.join(PROJECT, 'test/hook-managers/package.json'));
const binOf = (name: string, file: string) => path.join(path.dirname(resolve(name)), file);

const husky = (repo: Sandbox, ...args: string[]) =>
  succeeds(repo.run(process.execPath, [binOf('husky', 'bin.js'), ...args]));

const simpleGitHooks = (repo: Sandbox) =>
  succeeds(repo.run(process.execPath, [binOf('simple-git-hooks', 'cli.js')]));

function lefthook(repo: Sandbox) {
  const [system, suffix] =
    process.platform === 'win32' ? ['windows', '.exe'] : [process.platform, ''];
  repo.env.LEFTHOOK_BIN = resolve(`lefthook-${system}-${process.arch}/bin/lefthook${suffix}`);
  return succeeds(repo.run(repo.env.LEFTHOOK_BIN, ['install']));
}

const NOTE = 'echo own >>../calls';
/** As a formatter does, it changes what is staged. */
const STAGE_LEAK = 'test ! -e ../leak.js || { cp ../leak.js .; git add leak.js; }';

function assertRunsAfterOwnCommand(repo: Sandbox) {
  succeeds(commit(repo));
  assert.equal(takeCalls(repo), ['own']);
  assertRefused(commit(repo.write({ '../leak.js': leak() })), 'leak.js');
  fs.rmSync(repo.path('../leak.js'));
  repo.git('rm', '--quiet', '--force', 'leak.js');
}

test('husky: the gate outlives `exit`, `cd`, a drained stdin and a new install', () => {
  const repo = project({
    '.husky/pre-commit': `${NOTE}\n${STAGE_LEAK}\ncd ..\nexit 0`,
    '.husky/pre-push': '#!/bin/sh\nwhile read -r ref _; do echo "$1 $ref" >>../calls; done\n',
  });
  husky(repo);
  assert.match(succeeds(repo.gatepost('init')), 'husky, whose hooks git runs');
  husky(repo.commit());
  assertRunsAfterOwnCommand(repo);
  takeCalls(repo);
  assertGuardsPushes(repo);
  assert.equal(
    takeCalls(repo),
    ['main', 'a-clean', 'z-leaky'].map((name) => `origin refs/heads/${name}`),
  );
});

test('husky: a failing line stops the hook, and a hook may source another', () => {
  const repo = project({
    '.husky/pre-commit': `test ! -e ../refuse\n${NOTE}\n`,
    '.husky/pre-merge-commit': '. .husky/pre-commit\n',
  });
  husky(repo);
  installReversibly(repo);
  succeeds(repo.run('sh', ['.husky/_/pre-merge-commit']));
  assert.equal(takeCalls(repo), ['own']);
  assert.is(commit(repo.write({ '../refuse': '' })).status, 1);
  assert.equal(takeCalls(repo), []);
});

test('husky in a subfolder: found from the top of a fresh clone, and run without node', () => {
  const repo = project({
    'web/package.json': '{ "scripts": { "prepare": "cd .. && husky web/.husky" } }',
    'web/.husky/pre-commit': 'cd web\n',
  });
  assert.match(succeeds(repo.gatepost('init')), 'cd web && npm run prepare');
  husky(repo, 'web/.husky');
  repo.env.PATH = pathWithoutNode();
  assertGuardsCommits(repo);
});

test('husky before version 9, where git runs the tracked files', () => {
  const rerun = '[ -n "$started" ] || { started=1 sh -e "$0" "$@"; exit; }\n';
  const repo = project({ '.husky/_/husky.sh': rerun });
  writeScript(repo, '.husky/pre-commit', `. "$(dirname -- "$0")/_/husky.sh"\n${NOTE}`);
  // As in a fresh clone, husky is installed last.
  installReversibly(repo);
  assert.match(repo.read('.husky/pre-push'), /^#!/);
  repo.git('config', 'core.hooksPath', '.husky');
  assert.not.match(succeeds(repo.gatepost('init')), /created|active/);
  succeeds(commit(repo));
  assert.equal(takeCalls(repo), ['own']);
  assertGuardsPushes(repo);
});

test('a .husky folder that git runs without husky holds plain hooks', () => {
  const repo = project({ '.husky/pre-commit': '#!/bin/bash\n' });
  repo.git('config', 'core.hooksPath', '.husky');
  assert.is(installReversibly(repo).manager, 'git');
});

test('husky: uninstall in another clone keeps the lines that were added since', () => {
  const repo = project({ '.husky/pre-commit': 'a\n' });
  installReversibly(repo);
  fs.appendFileSync(repo.path('.husky/pre-push'), 'b\n');
  repo.commit().git('clone', '--quiet', '.', '../clone');
  const clone = within(repo, '../clone');
  succeeds(clone.gatepost('uninstall'));
  assert.equal(fs.readdirSync(clone.path('.husky')), ['pre-commit', 'pre-push']);
  assert.equal([clone.read('.husky/pre-commit'), clone.read('.husky/pre-push')], ['a\n', 'b\n']);
});

test('lefthook: the gate runs last, sees every pushed ref and leaves the tree clean', () => {
  const repo = project({
    'lefthook.yml': `source_dir: tools\npre-commit:\n  scripts:\n    stamp.sh:\n      runner: sh\n`,
  });
  writeScript(repo, 'tools/pre-commit/stamp.sh', `${NOTE}\n${STAGE_LEAK}`);
  lefthook(repo);
  writeScript(repo, '.git/hooks/pre-push', 'true');
  assert.match(succeeds(repo.gatepost('init')), /pre-push will no longer run.*lefthook install/s);
  lefthook(repo.commit());
  assertRunsAfterOwnCommand(repo);
  assertGuardsPushes(repo);
  assert.is(repo.git('status', '--porcelain'), '');
});

test('lefthook: uninstall finds a plain hook that lefthook has renamed', () => {
  const repo = project();
  writeScript(repo, '.git/hooks/pre-commit', NOTE);
  installReversibly(repo);
  lefthook(repo.write({ 'lefthook.yml': 'pre-commit:\n  jobs:\n    - run: "true"\n' }));
  succeeds(repo.gatepost('uninstall'));
  assert.is(repo.read('.git/hooks/pre-commit.old'), `#!/bin/sh\n${NOTE}\n`);
});

test('simple-git-hooks: the gate survives an install, and an older branch still commits', () => {
  const hooks = { 'pre-commit': `${NOTE}; ${STAGE_LEAK}`, 'pre-push': 'cat >/dev/null' };
  const repo = project({ 'package.json': JSON.stringify({ 'simple-git-hooks': hooks }) });
  repo.git('branch', 'older');
  simpleGitHooks(repo);
  assert.match(succeeds(repo.gatepost('init')), 'npx simple-git-hooks');
  simpleGitHooks(repo.commit());
  assertRunsAfterOwnCommand(repo);
  assertGuardsPushes(repo);
  repo.git('checkout', '--quiet', 'older');
  assert.match(succeeds(commit(repo)), 'gatepost skipped');
});

test('simple-git-hooks: a hook that it preserves is joined as a plain one', () => {
  const repo = project({ 'simple-git-hooks.json': '{ "preserveUnused": ["pre-commit"] }' });
  writeScript(repo, '.git/hooks/pre-commit', `${NOTE}; ${STAGE_LEAK}`);
  installReversibly(repo);
  simpleGitHooks(repo.write({ 'package.json': '{}' }));
  assertRunsAfterOwnCommand(repo);
});

const PRE_COMMIT_CONFIG = (id: string) => ({
  '.pre-commit-config.yaml': `repos:\n  - repo: local\n    hooks:\n      - { id: ${id}, name: own, language: system, always_run: true, entry: "sh -c '${NOTE}'" }\n`,
});

testWith(test, 'pre-commit', 'pre-commit: either may be installed first', () => {
  const repo = project(PRE_COMMIT_CONFIG('note'));
  const install = (...types: string[]) =>
    succeeds(repo.run('pre-commit', ['install', ...types.flatMap((type) => ['-t', type])]));
  install('pre-commit');
  assert.match(succeeds(repo.gatepost('init')), '- id: gatepost');
  install('pre-commit', 'pre-push');
  succeeds(commit(repo));
  assert.equal(takeCalls(repo), ['own']);
  assertGuardsCommits(repo);
  assertGuardsPushes(repo);
  succeeds(repo.gatepost('uninstall'));
  const left = fs.readdirSync(repo.path('.git/hooks')).filter((name) => !name.endsWith('.sample'));
  assert.equal(left, ['pre-commit', 'pre-push']);
});

testWith(test, 'pre-commit', 'pre-commit accepts the hooks that this repository offers', () => {
  const manifest = path.join(PROJECT, '.pre-commit-hooks.yaml');
  succeeds(project().run('pre-commit', ['validate-manifest', manifest]));
});

test('pre-commit: with the entry in its config, only pushes get a hook', () => {
  const repo = project({ ...PRE_COMMIT_CONFIG('gatepost'), 'lefthook.yml': '' });
  assert.match(
    succeeds(repo.gatepost('init', '--manager', 'pre-commit')),
    'pre-commit install -t pre-commit',
  );
  assert.equal(
    [repo.exists('.git/hooks/pre-commit'), repo.exists('.git/hooks/pre-push')],
    [false, true],
  );
});

const manifest = '{\r\n\t"simple-git-hooks": {\r\n\t\t"pre-push": "a \\"b\\""\r\n\t}\r\n}';

/** The manager that `init` should choose, the one asked for, and the files. */
const ROUND_TRIPS: [ManagerName, ManagerName | undefined, Files][] = [
  ['husky', undefined, { '.husky/pre-commit': '\ufeff#!/bin/sh\r\na', '.husky/pre-push': '' }],
  ['husky', 'husky', {}],
  [
    'lefthook',
    undefined,
    { '.config/lefthook.jsonc': '{\n  // Ours.\n  "pre-push": { "piped": true }\n}' },
  ],
  ['lefthook', 'lefthook', {}],
  ['simple-git-hooks', undefined, { 'package.json': manifest }],
  ['simple-git-hooks', undefined, { 'package.json': '{\n  "simple-git-hooks": {}\n}\n' }],
  ['simple-git-hooks', 'simple-git-hooks', {}],
  ['git', undefined, { 'template/package.json': manifest, 'template/.husky/pre-push': '' }],
];

for (const [manager, asked, files] of ROUND_TRIPS) {
  test(`${manager} with [${Object.keys(files)}]: uninstall restores every byte`, () => {
    const installed = installReversibly(project(files), asked);
    assert.is(installed.manager, manager);
    installed.undo();
  });
}

const UNEDITABLE: Record<string, string> = {
  'lefthook.toml': 'colors = false\n',
  'lefthook.yml': 'pre-push: { jobs: [] }\n',
  'lefthook.json': '{ "pre-push": ',
  '.simple-git-hooks.cjs': 'module.exports = {};\n',
};

for (const [file, text] of Object.entries(UNEDITABLE)) {
  test(`${file} that cannot be edited is left alone, and the lines are printed`, () => {
    const repo = project({ [file]: text });
    const before = stateOf(repo);
    const { status, stdout } = repo.gatepost('init');
    assert.is(status, 3);
    for (const word of [file, 'pre-merge-commit', 'gatepost.sh']) assert.match(stdout, word);
    assert.equal(stateOf(repo), before);
  });
}

test('once the printed TOML has been added, init finishes and the gate works', () => {
  const repo = project({ 'lefthook.toml': '' });
  const lines = repo.gatepost('init').stdout.split('\n\n').slice(1, -1).join('\n');
  succeeds(repo.write({ 'lefthook.toml': lines }).gatepost('init'));
  lefthook(repo.commit());
  assertGuardsCommits(repo);
  assert.is(repo.gatepost('uninstall').status, 3);
});

test('a husky file that is a link is not written through', () => {
  const repo = project({ 'shared.sh': 'a\n', '.husky/pre-push': '' });
  fs.symlinkSync('../shared.sh', repo.path('.husky/pre-commit'));
  assert.match(repo.gatepost('init').stdout, 'it is a link');
  assert.is(repo.read('shared.sh'), 'a\n');
});

test.run();
