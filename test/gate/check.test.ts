import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check } from '../../src/index.js';
import { githubToken } from '../support/random.js';
import { BASELINE, CART, places, secretLine, UPWARD_IMPORT } from '../support/samples.js';
import { TRUSTING_HELPER, VERIFYING_HELPER, webhookServer } from '../support/samples.js';
import { repository } from '../support/sandbox.js';

const CLEAN = { 'app.js': 'export const size = 1;\n' };
const FILLER =
  'export const retries = 3;\nexport const timeoutSeconds = 30;\nexport const pageSize = 50;\n';

test('real commits are refused for each kind of new finding, and pass with old ones', () => {
  const repo = repository({
    ...CART,
    'old.js': secretLine(),
    'server.js': webhookServer('./events.js'),
    'events.js': VERIFYING_HELPER,
  });
  assert.is(repo.gatepost('init').status, 0);
  repo.commit();
  const mistakes = [
    [{ 'client.js': secretLine() }, 'client.js:1'],
    [{ 'a1_at_functions/count.js': UPWARD_IMPORT }, 'tiers/upward-import'],
    [{ 'events.js': TRUSTING_HELPER }, 'stripe/missing-signature-verification'],
  ] as const;
  for (const [files, named] of mistakes) {
    const { status, output } = repo.stage(files).run('git', ['commit', '-m', 'mistake']);
    assert.is(status, 1);
    assert.match(output, named);
    repo.git('reset', '--hard', '--quiet');
  }
  const { status, stderr } = repo
    .write({ 'old.js': `// moved\n${repo.read('old.js')}` })
    .run('git', ['commit', '-qam', 'fine']);
  assert.is(status, 0);
  assert.match(stderr, /^✓ gatepost: no new findings \(1 older one\)\. 1 file, [\d.]+ s\.\n$/);
});

test('commit -a and commit PATH are judged by their temporary index', () => {
  const repo = repository({ ...CLEAN, 'client.js': '' });
  repo.gatepost('init');
  repo.write({ 'client.js': secretLine() });
  assert.is(repo.run('git', ['commit', '-am', 'all']).status, 1);
  assert.is(repo.run('git', ['commit', '-m', 'one', 'client.js']).status, 1);
  repo.stage({ 'app.js': 'export {};\n' });
  assert.is(repo.run('git', ['commit', '-m', 'other', 'app.js']).status, 0);
});

test('only the staged version counts', async () => {
  const repo = repository(CLEAN).stage({ 'a.js': `\n${secretLine()}`, 'b.js': '' });
  repo.write({ 'a.js': '', 'b.js': secretLine() });
  assert.equal(places(await check(repo.dir)), ['a.js:2']);
});

test('with no HEAD everything is new', async () => {
  const repo = repository();
  assert.equal(places(await check(repo.dir)), []);
  assert.equal(places(await check(repo.stage({ 'a.js': secretLine() }).dir)), ['a.js:1']);
});

test('a merge is not blamed for what either parent had', () => {
  const repo = repository(CLEAN);
  repo.gatepost('init');
  repo.git('checkout', '-qb', 'theirs');
  repo.commit({ 'legacy.js': secretLine() }).git('checkout', '-q', 'main');
  repo.commit({ 'app.js': 'export {};\n' });
  assert.is(repo.run('git', ['merge', '--no-ff', '--no-edit', 'theirs']).status, 0);

  repo.git('reset', '-q', '--hard', 'HEAD~');
  repo.git('merge', '--no-ff', '--no-commit', 'theirs');
  assert.equal(places(repo.stage({ 'evil.js': secretLine() }).json('check').report), ['evil.js:1']);
});

test('a second copy is new, in the same file or another', async () => {
  const token = githubToken();
  const repo = repository({ 'z.js': secretLine(token) });
  repo.stage({ 'a.js': secretLine(token), 'z.js': `${secretLine(token)}use("${token}");\n` });
  assert.equal(places(await check(repo.dir)), ['a.js:1', 'z.js:1 parent', 'z.js:2']);
});

test('a baseline entry under a former path and the parent cover one occurrence between them', async () => {
  const token = githubToken();
  const repo = repository({ 'old.js': secretLine(token) + FILLER });
  repo.gatepost('baseline', 'write');
  repo.commit().git('mv', 'old.js', 'new.js');
  repo.stage({ 'new.js': `${repo.read('new.js')}use("${token}");\n` });
  assert.equal(places(await check(repo.dir)), ['new.js:1 parent', 'new.js:5']);
});

test('a copy of a secret that a comment excuses is new', async () => {
  const token = githubToken();
  const excused = `use("${token}"); // gitleaks:allow\n`;
  const repo = repository({ 'a.js': excused }).stage({ 'a.js': secretLine(token) + excused });
  assert.equal(places(await check(repo.dir)), ['a.js:1', 'a.js:2 inline']);
});

test('a finding stays old through a rename with new quotes, line ends and encoding', async () => {
  const text = secretLine() + FILLER;
  const repo = repository({ 'old.js': text });
  fs.rmSync(repo.path('old.js'));
  const restyled = `\ufeff${text.replaceAll('"', "'").replaceAll(';\n', '\r\n')}`;
  repo.stage({ 'lib/new.js': Buffer.from(restyled, 'utf16le') });
  assert.equal(places(await check(repo.dir)), ['lib/new.js:1 parent']);
});

test("an import stays old when its target is renamed, and is new in another's place", async () => {
  const repo = repository({ ...CART, 'a1_at_functions/count.js': UPWARD_IMPORT + FILLER });
  repo.git('mv', 'a3_og_features/cart.js', 'a3_og_features/basket.js');
  const renamed = UPWARD_IMPORT.replace('cart.js', 'basket.js');
  repo.stage({ 'a1_at_functions/count.js': renamed + FILLER });
  assert.equal(places(await check(repo.dir)), ['a1_at_functions/count.js:1 parent']);

  repo.commit().git('rm', '-q', 'a1_at_functions/count.js');
  repo.stage({
    'a1_at_functions/other.js': `${renamed}export function describe() {\n  return 'something else entirely';\n}\n`,
  });
  assert.equal(places(await check(repo.dir)), ['a1_at_functions/other.js:1']);
});

test('named files add to the staged changes, and are judged against the baseline alone', async () => {
  const repo = repository({ 'accepted.js': secretLine() });
  repo.gatepost('baseline', 'write');
  repo.commit({ 'lib/old.js': secretLine() }).stage({ 'staged.js': secretLine() });
  repo.write({ 'untracked.js': secretLine() });
  const files = ['accepted.js', repo.path('lib'), 'untracked.js'];
  assert.equal(places(await check(repo.dir, { files })), [
    'accepted.js:1 baseline',
    'lib/old.js:1',
    'staged.js:1',
    'untracked.js:1',
  ]);
  assert.is(repo.gatepost('check', 'absent.js').status, 3);
});

test('settings come from the index, else from the work tree with a warning', () => {
  const repo = repository(CLEAN).stage({ 'a.js': secretLine() });
  const off = { 'gatepost.config.yaml': 'rules: { "secrets/*": off }\n' };
  const untracked = repo.write(off).gatepost('check');
  assert.is(untracked.status, 0);
  assert.match(untracked.stderr, /gatepost\.config\.yaml .* CI will not see it/);
  assert.is(repo.stage({ 'gatepost.config.yaml': '' }).write(off).gatepost('check').status, 1);
});

test('a commit can mend a broken config', () => {
  const repo = repository({ ...CLEAN, '.gatepostrc': 'fail_on: [' });
  assert.is(repo.gatepost('check').status, 3);
  assert.is(repo.stage({ '.gatepostrc': 'fail_on: low' }).gatepost('check').status, 0);
});

test('a file that does not parse is named and searched, and does not block', () => {
  const repo = repository(CLEAN).stage({ 'broken.ts': 'export const = ;\n' });
  const { status, stdout } = repo.gatepost('check');
  assert.is(status, 0);
  assert.match(stdout, 'broken.ts: searched for secrets only: syntax error on line 1');
  assert.is(
    repo.stage({ 'broken.ts': `export const = ;\n${secretLine()}` }).gatepost('check').status,
    1,
  );
});

test('a file over the limit is named, and the files after it are still read', async () => {
  const repo = repository({ 'gatepost.config.json': '{ "max_file_size": 200 }' });
  const report = await check(repo.stage({ 'a.txt': 'x'.repeat(201), 'b.js': secretLine() }).dir);
  assert.equal(report.scan.skipped, [
    { file_path: 'a.txt', reason: 'not checked: its 201 bytes are over max_file_size (200)' },
  ]);
  assert.equal(places(report), ['b.js:1']);
});

test('a corrupt baseline is a config error that names the way out', () => {
  const repo = repository(CLEAN);
  const broken = [
    ['{ "version": 1, "findings": [', /not a valid baseline: restore it/],
    ['<<<<<<< ours\n{}\n=======\n{}\n>>>>>>> theirs\n', /conflict markers/],
    ['{ "version": 2, "findings": [] }', /newer gatepost/],
    ['{ "version": 1, "findings": [{ "path": "a" }] }', /Entry 1 .* is damaged/],
  ] as const;
  for (const [text, message] of broken) {
    const { status, stderr } = repo.stage({ [BASELINE]: text }).gatepost('check');
    assert.is(status, 3);
    assert.match(stderr, message);
  }
  assert.is(repo.gatepost('baseline', 'write').status, 3);
  assert.is(repo.read(BASELINE), broken[3][0]);
});

test.run();
