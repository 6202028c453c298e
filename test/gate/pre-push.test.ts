import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runPrePush } from '../../src/gate/pre-push.js';
import { requireRepository } from '../../src/repo/repository.js';
import { envelopeOf } from '../../src/report/envelope.js';
import { CART, places, secretLine, UPWARD_IMPORT } from '../support/samples.js';
import { CLI, repository, Sandbox } from '../support/sandbox.js';

/** A repository whose `origin` already has a secret that no baseline covers. */
function pushed() {
  const remote = new Sandbox();
  remote.git('init', '--quiet', '--bare');
  const repo = repository({ ...CART, 'legacy.js': secretLine() });
  repo.git('remote', 'add', 'origin', remote.dir);
  repo.git('push', '--quiet', 'origin', 'main');
  return repo;
}

async function push(repo: Sandbox, revisions = ['HEAD'], remote = 'origin') {
  const refs = revisions.map((local) => ({ local, remote: undefined }));
  return envelopeOf(await runPrePush(await requireRepository(repo.dir), { remote, refs }, {}));
}

test('a real push is refused for a secret that was added and removed', () => {
  const repo = pushed();
  repo.gatepost('init');
  assert.is(repo.commit({ 'a.js': '' }).run('git', ['push', 'origin', 'main']).status, 0);
  const leak = repo.commit({ 'a.js': secretLine() }).git('rev-parse', '--short=10', 'HEAD');
  const { status, output } = repo.commit({ 'a.js': '' }).run('git', ['push', 'origin', 'main']);
  assert.is(status, 1);
  assert.match(output, `git rebase -i ${leak}~`);
  assert.match(output, '1 new finding blocks this push');
});

test('tiers are judged at the tip alone', async () => {
  const repo = pushed().commit({ 'a1_at_functions/count.js': UPWARD_IMPORT });
  assert.equal(places(await push(repo)), ['a1_at_functions/count.js:1']);
  assert.equal(places(await push(repo.commit({ 'a1_at_functions/count.js': '' }))), []);
});

test("only that remote's own tracking refs make a commit old", async () => {
  const repo = pushed();
  assert.equal(places(await push(repo)), []);
  assert.equal(places(await push(repo, ['HEAD'], 'public')), ['legacy.js:1']);
});

test('tags are peeled, other objects are passed over, and a shared commit is reported once', async () => {
  const repo = pushed().commit({ 'a.js': secretLine() });
  repo.git('tag', '-a', 'v1', '-m', 'one');
  repo.commit({ 'b.js': '' });
  assert.equal(places(await push(repo, ['v1', 'HEAD', repo.git('rev-parse', 'HEAD:a.js')])), [
    'a.js:1',
  ]);
});

test('a merge answers only for what neither parent had', async () => {
  const repo = pushed();
  repo.commit({ 'theirs.js': secretLine() }).git('push', '--quiet', 'origin', 'main');
  repo.git('checkout', '-qb', 'topic', 'HEAD~');
  repo.commit({ 'ours.js': '' }).git('merge', '--no-commit', 'main');
  assert.equal(places(await push(repo.commit({ 'evil.js': secretLine() }))), ['evil.js:1']);
});

test("the tip's comments and baseline speak for the commits before it", async () => {
  const line = secretLine();
  const repo = pushed().commit({ 'a.js': line, 'b.js': secretLine() });
  repo.commit({ 'a.js': `// gatepost-disable-next-line secrets/* -- a sample\n${line}` });
  repo.git('mv', 'b.js', 'c.js');
  repo.gatepost('baseline', 'write');
  assert.equal(
    places(await push(repo)).filter((place) => !place.includes(' ')),
    ['b.js:1'],
  );
  assert.equal(
    places(await push(repo.commit())).filter((place) => !place.includes(' ')),
    [],
  );
});

test('the pre-commit framework names its ref in variables', () => {
  const repo = pushed().commit({ 'a.js': secretLine() });
  Object.assign(repo.env, {
    PRE_COMMIT_REMOTE_NAME: 'origin',
    PRE_COMMIT_LOCAL_BRANCH: 'refs/heads/main',
  });
  const { status, stderr } = repo.gatepost('pre-push');
  assert.is(status, 1);
  assert.match(stderr, 'only one pushed ref');
});

test('stdin that is not from git is refused', () => {
  assert.is(pushed().run(process.execPath, [CLI, 'pre-push'], 'nonsense\n').status, 3);
});

test.run();
