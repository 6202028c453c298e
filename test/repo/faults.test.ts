import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check, scan } from '../../src/index.js';
import { writeAtomically } from '../../src/repo/atomic-write.js';
import { Table } from '../../src/repo/cache-table.js';
import { runProgram } from '../../src/repo/run-program.js';
import { places, secretLine } from '../support/samples.js';
import { CLI, repository, Sandbox } from '../support/sandbox.js';

const onPosix = process.platform === 'win32' ? test.skip : test;
const onLinux = process.platform === 'linux' ? test : test.skip;

test('a lost object or a broken index is an engine error', () => {
  const repo = repository({ 'a.js': '' }).stage({ 'b.js': secretLine() });
  const id = repo.git('rev-parse', ':b.js');
  fs.rmSync(repo.path(`.git/objects/${id.slice(0, 2)}/${id.slice(2)}`));
  const lost = repo.gatepost('check');
  assert.equal([lost.status, lost.stdout], [2, '']);
  assert.match(lost.stderr, 'git fsck');
  assert.is(repo.write({ '.git/index': 'garbage' }).gatepost('check').status, 2);
});

test('a partial clone fetches nothing, and names what it lacks', async () => {
  const origin = repository({ 'old.js': secretLine() }).commit({
    'old.js': '',
    'new.js': secretLine(),
  });
  origin.git('config', 'uploadpack.allowFilter', 'true');
  const clone = new Sandbox();
  clone.git('clone', '--quiet', '--filter=blob:none', `file://${origin.dir}`, '.');
  const before = clone.git('count-objects', '-v');
  const report = await scan(clone.dir, { history: true });
  assert.equal(places(report), ['new.js:1']);
  assert.match(report.scan.skipped[0].reason, 'partial clone');
  assert.is(clone.git('count-objects', '-v'), before);
});

test('a SHA-256 repository works like any other', async () => {
  const repo = new Sandbox();
  repo.git('init', '--quiet', '--object-format=sha256');
  repo.commit({ 'old.js': secretLine() }).stage({ 'new.js': secretLine() });
  assert.equal(places(await check(repo.dir)), ['new.js:1']);
  assert.equal(places(await scan(repo.dir, { diffBase: 'main' })), ['new.js:1']);
  assert.equal(places(await scan(repo.dir, { history: true })), ['old.js:1']);
});

test('eight runs at once on one cache agree', async () => {
  const repo = repository({ 'a.js': '' }).stage({ 'b.js': secretLine() });
  const run = () =>
    new Promise<string>((resolve) => {
      execFile(
        process.execPath,
        [CLI, 'check', '--json'],
        { cwd: repo.dir, env: repo.env },
        (_, stdout) => resolve(stdout),
      );
    });
  for (const stdout of await Promise.all(Array.from({ length: 8 }, run))) {
    assert.equal(places(JSON.parse(stdout)), ['b.js:1']);
  }
});

onLinux('links are not followed, and a name need not be UTF-8', async () => {
  const outside = new Sandbox().write({ 'private.js': secretLine() });
  const repo = repository();
  fs.symlinkSync(outside.path('private.js'), repo.path('link.js'));
  fs.symlinkSync(outside.dir, repo.path('folder'));
  fs.writeFileSync(Buffer.from(repo.path('größe.js'), 'latin1'), secretLine());
  assert.equal(places(await scan(repo.dir)), ['gr\ufffd\ufffde.js:1']);
  assert.equal(places(await check(repo.stage().dir)), ['gr\ufffd\ufffde.js:1']);
});

onLinux('a closed pipe keeps the verdict, and a full disk gives none', () => {
  const repo = repository({ 'a.js': secretLine() });
  const statusOf = (redirect: string) =>
    repo.run('bash', ['-o', 'pipefail', '-c', `"$0" "$1" scan ${redirect}`, process.execPath, CLI])
      .status;
  assert.is(statusOf('| true'), 1);
  assert.is(statusOf('>/dev/full'), 2);
});

test('a failed write leaves the file whole, and nothing beside it', () => {
  const folder = new Sandbox().write({ 'target/kept': 'old' });
  assert.throws(() => writeAtomically(folder.path('target'), 'new'), /Could not write/);
  assert.equal(fs.readdirSync(folder.dir, { recursive: true }).length, 2);
});

test('a full cache table keeps the rows that were used last', () => {
  const file = new Sandbox().path('table');
  for (const key of ['a', 'b', 'c', 'd']) {
    const table = new Table(file, 12);
    table.get('a');
    table.set(key, 1);
    table.save();
  }
  assert.equal(
    ['a', 'b', 'c', 'd'].filter((key) => new Table(file, 12).has(key)),
    ['a', 'c', 'd'],
  );
});

onPosix('a program that runs out of time is ended with its children', async () => {
  const { dir: cwd } = new Sandbox();
  // The child holds the pipe open, so reading it gives the end only once the child is gone.
  const script = 'mkfifo pipe; exec 3<>pipe; sleep 600 & wait';
  assert.ok((await runProgram('sh', ['-c', script], { cwd, timeoutMs: 500 })).timedOut);
  const pipe = fs.openSync(`${cwd}/pipe`, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  assert.is(fs.readSync(pipe, Buffer.alloc(1)), 0);
});

test.run();
