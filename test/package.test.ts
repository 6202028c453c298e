// The package as a user gets it: packed, and installed away from this checkout.
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMANDS } from '../src/cli/command-list.js';
import { assertGuardsCommits, NO_READINESS, succeeds } from './support/hooks.js';
import { PROJECT, repository, Sandbox } from './support/sandbox.js';

const INSTALLED = 'node_modules/gatepost-cli';
const consumer = repository({
  ...NO_READINESS,
  '.gitignore': 'node_modules\n',
  'package.json': '{ "private": true }',
});
let tarball = '';

const gatepost = (...args: string[]) =>
  consumer.run(process.execPath, [`${INSTALLED}/dist/gatepost.cjs`, ...args]);

/** From a copy without scripts: `prepare` would rebuild the dist/ that other tests are running. */
function pack() {
  const copy = new Sandbox();
  const manifest = JSON.parse(fs.readFileSync(path.join(PROJECT, 'package.json'), 'utf8'));
  for (const name of [...manifest.files, 'LICENSE']) {
    fs.cpSync(path.join(PROJECT, name), copy.path(name), { recursive: true });
  }
  copy.write({ 'package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  return copy.path(succeeds(copy.run('npm', ['pack', '--silent'])).trim());
}

test.before(() => {
  tarball = pack();
  succeeds(consumer.run('npm', ['install', '--save-dev', '--offline', '--no-audit', tarball]));
});

test('it is under 3 MB, and installs no other package', () => {
  assert.ok(fs.statSync(tarball).size < 3_000_000);
  const installed = fs.readdirSync(consumer.path('node_modules'));
  assert.equal(
    installed.filter((name) => !name.startsWith('.')),
    ['gatepost-cli'],
  );
});

test('it carries the licences of what is bundled', () => {
  const notices = consumer.read(`${INSTALLED}/dist/THIRD-PARTY-LICENSES.txt`);
  for (const name of ['acorn', 'simple-git', 'web-tree-sitter', 'tree-sitter-php', 'yaml']) {
    assert.match(notices, new RegExp(`^${name} .*\\n=+\\n\\n(?:.*\\n){0,4}Copyright`, 'm'));
  }
});

test('every command loads', () => {
  for (const name of Object.keys(COMMANDS)) {
    assert.match(succeeds(gatepost(name, '--help')), `Usage: gatepost ${name}`);
  }
});

test('its hooks run it', () => {
  succeeds(gatepost('init'));
  assertGuardsCommits(consumer);
});

test('it reads JavaScript, Python and PHP', () => {
  const app = new Sandbox().write({
    'server.js': `import express from 'express';
      express().post('/webhooks/stripe', (req, res) => { fulfil(req.body); res.end(); });`,
    'app.py': [
      'from flask import Flask, request',
      'app = Flask(__name__)',
      "@app.post('/webhooks/stripe')",
      'def hook():',
      '    return fulfil(request.json)',
    ].join('\n'),
    'routes/web.php': `<?php use Illuminate\\Http\\Request; use Illuminate\\Support\\Facades\\Route;
      Route::post('/webhooks/stripe', function (Request $request) { fulfil($request->all()); });`,
  });
  const { handlers } = JSON.parse(gatepost('scan', app.dir, '--json').stdout).scan;
  const files = handlers.map((handler: { file_path: string }) => handler.file_path);
  assert.equal(files, ['app.py', 'routes/web.php', 'server.js']);
});

test('its API runs, and has types that need no other package, as ES module and as CommonJS', () => {
  const source = `import { scan } from 'gatepost-cli';
    declare const console: { log(text: string): void };
    void scan().then((report) => {
      // @ts-expect-error The report has a type.
      void report.missing;
      console.log(report.schema_version);
    });`;
  consumer.write({ 'use.mts': source, 'use.cts': source });
  const tsc = path.join(PROJECT, 'node_modules/typescript/bin/tsc');
  const flags = ['--strict', '--module', 'node16', '--lib', 'es2022'];
  succeeds(consumer.run(process.execPath, [tsc, ...flags, 'use.mts', 'use.cts']));
  for (const file of ['use.mjs', 'use.cjs']) {
    assert.is(succeeds(consumer.run(process.execPath, [file])), '1.0\n');
  }
});

test.run();
