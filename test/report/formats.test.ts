import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { printable } from '../../src/report/printable.js';
import {
  CART,
  secretLine,
  TRUSTING_HELPER,
  UPWARD_IMPORT,
  webhookServer,
} from '../support/samples.js';
import { PROJECT, repository } from '../support/sandbox.js';

const SARIF_SCHEMA = 'node_modules/@microsoft/sarif-multitool-ts/assets/sarif-2.1.0.schema.json';
const ODD_NAME =
  process.platform === 'win32' ? 'a b,`$(c)%.js' : 'a\u001b[2J\n::error::b,`$(c)%.js';

const repo = repository({
  ...CART,
  'a1_at_functions/count.js': UPWARD_IMPORT,
  'server.js': webhookServer('./events.js'),
  'events.js': TRUSTING_HELPER,
  'allowed.js': `// gitleaks:allow\n${secretLine().trim()} // gitleaks:allow\n`,
  'broken.js': 'const = ;',
  [ODD_NAME]: secretLine().replace('\n', ' // \u001b[31m ##[error]\n'),
});

test('SARIF is valid 2.1.0, with rules, levels and suppressions', () => {
  const sarif = JSON.parse(repo.gatepost('scan', '--format', 'sarif').stdout);
  const schema = JSON.parse(
    fs.readFileSync(path.join(PROJECT, SARIF_SCHEMA), 'utf8').replace(/^\ufeff/, ''),
  );
  const ajv = addFormats(new Ajv({ strict: false, unicodeRegExp: false, validateSchema: false }));
  const validate = ajv.compile({ ...schema, id: undefined, $schema: undefined });
  assert.ok(validate(sarif), JSON.stringify(validate.errors));
  assert.not.ok(validate({ ...sarif, version: '1' }));

  const [{ tool, results }] = sarif.runs;
  assert.equal(
    results.map((result) => result.level),
    ['error', 'error', 'error', 'error'],
  );
  assert.equal(
    results.flatMap((result) => result.suppressions.map(({ kind }) => kind)),
    ['inSource'],
  );
  for (const { ruleId, ruleIndex } of results) assert.is(tool.driver.rules[ruleIndex].id, ruleId);
  for (const rule of tool.driver.rules) assert.is.not(rule.shortDescription.text, rule.id);
  const uris = results.map(({ locations }) => locations[0].physicalLocation.artifactLocation.uri);
  assert.ok(uris.map(decodeURIComponent).includes(ODD_NAME));
});

test('each annotation is one line, whatever a file is named', () => {
  const lines = repo.gatepost('scan', '--format', 'github').stdout.trimEnd().split('\n');
  assert.equal(
    lines.map((line) => /^::(\w+) [^:]*::/.exec(line)?.[1]),
    ['error', 'error', 'error', 'warning', 'error'],
  );
  assert.match(
    lines.join('\n'),
    '::error file=a1_at_functions/count.js,line=1,col=1,title=tiers/upward-import::',
  );
});

test('text from the repository cannot act on a terminal or a CI log', () => {
  const { stdout } = repo.gatepost('scan', '--verbose');
  assert.not.ok(stdout.includes('\u001b'));
  assert.not.match(stdout, /^\s*::|##\[/m);
  const property = fc.property(
    fc.string({ unit: 'binary' }),
    (text) => !/\p{Cc}/u.test(printable(text)),
  );
  fc.assert(property, { seed: 1 });
});

test('colour follows FORCE_COLOR where there is no terminal', () => {
  const coloured = repository({ 'a.json': secretLine() });
  coloured.env.FORCE_COLOR = '1';
  const { stdout } = coloured.gatepost('scan');
  assert.ok(stdout.includes('\u001b[31m'));
  assert.match(stdout, 'a.json cannot hold a comment');
});

test('the JSON envelope has sorted keys, counts and the parse figures', () => {
  const { scan } = repo.json('scan').report;
  assert.equal(Object.keys(scan.findings[0]), Object.keys(scan.findings[0]).sort());
  assert.equal(scan.counts.active, { critical: 2, high: 1, info: 0, low: 0, medium: 0 });
  assert.equal([scan.parsed_files_count, scan.parse_candidates_count], [6, 7]);
  assert.equal(
    scan.handlers.map(({ route, state }) => [route, state]),
    [['/webhooks/stripe', 'not-verified']],
  );
});

test.run();
