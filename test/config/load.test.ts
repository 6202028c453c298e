import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findSite } from '../../src/gate/workspace.js';
import { repository, Sandbox, type Files } from '../support/sandbox.js';

const configOf = async (files: Files) => (await findSite(new Sandbox().write(files).dir)).config;
const errorOf = (files: Files) =>
  configOf(files).then(
    () => 'no error',
    (error) => `${error.exitCode} ${error.message}`,
  );

test('a config is found under each of its names, in any encoding', async () => {
  const variants: Files[] = [
    { 'gatepost.config.yaml': 'fail_on: low\ntiers:\n' },
    { 'gatepost.config.yml': Buffer.from('\ufefffail_on: low\r\n', 'utf16le') },
    { 'gatepost.config.json': '\ufeff{ "fail_on": "low", /* why */ }' },
    { '.gatepostrc': '{ "fail_on": "low" }' },
    { '.gatepostrc.yaml': Buffer.from('# größe\nfail_on: low', 'latin1') },
    { 'package.json': '{ "gatepost": { "fail_on": "low" } }' },
  ];
  for (const files of variants) assert.is((await configOf(files)).fail_on, 'low');
  assert.is((await configOf({ 'package.json': '{ broken' })).fail_on, 'high');
});

test("the search goes up to the repository's root, and no further", async () => {
  const outer = new Sandbox().write({
    '.gatepostrc': 'fail_on: low',
    'inner/web/package.json': '{}',
  });
  outer.git('init', '--quiet', 'inner');
  assert.is((await findSite(outer.path('inner/web'))).config.fail_on, 'high');
  outer.write({ 'inner/.gatepostrc': 'fail_on: medium' });
  assert.is((await findSite(outer.path('inner/web'))).config.fail_on, 'medium');
});

test('a mistake names the file, the key and the nearest spelling', async () => {
  const mistakes = [
    ['failon: high', /failon is not a setting\. Did you mean fail_on\?/],
    ['tiers: { cylces: true }', /tiers\.cylces is not a setting\. Did you mean cycles\?/],
    ['fail_on: hihg', /fail_on cannot be "hihg".* Did you mean high\?/],
    ['rules: { "secrets/*": of }', /rules\.secrets\/\* cannot be "of".* Did you mean off\?/],
    ['parse_coverage_min: 95', /parse_coverage_min cannot be 95: it takes <=1/],
    ['tiers: { layers: [{ name: app }] }', /tiers\.layers\[app\]\.paths is missing/],
    [
      'secrets: { custom: [{ id: acme, pattern: "(" }] }',
      /secrets\.custom\[acme\]\.pattern .* valid regular expression/,
    ],
    ['include: src', /include cannot be "src": it takes a list/],
    ['- a list', /cannot be a list/],
    ['fail_on: high\n  bad: [', /\.gatepostrc:2 is not valid YAML/],
  ] as const;
  for (const [text, message] of mistakes) {
    const error = await errorOf({ '.gatepostrc': text });
    assert.match(error, /^3 .*\.gatepostrc/);
    assert.match(error, message);
  }
});

test('a flag wins over a variable, which wins over the file', () => {
  const repo = repository({ 'a.js': 'const = ;', '.gatepostrc': 'parse_coverage_min: 0' });
  assert.is(repo.gatepost('scan').status, 0);
  repo.env.GATEPOST_PARSE_COVERAGE_MIN = '1';
  assert.is(repo.gatepost('scan').status, 4);
  assert.is(repo.gatepost('scan', '--min-parse-coverage', '0').status, 0);
  repo.env.GATEPOST_TIERS_CYCLES = 'perhaps';
  assert.match(repo.gatepost('scan').stderr, 'GATEPOST_TIERS_CYCLES: tiers.cycles cannot be');
});

test('no code of the repository runs, unless --config names it', () => {
  const code = "require('fs').writeFileSync('ran', ''); module.exports = {};";
  const repo = repository({
    '.config/config.js': code,
    'gatepost.config.js': code,
    'more.cjs': code,
    '.gatepostrc': '{}',
  });
  for (const command of ['scan', 'check']) assert.is(repo.gatepost(command).status, 0);
  repo.stage({ '.gatepostrc': '$import: more.cjs' });
  for (const command of ['scan', 'check'])
    assert.match(repo.gatepost(command).stderr, '$import is not a setting');
  assert.not.ok(repo.exists('ran'));
  assert.is(repo.gatepost('scan', '--config', 'more.cjs').status, 0);
  assert.ok(repo.exists('ran'));
  repo.write({ 'module.mjs': "export default { fail_on: await 'never' };" });
  assert.match(repo.gatepost('check', '--config', 'module.mjs').stderr, 'cannot be "never"');
});

test.run();
