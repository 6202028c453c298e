import fs from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createColors } from '../../../src/report/colors.js';
import { diffText, fixWarnings } from '../../../src/report/fix.js';
import { prepareFix } from '../../../src/rewrite/fix/prepare-fix.js';
import { writeRepairs } from '../../../src/rewrite/fix/stage.js';
import { githubToken } from '../../support/random.js';
import { CLI, repository, Sandbox } from '../../support/sandbox.js';
import { testWith } from '../../support/skip.js';
import { expressApp, fetchRoute, phpScript, SIGN } from './handlers.js';
import { analysisOf, repair } from './support.js';

const check = 'if (signature !== expected)';
const SERVER = expressApp({ check });
const UNVERIFIED =
  "const app = require('express')();\napp.post('/webhooks/stripe', (req) => store.save(req.body));\n";
const PLAIN = createColors(false);

const prepare = (sandbox: Sandbox, only?: string[]) =>
  prepareFix(sandbox.dir, { mode: 'safe', only });
const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => 'no failure',
    (error: Error) => error.message,
  );

test('prints a diff that git applies, and that equals what --write does', () => {
  const files = {
    'my app/sérver.js': SERVER,
    'github.php': phpScript({ check: '$signature != $expected' }),
    'stripe.js': UNVERIFIED,
  };
  const [patched, written] = [repository(files), repository(files)];
  const { stdout, status } = patched.gatepost('fix');
  assert.is(status, 0);
  assert.match(stdout, 'This would repair 2 findings in 2 files. 1 finding left to mend by hand.');
  assert.is(patched.git('status', '--porcelain'), '');
  assert.is(patched.run('git', ['apply'], stdout).output, '');

  const { report } = written.json('fix', '--write');
  assert.is(written.git('diff'), patched.git('diff'));
  assert.is(report.applied, true);
  assert.equal(
    [report.fixes[0].rule_id, report.fixes[0].file_path, report.fixes[0].safety],
    ['github/timing-unsafe-comparison', 'github.php', 'safe'],
  );
  assert.match(report.fixes[0].diff, /^\+if \(!hash_equals/m);
  assert.is(report.manual[0].rule_id, 'stripe/missing-signature-verification');
  assert.equal((({ fixes, applied }) => [fixes, applied])(written.json('fix', '--write').report), [
    [],
    false,
  ]);
});

test('without a terminal, --mode all needs --accept-unsafe', () => {
  const sandbox = repository({ 'server.js': expressApp({ setUp: 'app.use(express.json());' }) });
  const refused = sandbox.gatepost('fix', '--mode', 'all', '--write');
  assert.is(refused.status, 3);
  assert.match(refused.stderr, '--accept-unsafe');
  assert.is(sandbox.git('status', '--porcelain'), '');
  const { report } = sandbox.json('fix', '--mode', 'all', '--write', '--accept-unsafe');
  assert.is(report.fixes[0].safety, 'unsafe');
  assert.is(sandbox.gatepost('scan').status, 0);
});

/** Runs a command on a terminal of its own, and types the answer. */
const ON_TERMINAL = 'import pty, sys; pty.spawn(sys.argv[1:])';

if (process.platform !== 'win32') {
  testWith(test, 'python3', 'on a terminal, --mode all asks before it writes', () => {
    const sandbox = repository({ 'server.js': expressApp({ setUp: 'app.use(express.json());' }) });
    const command = ['-c', ON_TERMINAL, process.execPath, CLI, 'fix', '--mode', 'all', '--write'];
    assert.match(sandbox.run('python3', command, '\n').stdout, '1 repair will change behaviour.');
    assert.is(sandbox.git('status', '--porcelain'), '');
    assert.match(sandbox.run('python3', command, 'y\n').stdout, 'Repaired 1 finding');
    assert.is(sandbox.git('status', '--porcelain'), 'M server.js');
  });
}

test('manual-only-explain gives the remedies of the other findings', () => {
  const sandbox = new Sandbox().write({ 'server.js': SERVER, 'stripe.js': UNVERIFIED });
  const { stdout } = sandbox.gatepost('fix', '--mode', 'manual-only-explain');
  assert.match(stdout, /stripe\.js:2[^]*constructEvent/);
  assert.not.match(stdout, 'server.js');
});

test('keeps the mark, the line ends, a legacy code page and the mode', async () => {
  const text = `// caf\u00e9\n${SERVER.trimEnd()}`;
  const expected = (await repair({ 'server.js': text })).files['server.js'] ?? '';
  const forms: ((source: string) => Buffer)[] = [
    (source) => Buffer.from(`\ufeff${source.replaceAll('\n', '\r\n')}`),
    (source) => Buffer.from(source, 'latin1'),
    (source) => Buffer.from(`\ufeff${source}`, 'utf16le'),
  ];
  for (const encode of forms) {
    const sandbox = new Sandbox().write({ 'server.js': encode(text) });
    const file = sandbox.path('server.js');
    fs.chmodSync(file, 0o750);
    const { mode } = fs.statSync(file);
    const prepared = await prepare(sandbox);
    const { status } = sandbox.run('git', ['apply', '--check'], `${diffText(prepared, PLAIN)}\n`);
    assert.is(status === 0, fixWarnings(prepared, false).length === 0);
    await prepared.write();
    assert.ok(fs.readFileSync(file).equals(encode(expected)));
    assert.is(fs.statSync(file).mode, mode);
    assert.equal(fs.readdirSync(sandbox.dir), ['server.js']);
  }
});

test('wherever a secret stands, the diff omits it, and applies unless it warns', async () => {
  const token = githubToken();
  const lines = SERVER.split('\n');
  const outcomes = new Set<boolean>();
  const holds = async (line: number, isOwnLine: boolean) => {
    const secret = `/* ${token} */`;
    const changed = isOwnLine
      ? lines.toSpliced(line, 0, secret)
      : lines.with(line, `${lines[line]} ${secret}`);
    const sandbox = new Sandbox().write({ 'server.js': changed.join('\n') });
    const prepared = await prepare(sandbox);
    const diff = `${diffText(prepared, PLAIN)}\n`;
    assert.match(diff, 'safeEqual');
    assert.not.match(diff + JSON.stringify(prepared.fixes), token.slice(4));
    const applies = sandbox.run('git', ['apply', '--check'], diff).status === 0;
    assert.is(applies, fixWarnings(prepared, false).length === 0, diff);
    outcomes.add(applies);
  };
  const line = fc.nat(lines.length - 1);
  await fc.assert(fc.asyncProperty(line, fc.boolean(), holds), { seed: 1, numRuns: 10 });
  assert.is(outcomes.size, 2);
});

test('hides a signing secret that is a plain word', async () => {
  const word = ['winter', 'garden'].join('');
  const source = SERVER.replace('process.env.HOOK_SECRET', `'${word}'`);
  const diff = diffText(await prepare(new Sandbox().write({ 'server.js': source })), PLAIN);
  assert.match(diff, 'safeEqual');
  assert.not.match(diff, word);
});

test('overlapping repairs stop the run, and its recipe works', async () => {
  const nested = `if (signature !== ${SIGN('JSON.stringify(await request.json())')})`;
  const source = fetchRoute({ read: '', signed: "''", check: nested, work: '' });
  const sandbox = new Sandbox().write({ 'app/api/github/route.js': source });
  const rules = [...(await failureOf(prepare(sandbox))).matchAll(/--only ([\w/-]+)/g)];
  assert.is(rules.length, 2);
  for (const [, rule = ''] of rules) await (await prepare(sandbox, [rule])).write();
  assert.match(
    sandbox.read('app/api/github/route.js'),
    /safeEqual\(signature, .*await request\.text\(\)/,
  );
});

test('--only takes a kind, and refuses a slip', async () => {
  const sandbox = new Sandbox().write({ 'server.js': SERVER });
  assert.is((await prepare(sandbox, ['timing-unsafe-comparison'])).fixes.length, 1);
  assert.is((await prepare(sandbox, ['stripe/*'])).fixes.length, 0);
  assert.match(
    await failureOf(prepare(sandbox, ['raw-body-missuse'])),
    'Did you mean raw-body-misuse?',
  );
});

test('repairs a baselined finding, and not one that a comment or the ignore file excuses', async () => {
  const excused = expressApp({ check: `// gatepost-disable-next-line github/*\n  ${check}` });
  const sandbox = repository({
    'a.js': SERVER,
    'b.js': excused,
    'c.js': SERVER,
    '.gatepostignore': 'c.js\n',
  });
  sandbox.gatepost('baseline', 'write');
  const { patches, outdatesBaseline } = await prepare(sandbox);
  assert.equal([patches.map(({ path }) => path), outdatesBaseline], [['a.js'], true]);
});

test('a second run uses the helper of the first', async () => {
  const once = (await repair({ 'server.js': SERVER })).files['server.js'] ?? '';
  const another = SERVER.slice(SERVER.indexOf('app.post')).replace(
    '/hooks/github',
    '/hooks/second',
  );
  const twice = (await repair({ 'server.js': once + another })).files['server.js'] ?? '';
  assert.equal(twice.match(/(?:function )?safeEqual\w*/g), [
    'function safeEqual',
    'safeEqual',
    'safeEqual',
  ]);
});

test('a file that was edited meanwhile is not overwritten', async () => {
  const sandbox = new Sandbox().write({ 'server.js': SERVER });
  const prepared = await prepare(sandbox);
  sandbox.write({ 'server.js': `${SERVER}// newer\n` });
  const [, folder = ''] =
    /has changed since .* staged in (.+)$/.exec(await failureOf(prepared.write())) ?? [];
  assert.is(sandbox.read('server.js'), `${SERVER}// newer\n`);
  assert.match(new Sandbox(folder).read('server.js'), 'safeEqual');
  fs.rmSync(folder, { recursive: true });
});

test('staged files that have a new finding, or are broken, are not put in place', async () => {
  const files = { 'server.js': SERVER };
  const drafts = {
    'a new finding': `${SERVER}const token = '${githubToken()}';`,
    'out of its scope': `${SERVER}log(expected);`,
    'not parse': `${SERVER}}`,
  };
  for (const [objection, draft] of Object.entries(drafts)) {
    const sandbox = new Sandbox().write(files);
    const rewrite = { path: 'server.js', before: Buffer.from(SERVER), after: Buffer.from(draft) };
    const message = await failureOf(
      writeRepairs(sandbox.dir, await analysisOf(files), [rewrite], []),
    );
    assert.match(message, objection);
    assert.is(sandbox.read('server.js'), SERVER);
    fs.rmSync(message.replace(/.* staged in /, ''), { recursive: true });
  }
});

test.run();
