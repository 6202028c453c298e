import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseMarkdown } from '../../src/readiness/checkout/markdown.js';
import { ALPHABETS, githubToken, randomText } from '../support/random.js';
import { cases, config, json, manifest, resultOf } from '../support/readiness.js';
import { repository } from '../support/sandbox.js';

const git = { git: true };
const random = randomText(32, ALPHABETS.hex);

cases(test, 'docs/usage', [
  ['a comment in a code block', { 'README.md': '# A\n```sh\n# Usage\n```\n' }, 'warn'],
  ['an underlined heading', { 'Readme.rst': 'Examples\r\n--------\r\n' }, 'pass'],
]);
cases(test, 'docs/changelog', [
  ['code of that name', { 'history.js': '' }, 'fail'],
  ['Changesets', { '.changeset/config.json': '{}' }, 'info'],
  ['GitHub releases', { 'README.md': '[Changes](https://github.com/a/b/releases)' }, 'info'],
  [
    'one in each member',
    { ...manifest({ private: true }), ...manifest({}, 'packages/a'), 'packages/a/CHANGES': '' },
    'pass',
  ],
]);
cases(test, 'docs/changelog-entries', [
  [
    'only a preamble',
    {
      'CHANGELOG.md':
        '# Changelog\n\nAll changes.\n\n## [Unreleased]\n<!--\n- a\n-->\n[Unreleased]: x\n',
    },
    'warn',
  ],
]);
cases(test, 'docs/license', [
  ['LICENSE-MIT', { 'LICENSE-MIT': '' }, 'pass'],
  ['UNLICENSED', manifest({ license: 'UNLICENSED' }), 'skip'],
]);
cases(test, 'docs/secrets', [
  ['a random value', { 'docs/a.md': `\n    CACHE_KEY=${random}` }, 'fail', 'docs/a.md:2'],
  [
    'placeholders',
    { 'a.md': 'API_KEY=your_api_key_goes_right_here\nTOKEN=xxxxxxxxxxxxxxxxxxxxxxxx' },
    'pass',
  ],
]);

cases(
  test,
  'hygiene/gitignore',
  [
    [
      'the output folder',
      {
        ...manifest({ main: 'lib/a.js', scripts: { build: 'tsc' } }),
        '.gitignore': 'node_modules',
      },
      'fail',
    ],
    [
      'tracked output',
      {
        ...manifest({ main: 'lib/a.js', scripts: { build: 'tsc' } }),
        'lib/a.js': '',
        '.gitignore': 'node_modules',
      },
      'pass',
    ],
    ['a later negation', { '.gitignore': 'node_modules\n!node_modules' }, 'fail'],
  ],
  git,
);
cases(test, 'hygiene/todo', [['in a string', { 'index.js': 'exports.a = "// TODO";' }, 'pass']]);

test("one clone's own excludes do not count as ignoring", async () => {
  const repo = repository({ ...manifest(), '.gitignore': 'dist' }).write({
    '.git/info/exclude': 'node_modules',
  });
  assert.is((await resultOf('hygiene/gitignore', repo)).status, 'fail');
});

cases(
  test,
  'env/ignored',
  [
    ['a key', { '.gitignore': '.env*', 'tls.key': '' }, 'fail'],
    [
      "a test's key, and a tracked .env",
      { '.gitignore': '.env.local', '.env': '', 'test/tls.key': '' },
      'pass',
    ],
    [
      'only a folder of that name',
      { '.gitignore': '.env/\n.env.local', '.env.example': '' },
      'fail',
    ],
    [
      'required patterns',
      {
        '.gitignore': '.env*\n*.pem\ntmp/',
        ...config({ release: { hygiene: { required_ignores: ['*.pem', 'tmp'] } } }),
      },
      'pass',
    ],
  ],
  git,
);
cases(
  test,
  'env/tracked',
  [['a password in a URL', { '.env.test': `DB=postgres://app:${random}@localhost/app` }, 'fail']],
  git,
);
cases(test, 'env/example', [['dotenv alone', manifest({ dependencies: { dotenv: '*' } }), 'fail']]);
cases(test, 'env/example-complete', [
  ['set by the runner', { '.env.example': '', 'a.js': 'use(process.env.GITHUB_HEAD_REF)' }, 'pass'],
  ['a token to supply', { '.env.example': '', 'a.js': 'use(process.env.GITHUB_TOKEN)' }, 'warn'],
  [
    'a plain read',
    { '.env.example': 'A=', 'a.ts': "process.env.A;\nuse(process.env['B']!);" },
    'warn',
    'a.ts:2',
  ],
  [
    'fallbacks',
    {
      '.env.example': '',
      'a.js': 'const { A = 1, HOME } = process.env; Number(process.env.B) || 1;',
      'a.test.js': 'process.env.C',
    },
    'pass',
  ],
]);

const bounds = (code: string, agent = {}) => ({
  'b.ts': code,
  ...config({ release: { agent: { config: 'b.ts', ...agent } } }),
});

cases(test, 'agent/config', [
  ['x402 with no bounds', manifest({ dependencies: { '@x402/fetch': '*' } }), 'warn'],
  ['a file about something else', { 'agent-config.json': json({ model: 'a' }) }, 'skip'],
  ['broken', bounds('\nexport default {'), 'fail', 'b.ts:2'],
]);
cases(test, 'agent/sandbox', [
  ['a live default', bounds("module.exports = { mode: process.env.M || 'live' }"), 'fail'],
  ['no default', bounds('export default { mode: process.env.M }'), 'info'],
  ['turned off', bounds("export default { mode: 'live' }", { enforce_sandbox: false }), 'skip'],
]);
cases(test, 'agent/spend-cap', [
  ['infinite', bounds('export default { maxSpend: Infinity }'), 'fail'],
  ['high', bounds('const maxSpend = 6 * 1_000; export default { maxSpend }'), 'warn'],
  [
    'over the limit',
    bounds("export default { maxSpend: Number(process.env.M ?? '20') }", { max_spend_limit: 10 }),
    'fail',
  ],
]);
const approval = (code: string) => bounds(`export default { requireApproval: ${code} }`);
cases(test, 'agent/approval', [
  ['in production', approval("process.env.NODE_ENV === 'production'"), 'pass'],
  ['everywhere but in tests', approval("process.env.NODE_ENV !== 'test'"), 'pass'],
  ['everywhere but in production', approval("process.env.NODE_ENV !== 'production'"), 'fail'],
  ['only in development', approval("'development' === process.env.NODE_ENV"), 'fail'],
  ['a negated test', approval("!(process.env.NODE_ENV === 'production')"), 'fail'],
  ['a negated unknown', approval('!process.env.UNATTENDED'), 'info'],
]);
cases(test, 'agent/webhook', [['no handler', bounds('export default {}'), 'skip']]);

const catalogs = (en: object, pl: object, i18n = {}) => ({
  'locales/en.json': json(en),
  'locales/pl.json': json(pl),
  ...config({
    release: { i18n: { enabled: true, detect_untranslated: true, require_plurals: true, ...i18n } },
  }),
});
const PLURAL = { n_one: '{{count}} pot', n_other: '{{count}} pots' };

cases(test, 'i18n/coverage', [
  ['plural forms are one key', catalogs(PLURAL, { n_few: 'a' }), 'pass'],
  [
    'a listed locale is absent',
    catalogs({ a: 'a' }, {}, { locales: ['de'], strict: true }),
    'fail',
    'locales/de.json',
  ],
]);
cases(test, 'i18n/untranslated', [
  ['one word', catalogs({ a: 'OK {{name}}' }, { a: 'OK {{name}}' }), 'pass'],
  [
    'two words',
    catalogs({ a: { b: 'Pay now' } }, { a: { b: 'Pay now' } }),
    'warn',
    'locales/pl.json:3',
  ],
]);
cases(test, 'i18n/plurals', [
  ['Polish has four forms', catalogs(PLURAL, PLURAL), 'warn', 'locales/pl.json'],
]);
cases(test, 'i18n/scan', [
  ['a renamed placeholder', catalogs({ a: 'the other {name}' }, { a: 'inny {imie}' }), 'warn'],
  [
    'an ICU choice',
    catalogs({ a: '{n, plural, one {pot} other {pots}}' }, { a: '{n, plural, other {garnki}}' }),
    'pass',
  ],
  [
    'an unknown key',
    { ...catalogs(PLURAL, PLURAL), 'a.js': "t('n');\ni18n.t('m');" },
    'warn',
    'a.js:2',
  ],
]);

test('a translation is stale after its source changes, but not after reformatting', async () => {
  const repo = repository({ ...manifest(), ...catalogs({ a: 'Pot' }, { a: 'Garnek' }) });
  const statusAfter = async (files: Record<string, string>) =>
    (await resultOf('i18n/stale', repo.commit(files))).status;
  assert.is(await statusAfter({ 'locales/en.json': '{"a":"Pot"}' }), 'pass');
  assert.is(await statusAfter({ 'locales/en.json': '{"a":"Jug"}' }), 'warn');
  assert.is(await statusAfter({ 'locales/pl.json': '{"a":"Dzban"}' }), 'pass');
});

const sources = (files: object) => ({
  ...manifest({ exports: './dist/index.js' }),
  'src/index.ts': "export * from './a.js';",
  'src/a.ts': '/** A. */\nexport const a = 1;',
  ...files,
});

cases(test, 'api/docs', [
  ['through a re-export', sources({}), 'pass'],
  [
    'half',
    sources({ 'src/a.ts': '/** A. */\nconst a = 1;\n// B.\nconst b = 1;\nexport { a, b };' }),
    'warn',
    'src/a.ts:4',
  ],
]);
cases(test, 'examples/versions', [
  ['behind', manifest({ name: 'e', dependencies: { kiln: '^0.9.0' } }, 'examples/a'), 'warn'],
]);
cases(
  test,
  'git/large-files',
  [
    [
      'a binary',
      { 'a.bin': Buffer.alloc(1_100_000), 'a.txt': 'a'.repeat(1_100_000) },
      'warn',
      'a.bin',
    ],
  ],
  git,
);
cases(test, 'git/ignore-artifacts', [
  ['all four', { '.gitignore': '.env\n.DS_Store\n*.log\n/coverage' }, 'pass'],
]);
cases(
  test,
  'git/secrets',
  [['a token', { 'a.js': `use('${githubToken()}')` }, 'fail', 'a.js:1']],
  git,
);

cases(test, 'maintenance/doc-drift', [
  [
    'all is current',
    sources({
      'README.md': "[a](src/a.ts#L1) `[b](c)` kiln@1\n```js\nimport { a as b } from 'kiln';\n```",
    }),
    'pass',
  ],
  [
    'a name that is gone',
    sources({ 'README.md': "```js\n\nimport { b } from 'kiln';\n```" }),
    'warn',
    'README.md:3',
  ],
  ['a script that is gone', { 'docs/a.md': '`npm run bake`' }, 'warn'],
  ['an old pin', { 'README.md': 'npx kiln@1.1.0' }, 'warn'],
  ['a changelog', { 'README.md': '', 'docs/CHANGELOG.md': 'kiln@1.1.0 [a](b)' }, 'pass'],
]);
cases(test, 'maintenance/dead-code', [
  [
    'tests and configs are roots',
    sources({
      'src/b.ts': 'export const b = 1;',
      'test/b.ts': "import { b } from '../src/b';",
      'vite.config.ts': '',
    }),
    'pass',
  ],
  ['a file', sources({ 'src/b.ts': '' }), 'warn', 'src/b.ts'],
  ['an export', sources({ 'src/index.ts': "import './a.js';" }), 'warn', 'src/a.ts:2'],
  [
    'an export that is called above its declaration',
    sources({ 'src/index.ts': "import './a.js';", 'src/a.ts': 'go();\n\nexport function go() {}' }),
    'warn',
    'src/a.ts:3',
  ],
  ['an import', sources({ 'src/a.ts': "\nimport fs from 'node:fs';" }), 'warn', 'src/a.ts:2'],
  ['no root', { 'src/b.ts': '' }, 'skip'],
  ['out of time', sources(config({ release: { maintenance_timeout: 1e-6 } })), 'skip'],
]);
cases(test, 'maintenance/architecture', [
  [
    'an upward import',
    { 'a1_at_functions/a.js': "import '../a3_og_features/b.js';", 'a3_og_features/b.js': '' },
    'fail',
  ],
]);

test('the Markdown reader takes any text, and keeps its lines', () => {
  const text = fc.array(
    fc.constantFrom('```', '`', '\n', '# ', 'a', '<!--', '-->', '===', '    ', '- '),
  );
  const property = fc.property(text, (parts) => {
    const lines = parts.join('').split('\n');
    const { headings, code, prose } = parseMarkdown(parts.join(''));
    assert.ok(
      [...headings, ...code, ...prose].every(({ line }) => line >= 1 && line <= lines.length + 1),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.run();
