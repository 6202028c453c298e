import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scan } from '../../src/index.js';
import { githubToken } from '../support/random.js';
import { CART, places, secretLine, UPWARD_IMPORT } from '../support/samples.js';
import { repository, Sandbox } from '../support/sandbox.js';

const withoutTime = (json: string) => json.replace(/"scanned_at": ".*"/, '');

test('it reads tracked and unignored files, with or without git', async () => {
  const files = {
    '.gitignore': '*.env\n',
    'lib/.gitignore': '!kept.env\nout/\n',
    'a.env': secretLine(),
    'lib/kept.env': secretLine(),
    'lib/out/b.js': secretLine(),
  };
  for (const folder of [repository(), new Sandbox()]) {
    assert.equal(places(await scan(folder.write(files).dir)), ['lib/kept.env:1']);
  }
});

test('a folder that git ignores is still scanned when it is named', async () => {
  const repo = repository({ '.gitignore': 'downloads\n' }).write({
    'downloads/a.js': secretLine(),
  });
  assert.equal(places(await scan(repo.path('downloads'))), ['a.js:1']);
});

test('a subfolder is reported alone, and its imports resolve in the whole repository', async () => {
  const repo = repository({
    ...CART,
    'a1_at_functions/count.js': UPWARD_IMPORT,
    'a.js': secretLine(),
  });
  assert.equal(places(await scan(repo.path('a1_at_functions'))), ['count.js:1']);
});

test('include narrows, exclude removes, and neither limits resolution', async () => {
  const repo = repository({
    ...CART,
    'a1_at_functions/count.js': UPWARD_IMPORT,
    'a1_at_functions/key.js': secretLine(),
    'a.js': secretLine(),
  });
  const report = await scan(repo.dir, { include: ['./a1_at_functions'], exclude: ['key.*'] });
  assert.equal(places(report), ['a1_at_functions/count.js:1']);
});

test('comments suppress in any style, and an unused one is stale', async () => {
  const disable = ['gatepost', 'disable'].join('-');
  const token = githubToken();
  const folder = new Sandbox().write({
    'a.js': `/* ${disable}-next-line secrets/* */\n// ${disable}-next-line tiers/cycle -- unused\n${secretLine()}`,
    'b.py': `key = "${token}"  # ${disable}-line secrets/github-token, stripe/* -- why\n`,
    'c.html': `<!-- ${disable}-next-line secrets/*-->\n<p>${token}</p>\n`,
    'd.js': `use("// ${disable}-line secrets/*", "${token}");\n`,
    'e.yml': `key: ${token} # pragma: allowlist secret\n# pragma: allowlist nextline secret\nother: ${token}\n`,
    'f.md': `Write \`// ${disable}-line secrets/*\` after it.\n`,
    'g.js': secretLine(),
    '.gatepostignore': '\ufeffg.js\r\n',
  });
  const report = await scan(folder.dir);
  assert.equal(places(report), [
    'a.js:3 inline',
    'b.py:1 inline',
    'c.html:2 inline',
    'd.js:1',
    'e.yml:1 inline',
    'e.yml:3 inline',
    'g.js:1 ignorefile',
  ]);
  assert.equal(
    report.suppressions.stale.map(({ file_path, rule_id }) => `${file_path} ${rule_id}`),
    ['a.js tiers/cycle', 'b.py stripe/*'],
  );
  assert.equal((await scan(folder.dir, { checks: ['secrets'] })).suppressions.stale, []);
});

test('severities, the failing level and the coverage floor decide the exit code', () => {
  const repo = repository({
    'a.js': secretLine(),
    '.gatepostrc.json': '{ "rules": { "secrets/*": "medium" } }',
  });
  assert.is(repo.gatepost('scan').status, 0);
  assert.is(repo.gatepost('scan', '--fail-on', 'medium').status, 1);
  repo.write({ 'broken.js': 'const = ;' });
  assert.is(repo.gatepost('scan', '--fail-on', 'medium').status, 4);
  assert.is(repo.gatepost('scan', '--min-parse-coverage', '0.5').status, 0);
});

test('--diff-only compares with the merge base, and says when a clone is too shallow', async () => {
  const repo = repository({ 'legacy.js': secretLine() });
  repo.git('checkout', '-qb', 'topic');
  repo.commit({ 'legacy.js': `\n${repo.read('legacy.js')}`, 'new.js': secretLine() });
  const report = await scan(repo.dir, { diffOnly: true, diffBase: 'main' });
  assert.equal(places(report), ['legacy.js:2 parent', 'new.js:1']);

  const clone = new Sandbox();
  clone.git('clone', '--quiet', '--depth=1', '--no-single-branch', `file://${repo.dir}`, '.');
  clone.env.GITHUB_BASE_REF = 'main';
  const { status, stderr } = clone.gatepost('scan', '--diff-only');
  assert.is(status, 2);
  assert.match(stderr, 'too shallow');
});

test('--history names the commit that brought each secret in, on any ref', async () => {
  const repo = repository({ 'a.js': secretLine() });
  const first = repo.git('rev-parse', 'HEAD');
  repo.git('mv', 'a.js', 'b.js');
  repo.commit().commit({ 'b.js': '' }).git('checkout', '-qb', 'side');
  const second = repo.commit({ 'c.js': secretLine() }).git('rev-parse', 'HEAD');
  repo.git('checkout', '-q', 'main');
  const { findings } = (await scan(repo.dir, { history: true })).scan;
  assert.equal(
    findings.map(({ file_path, commit }) => [file_path, commit]),
    [
      ['a.js', first],
      ['c.js', second],
    ],
  );
});

test('threads and the cache, whole or damaged, change no byte of the report', () => {
  const many = Array.from({ length: 240 }, (_, index) => [
    `a1_at_functions/m${index}.js`,
    index % 40 ? `export const n = ${index};` : UPWARD_IMPORT + secretLine(),
  ]);
  const repo = repository({ ...CART, ...Object.fromEntries(many) });
  const run = (...flags: string[]) => withoutTime(repo.json('scan', ...flags).stdout);
  const expected = run('--no-cache');
  assert.is(JSON.parse(expected.replace(/,\s*,/, ',')).scan.findings.length, 12);
  assert.not.ok(repo.exists('.git/gatepost'));
  assert.is(run(), expected);
  assert.is(run(), expected);

  const cached = fs.readdirSync(repo.path('.git/gatepost'), {
    recursive: true,
    withFileTypes: true,
  });
  for (const entry of cached.filter((candidate) => candidate.isFile())) {
    const file = `${entry.parentPath}/${entry.name}`;
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replaceAll('"line":1', '"line":7'));
  }
  assert.is(run(), expected);
  fs.rmSync(repo.path('.git/gatepost'), { recursive: true });
  assert.is(
    withoutTime(repo.write({ '.git/gatepost': 'not a folder' }).json('scan').stdout),
    expected,
  );
});

test('no report or cache holds a secret', () => {
  const [first, second] = [githubToken(), githubToken()];
  const line = `${UPWARD_IMPORT.split('\n')[0]} const a = '${first}', b = '${'x '.repeat(90)}${second}';\n`;
  const repo = repository({
    ...CART,
    'a1_at_functions/count.js': line,
    'broken.js': `const ${first} ${second};`,
  });
  const printed = ['text', 'json', 'sarif', 'github'].map(
    (format) => repo.gatepost('scan', '--format', format).output,
  );
  repo.gatepost('baseline', 'write');
  const stored = repo.run('grep', ['-rh', '', '.git/gatepost', '.gatepost.baseline.json']).stdout;
  assert.match(stored, 'github-token');
  for (const text of [...printed, stored]) {
    for (const token of [first, second])
      assert.not.ok([4, 16, 28].some((at) => text.includes(token.slice(at, at + 10))));
  }
});

test.run();
