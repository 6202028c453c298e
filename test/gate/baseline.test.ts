import fs from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { formatBaseline, parseBaseline, sortEntries } from '../../src/gate/baseline-file.js';
import { updateBaseline } from '../../src/gate/baseline.js';
import { scan } from '../../src/index.js';
import { UsageError } from '../../src/model/errors.js';
import { BASELINE, CART, places, secretLine, UPWARD_IMPORT } from '../support/samples.js';
import { repository, Sandbox, type Files } from '../support/sandbox.js';

const FILLER =
  'export const retries = 3;\nexport const timeoutSeconds = 30;\nexport const pageSize = 50;\n';

async function baselined(files: Files) {
  const repo = repository(files);
  await updateBaseline('write', repo.dir, {});
  return repo.commit();
}

test('a baseline of format 1 keeps covering its findings', async () => {
  const token = 'ghp_' + ['4TbR9xZm2Qk7', 'Vn8LcW3sHd6Y', 'pJ5fGt1KeB0u'].map(String).join('');
  const stored = `{
  "version": 1,
  "findings": [
    {"path":"a1_at_functions/count.js","rule":"tiers/upward-import","target":"a3_og_features/cart.js"},
    {"path":"client.js","rule":"secrets/github-token","hash":"caac1c5d9a76","count":2}
  ]
}
`;
  const repo = repository({
    ...CART,
    'a1_at_functions/count.js': UPWARD_IMPORT,
    'client.js': `${secretLine(token)}use('${token}');\n`,
    [BASELINE]: stored,
  });
  assert.equal(places(await scan(repo.dir)), [
    'a1_at_functions/count.js:1 baseline',
    'client.js:1 baseline',
    'client.js:2 baseline',
  ]);
  await updateBaseline('write', repo.dir, {});
  assert.is(repo.read(BASELINE), stored);
});

test('an entry follows its file through renames and edits, commit by commit', async () => {
  const secret = secretLine();
  const repo = await baselined({ 'first.js': secret + FILLER });
  repo.git('mv', 'first.js', 'second.js');
  repo.commit().commit({
    'second.js': `${secret}${'export function rewritten() {}\n'}${'// more\n'.repeat(9)}`,
  });
  fs.renameSync(repo.path('second.js'), repo.path('third.js'));
  repo.write({ 'a-copy.js': secret });
  assert.equal(places(await scan(repo.dir)), ['a-copy.js:1', 'third.js:1 baseline']);
});

test('the entry of a deleted file excuses nothing elsewhere', async () => {
  const secret = secretLine();
  const repo = await baselined({ 'gone.js': secret + FILLER });
  repo.git('rm', '-q', 'gone.js');
  const report = await scan(repo.commit().commit({ 'other.js': secret }).dir);
  assert.equal(places(report), ['other.js:1']);
  assert.equal(
    report.suppressions.stale.map((stale) => stale.file_path),
    ['gone.js'],
  );
});

test('with no history, a gone file is where its finding turned up, once', async () => {
  const secret = secretLine();
  const folder = new Sandbox().write({ 'old/client.js': secret });
  await updateBaseline('write', folder.dir, {});
  fs.renameSync(folder.path('old'), folder.path('renamed'));
  assert.equal(places(await scan(folder.write({ 'a.js': secret }).dir)), [
    'a.js:1',
    'renamed/client.js:1 baseline',
  ]);
});

test('a narrowed write keeps the entries outside its scope', async () => {
  const repo = await baselined({
    ...CART,
    'a1_at_functions/count.js': UPWARD_IMPORT,
    'a.js': secretLine(),
    'lib/b.js': secretLine(),
  });
  repo.write({
    'a1_at_functions/count.js': '',
    'a.js': '',
    'lib/b.js': '',
    'lib/c.js': secretLine(),
  });
  const { entries, dropped } = await updateBaseline('write', repo.dir, {
    checks: ['secrets'],
    include: ['lib'],
  });
  assert.equal(
    entries.map(({ path }) => path),
    ['a.js', 'a1_at_functions/count.js', 'lib/c.js'],
  );
  assert.is(dropped, 1);
});

test('prune accepts nothing, and keeps what it could not check', async () => {
  const repo = await baselined({
    ...CART,
    'a1_at_functions/count.js': UPWARD_IMPORT,
    'fixed.js': secretLine(),
  });
  repo.write({
    'a1_at_functions/count.js': `${UPWARD_IMPORT}const = ;`,
    'fixed.js': '',
    'new.js': secretLine(),
  });
  const { entries } = await updateBaseline('prune', repo.dir, {});
  assert.equal(
    entries.map(({ path }) => path),
    ['a1_at_functions/count.js'],
  );
});

test('the commands write, list and ignore the baseline', () => {
  const repo = repository({ 'a.js': secretLine() });
  assert.match(repo.gatepost('scan', '--baseline', 'write').stdout, /Rotate these:\n {2}a\.js:1/);
  assert.is(repo.json('baseline', 'show').report.findings[0].path, 'a.js');
  assert.is(repo.gatepost('scan').status, 0);
  assert.is(repo.gatepost('scan', '--no-baseline').status, 1);
  assert.is(repo.write({ 'a.js': '' }).gatepost('scan').status, 0);
  assert.is(repo.gatepost('scan', '--strict-suppressions').status, 1);
});

const entry = fc.record(
  {
    path: fc.string({ unit: 'grapheme' }),
    ruleId: fc.string(),
    kind: fc.constantFrom('secret' as const, 'target' as const, 'route' as const),
    value: fc.string({ unit: 'binary-ascii' }),
    count: fc.integer({ min: 1, max: 9 }),
  },
  { noNullPrototype: true },
);

test('any entries come back as written, one a line', () => {
  const property = fc.property(fc.array(entry), (entries) => {
    const text = formatBaseline(entries);
    assert.equal(parseBaseline(BASELINE, Buffer.from(text)), sortEntries(entries));
    assert.is(text.split('\n').length, entries.length + 6);
  });
  fc.assert(property, { seed: 1 });
});

test('a cut baseline is refused, never read in part', () => {
  const property = fc.property(fc.array(entry), fc.nat(), (entries, cut) => {
    const text = formatBaseline(entries).trimEnd();
    const parse = () => parseBaseline(BASELINE, Buffer.from(text.slice(0, cut % text.length)));
    assert.throws(parse, (error: unknown) => error instanceof UsageError);
  });
  fc.assert(property, { seed: 1 });
});

test.run();
