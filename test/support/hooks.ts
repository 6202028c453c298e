import fs from 'node:fs';
import path from 'node:path';
import * as assert from 'uvu/assert';
import { carryOut, planInstall, planUninstall } from '../../src/install/install.js';
import type { ManagerName } from '../../src/install/manager.js';
import type { Site } from '../../src/install/site.js';
import { unique } from '../../src/model/collections.js';
import { githubToken } from './random.js';
import { CLI, Sandbox, type Files } from './sandbox.js';

export const NO_READINESS = { 'gatepost.config.yaml': 'pre_push: { readiness: "off" }\n' };

export const leak = () => `export const token = '${githubToken()}';\n`;

export function writeScript(box: Sandbox, name: string, body: string, shebang = '#!/bin/sh') {
  box.write({ [name]: `${shebang}\n${body}\n` });
  fs.chmodSync(box.path(name), 0o755);
}

/** A repository in a folder with an awkward name, with this build first on PATH. */
export function project(files: Files = {}) {
  const outer = new Sandbox();
  const repo = new Sandbox(outer.path("the shop's $dir"));
  fs.mkdirSync(repo.dir);
  writeScript(outer, 'bin/gatepost', `exec '${process.execPath}' '${CLI}' "$@"`);
  repo.env.PATH = outer.path('bin') + path.delimiter + process.env.PATH;
  repo.git('init', '--quiet');
  return repo.commit({ ...NO_READINESS, '.gitignore': 'node_modules\n', ...files });
}

export function addOrigin(repo: Sandbox) {
  repo.git('init', '--quiet', '--bare', '../origin.git');
  repo.git('remote', 'add', 'origin', '../origin.git');
}

/** The same environment, in another folder. */
export function within(repo: Sandbox, folder: string) {
  return Object.assign(new Sandbox(repo.path(folder)), { env: { ...repo.env } });
}

/** A PATH with git and sh alone, as a desktop client might have. */
export function pathWithoutNode() {
  const bin = new Sandbox();
  for (const tool of ['git', 'sh', 'basename', 'dirname']) {
    fs.symlinkSync(bin.run('sh', ['-c', `command -v ${tool}`]).stdout.trim(), bin.path(tool));
  }
  return bin.dir;
}

export function succeeds({ status, output }: { status: number | null; output: string }) {
  assert.is(status, 0, output);
  return output;
}

export function commit(repo: Sandbox, files: Files = {}) {
  return repo.stage(files).run('git', ['commit', '--allow-empty', '-m', 'change']);
}

/** What the hooks have appended to `../calls` since the last look. */
export function takeCalls(repo: Sandbox) {
  const calls = repo.exists('../calls') ? repo.read('../calls') : '';
  repo.write({ '../calls': '' });
  return calls.split('\n').slice(0, -1);
}

/** The name, bytes and mode of all that `init` may touch. */
export function stateOf(repo: Sandbox, folder = '.'): string[] {
  return fs.readdirSync(repo.path(folder)).flatMap((entry) => {
    const name = path.posix.join(folder, entry);
    const stats = fs.lstatSync(repo.path(name));
    if (name === '.git') return stats.isDirectory() ? stateOf(repo, '.git/hooks') : [];
    if (stats.isSymbolicLink()) return `${name} -> ${fs.readlinkSync(repo.path(name))}`;
    if (stats.isDirectory()) return [`${name}/`, ...stateOf(repo, name)];
    return `${name} ${stats.mode} ${fs.readFileSync(repo.path(name), 'latin1')}`;
  });
}

export function assertRefused(result: { status: number | null; output: string }, file: string) {
  assert.is.not(result.status, 0, result.output);
  assert.match(result.output, file);
}

export function assertGuardsCommits(repo: Sandbox) {
  assertRefused(commit(repo, { 'leak.js': leak() }), 'leak.js');
  repo.git('rm', '--quiet', '--force', 'leak.js');
}

/** The leak is on the second of two refs and not on HEAD, which is where managers lose sight of it. */
export function assertGuardsPushes(repo: Sandbox) {
  addOrigin(repo);
  repo.git('checkout', '--quiet', '-b', 'z-leaky');
  repo.commit({ 'leak.js': leak() }).git('checkout', '--quiet', 'main');
  succeeds(repo.run('git', ['push', '--set-upstream', 'origin', 'main']));
  repo.git('checkout', '--quiet', '-b', 'a-clean');
  repo.commit({ 'clean.txt': 'clean\n' }).git('checkout', '--quiet', 'main');
  assertRefused(repo.run('git', ['push', 'origin', 'a-clean', 'z-leaky']), 'leak.js');
}

function siteOf(repo: Sandbox): Site {
  const commonDir = repo.path('.git');
  const manifests = repo.git('ls-files', '*/package.json').split('\n');
  return {
    root: repo.dir,
    cwd: repo.dir,
    commonDir,
    hooksDir: repo.path(repo.git('rev-parse', '--git-path', 'hooks')),
    defaultHooksDir: path.join(commonDir, 'hooks'),
    packages: unique(['', ...manifests].map((file) => repo.path(path.dirname(file)))),
    node: process.execPath,
    cli: CLI,
  };
}

/**
 * Installs in this process, which is quicker than the CLI, and checks that a second time would
 * change nothing. `undo` checks that uninstalling restores everything.
 */
export function installReversibly(repo: Sandbox, asked?: ManagerName) {
  const site = siteOf(repo);
  const before = stateOf(repo);
  const plan = planInstall(site, asked);
  assert.equal(plan.manualEdits, []);
  carryOut(site, plan);
  assert.not.equal(stateOf(repo), before);
  assert.equal(planInstall(site, asked).changes, []);
  const undo = () => {
    carryOut(site, planUninstall(site));
    assert.equal(stateOf(repo), before);
  };
  return { manager: plan.manager, undo };
}
