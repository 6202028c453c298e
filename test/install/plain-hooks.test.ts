import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  addOrigin,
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
import { Sandbox } from '../support/sandbox.js';

/** Stands where the CLI would be, to show which one the hook starts, and how. */
function recorder(repo: Sandbox, file: string, label: string) {
  const note = `echo "${label} $1 \${NODE_EXTRA_CA_CERTS-}" >>../calls`;
  writeScript(repo, file, `${note}; [ "$1" = check ] || cat >>../calls`);
}

test('commits, merges and pushes are guarded, even where PATH has no node', () => {
  const repo = project();
  repo.git('config', 'core.hooksPath', '.git/elsewhere');
  succeeds(repo.gatepost('init'));
  repo.env.PATH = pathWithoutNode();
  succeeds(commit(repo, { 'a.js': 'export {};\n' }));
  assertGuardsCommits(repo);
  assertGuardsPushes(repo);
  repo.git('checkout', '--quiet', '-b', 'upward');
  repo
    .commit({ 'a1_at_functions/count.js': "import '@cart';\n" })
    .git('checkout', '--quiet', 'main');
  repo.commit({
    'a3_og_features/cart.js': 'export {};\n',
    'tsconfig.json':
      '{ "compilerOptions": { "paths": { "@cart": ["./a3_og_features/cart.js"] } } }',
  });
  assertRefused(repo.run('git', ['merge', 'upward']), 'count.js');
});

test('init accepts what is committed and nothing else, and says what to do about it', () => {
  const repo = project({ 'old.js': leak() }).write({ 'untracked.js': leak() });
  const output = succeeds(repo.gatepost('init'));
  assert.match(output, /Accepted 1 finding .* Commit that file\.\n.*Rotate these:\n {2}old\.js:1 /);
  assert.match(output, 'gatepost recon --infer-layers');
  assertRefused(commit(repo), 'untracked.js');
  repo.commit({ 'a1_at_functions/count.js': 'export {};\n' });
  assert.match(succeeds(repo.gatepost('init')), /^✓ gatepost is already set up[^\n]*\n$/);
});

test('hooks that were there run first and once, with their arguments, stdin and veto', () => {
  const repo = project();
  writeScript(repo, '.git/hooks/pre-commit', 'echo own >>../calls; test ! -e ../refuse || exit 7');
  writeScript(repo, '.git/hooks/pre-push', 'echo "own $1" >>../calls; cat >>../calls');
  recorder(repo, '../bin/gatepost', 'gate');
  const { undo } = installReversibly(repo);

  succeeds(commit(repo));
  assert.equal(takeCalls(repo), ['own', 'gate check ']);
  addOrigin(repo);
  succeeds(repo.run('git', ['push', 'origin', 'main', 'main:other']));
  const refs = ['main', 'other'].map(
    (name) =>
      `refs/heads/main ${repo.git('rev-parse', 'HEAD')} refs/heads/${name} ${'0'.repeat(40)}`,
  );
  assert.equal(takeCalls(repo), ['own origin', ...refs, 'gate pre-push ', ...refs]);
  repo.write({ '../refuse': '' });
  assert.is(repo.run('sh', ['.git/hooks/pre-commit']).status, 7);
  assert.equal(takeCalls(repo), ['own']);
  undo();
});

const OWN_HOOKS: Record<string, (repo: Sandbox) => void> = {
  'runs the files of $0.d': (repo) => {
    writeScript(repo, '.git/hooks/pre-commit', 'for f in "$0.d"/*; do "$f"; done');
    writeScript(repo, '.git/hooks/pre-commit.d/note', 'echo own >>../calls');
  },
  'is a link to a script that looks at its name': (repo) => {
    const body = '[[ ${0##*/} == pre-commit ]] && echo own >>../calls';
    writeScript(repo, 'tools/hook', body, '#!/usr/bin/env bash');
    fs.symlinkSync('../../tools/hook', repo.path('.git/hooks/pre-commit'));
  },
  'is a link to a script that looks for its real folder': (repo) => {
    writeScript(repo, 'tools/hook', '. ".git/hooks/$(dirname "$(readlink "$0")")/note"');
    repo.write({ 'tools/note': 'echo own >>../calls\n' });
    fs.symlinkSync('../../tools/hook', repo.path('.git/hooks/pre-commit'));
  },
  'starts itself again in bash': (repo) => {
    const body = '[ -n "$AGAIN" ] || AGAIN=1 exec bash "$0" "$@"\necho own >>../calls';
    writeScript(repo, '.git/hooks/pre-commit', body);
  },
  'is written in JavaScript': (repo) => {
    const body = "require('fs').appendFileSync('../calls', 'own\\n');";
    writeScript(repo, '.git/hooks/pre-commit', body, `#!${process.execPath}`);
  },
};

for (const [name, setUp] of Object.entries(OWN_HOOKS)) {
  test(`a hook that ${name} still works`, () => {
    const repo = project();
    setUp(repo);
    recorder(repo, '../bin/gatepost', 'gate');
    const { undo } = installReversibly(repo);
    succeeds(commit(repo));
    assert.equal(takeCalls(repo), ['own', 'gate check ']);
    undo();
  });
}

test('a hook that git ignored stays off, and a dead link is not written through', () => {
  const repo = project().write({ '.git/hooks/pre-commit': '#!/bin/sh\nexit 1\n' });
  fs.symlinkSync('../../gone', repo.path('.git/hooks/pre-push'));
  const { undo } = installReversibly(repo);
  succeeds(commit(repo));
  assert.not.ok(repo.exists('gone'));
  undo();
});

test('core.hooksPath is followed, and only a folder that init made is removed', () => {
  for (const existed of [false, true]) {
    const repo = project();
    if (existed) fs.mkdirSync(repo.path('tools/hooks'), { recursive: true });
    repo.git('config', 'core.hooksPath', 'tools/hooks');
    const { undo } = installReversibly(repo);
    assert.not.match(repo.read('tools/hooks/pre-commit'), process.execPath);
    undo();
  }
});

test('a linked worktree shares the hooks, and the record of where node is', () => {
  const repo = project();
  repo.git('worktree', 'add', '--quiet', '../linked');
  const linked = within(repo, '../linked');
  succeeds(linked.gatepost('init'));
  linked.env.PATH = pathWithoutNode();
  assertGuardsCommits(linked);
  assert.ok(repo.exists('.git/hooks/pre-commit'));
});

test("the package's gatepost comes before the root's, and that before the one on PATH", () => {
  const repo = project({ 'web app/package.json': '{}' });
  repo.env.NODE_EXTRA_CA_CERTS = 'certificates';
  succeeds(within(repo, 'web app').gatepost('init'));
  succeeds(repo.gatepost('init'));
  for (const file of ['../bin', 'node_modules/.bin', 'web app/node_modules/.bin']) {
    recorder(repo, `${file}/gatepost`, file);
    succeeds(commit(repo));
    assert.equal(takeCalls(repo), [`${file} check `]);
  }
  addOrigin(repo);
  succeeds(repo.run('git', ['push', 'origin', 'main']));
  assert.match(takeCalls(repo)[0] ?? '', 'pre-push certificates');
});

test('without gatepost, or without node, the hook fails with one line', () => {
  const repo = project();
  installReversibly(repo);
  fs.rmSync(repo.path('.git/gatepost-install'));
  repo.env.PATH = pathWithoutNode();
  assert.match(commit(repo).output, /^gatepost: not found: install .*\n$/);
  addOrigin(repo);
  assert.is.not(repo.run('git', ['push', 'origin', 'main']).status, 0);
  recorder(repo, 'node_modules/.bin/gatepost', 'local');
  assertRefused(commit(repo), 'PATH has no node');
});

test('a hook that its own installer has written again is kept once', () => {
  const repo = project();
  writeScript(repo, '.git/hooks/pre-push', 'true');
  const { undo } = installReversibly(repo);
  writeScript(repo, '.git/hooks/pre-push', 'true');
  succeeds(repo.gatepost('init'));
  undo();
});

const REFUSALS: [string, string, (repo: Sandbox) => void][] = [
  [
    'init',
    'pre-push.before-gatepost holds the one before it',
    (repo) =>
      repo.write({ '.git/hooks/pre-push': 'b', '.git/hooks/pre-push.before-gatepost': 'a' }),
  ],
  ['init', 'fail_on', (repo) => repo.write({ 'gatepost.config.yaml': 'fail_on: hihg\n' })],
  ['init', 'is not a folder', (repo) => repo.git('config', 'core.hooksPath', '.gitignore')],
  [
    'uninstall',
    'would be lost',
    (repo) => {
      installReversibly(repo);
      fs.appendFileSync(repo.path('.git/hooks/pre-push'), 'git lfs pre-push "$@"\n');
    },
  ],
];

for (const [command, message, setUp] of REFUSALS) {
  test(`${command} changes nothing when it says "${message}"`, () => {
    const repo = project();
    setUp(repo);
    const before = stateOf(repo);
    const { status, stderr } = repo.gatepost(command);
    assert.is(status, 3);
    assert.match(stderr, message);
    assert.equal(stateOf(repo), before);
  });
}

test('outside a repository both commands are usage errors', () => {
  for (const command of ['init', 'uninstall']) assert.is(new Sandbox().gatepost(command).status, 3);
});

test.run();
