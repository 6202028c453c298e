import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseDocument } from 'yaml';
import { release } from '../../src/readiness/release.js';
import { applyRepairs, offersIn, type Answer } from '../../src/readiness/repair/apply-repairs.js';
import { setFieldEdit } from '../../src/readiness/repair/set-field.js';
import type { CheckResult } from '../../src/readiness/result.js';
import { editText } from '../../src/rewrite/text-edits.js';
import { githubToken } from '../support/random.js';
import { config, json, manifest } from '../support/readiness.js';
import { repository, Sandbox } from '../support/sandbox.js';

const find = (checks: CheckResult[], id: string) => checks.find((check) => check.id === id)!;
const withField = (path: string, text: string, field: string[], value: unknown) =>
  editText(text, [setFieldEdit(path, text, field, value)]);

test('a failed script gives its places, with secrets masked, and a hung one is ended', async () => {
  const token = githubToken();
  const { dir } = new Sandbox().write({
    ...manifest({ scripts: { build: 'node build.js' } }),
    'build.js': `console.log("src/a.ts(3,7): error TS2307: Cannot find module 'b'.\\n${token}"); process.exit(2);`,
  });
  const { report } = await release(dir, { run: true, comprehensive: false });
  const { status, evidence } = find(report.checks, 'run/build');
  assert.equal(
    [status, evidence[0]?.command, evidence[1]?.file, evidence[1]?.line],
    ['fail', 'npm run build', 'src/a.ts', 3],
  );
  assert.match(find(report.checks, 'maintenance/diagnostics').message, '1 module');
  assert.not.match(json(report), token);

  const commands = ['node -e "setInterval(() => {}, 1000)"'];
  const hung = new Sandbox().write({
    ...manifest(),
    ...config({ release: { commands, script_timeout: 0.2 } }),
  });
  const { checks } = (await release(hung.dir, { run: true, comprehensive: false })).report;
  assert.match(find(checks, 'run/extra').message, 'timed out');
});

test('--fix --yes keeps the layout, leaves what needs a person, and the next run says what changed', () => {
  const text =
    '\ufeff{\r\n\t"name": "@a/kiln",\r\n\t"version": "1.0.0",\r\n\t"keywords": ["a"],\r\n\t"main": "index.js"\r\n}';
  const repo = repository({
    'package.json': text,
    'index.js': "require('./lib/a');",
    'lib/a.js': '',
    'docs/SECURITY.md': 'Ours',
  });
  repo.git('remote', 'add', 'origin', `https://me:${githubToken()}@github.com/a/kiln.git`);
  assert.is(repo.gatepost('release', '--no-run', '--fix').status, 3);
  assert.is(repo.gatepost('release', '--no-run', '--milestone', 'start').status, 0);
  assert.is(repo.read('package.json'), text);

  const { fixes, delta } = repo.json('release', '--no-run', '--fix', '--yes').report;
  const fixed = repo.read('package.json');
  assert.ok(fixed.startsWith(text.slice(0, -3)));
  assert.match(fixed, '\r\n\t"publishConfig": {\r\n\t\t"access": "public"\r\n\t}');
  const { files, repository: address } = JSON.parse(fixed.slice(1));
  assert.equal([files, address.url], [['index.js', 'lib'], 'git+https://github.com/a/kiln.git']);
  assert.equal(
    fixes.skipped.map((fix: { check: string }) => fix.check),
    ['package/description'],
  );
  assert.not.ok(repo.exists('SECURITY.md'));
  assert.match(repo.read('CHANGELOG.md'), '- change');
  assert.ok(delta.fixed.some((item: { check: string }) => item.check === 'package/files'));
  assert.match(
    repo.read('release-readiness-report.md'),
    /Result: \*\*FAIL[^]*## Fixes applied\n\n- package\/files/,
  );
  assert.is(JSON.parse(repo.read('.gatepost/release-readiness.json')).milestones[0].name, 'start');

  repo.write(config({ release: { severity: { 'package/license': 'off' } } }));
  assert.equal(repo.json('release', '--no-run', '--no-write').report.delta.fixed, []);
  repo.write({ '.gatepost/release-readiness.json': '{"schemaVersion": 1}' });
  assert.is(repo.json('release', '--no-run', '--no-write').report.delta, undefined);
});

test('a person can decline a fix, accept the rest, and type a description', async () => {
  const sandbox = new Sandbox().write({ ...manifest(), 'index.js': '' });
  const { examined } = await release(sandbox.dir, { run: false, comprehensive: false });
  const answers: Answer[] = ['no', 'all'];
  const prompter = {
    confirm: async () => answers.shift()!,
    ask: async () => 'Fires pots.',
    show() {},
  };
  const { applied, skipped } = await applyRepairs(offersIn(examined), prompter, false);
  assert.equal([skipped.map(({ check }) => check), applied.length], [['package/files'], 5]);
  assert.is(JSON.parse(sandbox.read('package.json')).description, 'Fires pots.');
});

test("the project's own knip finds dead code, and is unavailable if it crashes", async () => {
  const knip = 'node_modules/.bin/knip';
  const deadCodeWith = async (code: string) => {
    const sandbox = new Sandbox().write({ ...manifest(), [knip]: `#!/usr/bin/env node\n${code}` });
    fs.chmodSync(sandbox.path(knip), 0o755);
    const { report } = await release(sandbox.dir, { run: true, comprehensive: false });
    return find(report.checks, 'maintenance/dead-code');
  };
  const found = await deadCodeWith(`console.log('{"files": ["a.js"], "issues": []}')`);
  assert.equal([found.status, found.evidence[0]?.file], ['warn', 'a.js']);
  assert.ok((await deadCodeWith('process.exit(2)')).unavailable);
});

test('a misspelt id in release.severity is a usage error', async () => {
  const { dir } = new Sandbox().write({
    ...manifest(),
    ...config({ release: { severity: { 'docs/changlog': 'off' } } }),
  });
  const error = await release(dir, { run: false, comprehensive: false }).catch((thrown) => thrown);
  assert.equal([error.exitCode, /Did you mean docs\/changelog/.test(error.message)], [3, true]);
});

test('sync edits YAML in place, and passes over an absent target', () => {
  const mappings = { description: 'description', name: 'branding.label' };
  const sync = ['action.yml', 'absent.json'].map((file) => ({ file, mappings }));
  const sandbox = new Sandbox().write({
    ...manifest({ description: 'New: hotter' }),
    ...config({ release: { metadata: { sync } } }),
    'action.yml':
      "# Ours\ndescription:   'Old' # short\nbranding:\n    icon: sun # warm\n\nruns: {}\n",
  });
  assert.is(sandbox.gatepost('sync', '--check').status, 1);
  assert.is(sandbox.gatepost('sync').status, 0);
  assert.is(
    sandbox.read('action.yml'),
    "# Ours\ndescription:   'New: hotter' # short\nbranding:\n    icon: sun # warm\n    label: kiln\n\nruns: {}\n",
  );
});

test('setting a field changes that field alone', () => {
  const field = fc.constantFrom(['a'], ['b', 'c'], ['b', 'd'], ['e', 'f']);
  const property = fc.property(field, fc.string(), (path, value) => {
    for (const [name, text] of [
      ['a.json', json({ a: 1, b: { c: 2 } })],
      ['a.yml', 'a: 1\nb:\n  c: 2\n'],
    ] as const) {
      const expected = parseDocument(text);
      expected.setIn(path, value);
      assert.equal(parseDocument(withField(name, text, path, value)).toJS(), expected.toJS());
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('the registry is asked through npm, and is unavailable when it cannot be reached', async () => {
  const advisory = {
    id: 1,
    url: 'a',
    title: 'Slow pattern',
    severity: 'high',
    vulnerable_versions: '<3',
  };
  const packument = {
    name: 'ms',
    'dist-tags': { latest: '2.0.0' },
    versions: { '2.0.0': { name: 'ms', version: '2.0.0', deprecated: 'Use hours' } },
  };
  const registry = http.createServer((request, response) => {
    response.setHeader('content-type', 'application/json').setHeader('cache-control', 'no-store');
    response.end(json(request.method === 'POST' ? { ms: [advisory] } : packument));
  });
  await new Promise<void>((resolve) => registry.listen(0, '127.0.0.1', resolve));
  const dependencies = { ms: '^2.0.0' };
  const sandbox = new Sandbox().write({
    ...manifest({ dependencies }),
    ...config({ release: { severity: { 'run/install': 'off' } } }),
    'package-lock.json': json({
      lockfileVersion: 3,
      packages: { '': { dependencies }, 'node_modules/ms': { version: '2.0.0' } },
    }),
  });
  const statusesWith = async (cache: string) => {
    process.env.npm_config_cache = new Sandbox().path(cache);
    const { checks } = (await release(sandbox.dir, { run: true, comprehensive: true })).report;
    return ['deps/audit', 'deps/deprecated']
      .map((id) => find(checks, id))
      .map((check) => (check.unavailable ? 'unavailable' : check.status));
  };
  process.env.npm_config_registry = `http://127.0.0.1:${(registry.address() as AddressInfo).port}/`;
  Object.assign(process.env, { npm_config_noproxy: '127.0.0.1', npm_config_offline: 'false' });
  const online = await statusesWith('first').finally(() => registry.close());
  assert.equal(online, ['fail', 'warn']);
  assert.equal(await statusesWith('second'), ['unavailable', 'unavailable']);
});

test.run();
