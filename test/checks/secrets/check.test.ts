import { generateKeyPairSync } from 'node:crypto';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createCheck } from '../../../src/checks/secrets/check.js';
import { maskSecrets } from '../../../src/checks/secrets/mask-secrets.js';
import { secretSpans } from '../../../src/checks/secrets/redact.js';
import { isPlaceholder } from '../../../src/checks/secrets/values/placeholder.js';
import { looksRandom } from '../../../src/checks/secrets/values/randomness.js';
import { hashSecret } from '../../../src/model/hash.js';
import type { SecretsSettings } from '../../../src/model/settings.js';
import { SourceFile } from '../../../src/syntax/source-file.js';
import { DEFAULT_SETTINGS, examine } from '../../support/examine.js';
import { ALPHABETS, githubToken, randomText } from '../../support/random.js';
import { fill } from './fill.js';
import { LEAKS } from './leaks.js';
import { search } from './search.js';

async function findingsIn(
  path: string,
  content: string | Buffer,
  settings?: Partial<SecretsSettings>,
) {
  const secrets = { custom: [], allow: [], ...settings };
  return (await examine('secrets', { [path]: content }, { secrets })).findings;
}

async function identitiesIn(path: string, content: string | Buffer) {
  return (await findingsIn(path, content)).map(
    ({ ruleId, identity }) => `${ruleId} ${identity.value}`,
  );
}

async function redacted(path: string, text: string, settings = DEFAULT_SETTINGS.secrets) {
  const characters = text.split('');
  const spans = await secretSpans(new SourceFile(path, Buffer.from(text)), settings);
  for (const { start, end } of spans) characters.fill('', start, end);
  return characters.join('');
}

const base64 = (text: string) => Buffer.from(text).toString('base64');
const wrap = (text: string, width: number) => text.match(new RegExp(`.{1,${width}}`, 'g')) ?? [];

test('a finding says where the value begins, and knows it only by its hash', async () => {
  const token = githubToken();
  const [finding, ...others] = await findingsIn('a.js', `\nuse("${token}");`);
  assert.equal(others, []);
  assert.equal(finding?.location, { line: 2, col: 6 });
  assert.equal(finding?.identity, { kind: 'secret', value: hashSecret(token) });
  assert.match(finding?.fix ?? '', 'github.com/settings/tokens');
  assert.not.match(JSON.stringify(finding), token.slice(4, 12));
});

test("a vendor's shape is critical, and any other secret is high", async () => {
  const findings = await findingsIn('.env', fill('A=ghp_{alnum:36}\nPASSWORD={alnum:24}'));
  assert.equal(
    findings.map(({ severity }) => severity),
    ['critical', 'high'],
  );
});

test("a vendor's name on another setting does not name a secret", async () => {
  const text = fill('DATADOG_SITE=eu\nJWT_SECRET={hex:32}');
  assert.equal(await search('.env', text), ['generic-secret:2']);
});

test('encodings and line ends change no finding', async () => {
  const text = fill(
    '# café\npassword: {alnum:24}\nkey: |\n{pem:PRIVATE KEY}\nurl: amqp://a:{alnum:24}@mq\n',
  );
  const expected = await findingsIn('a.yml', text);
  assert.is(expected.length, 3);
  const forms = [
    text.replaceAll('\n', '\r\n'),
    text.replaceAll('\n', '\r'),
    `\ufeff${text}`,
    Buffer.from(text, 'latin1'),
    Buffer.from(text, 'utf16le'),
    Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  ];
  for (const form of forms) assert.equal(await findingsIn('a.yml', form), expected);
});

test('a private key is the same however it is wrapped, quoted or encoded', async () => {
  const options = { modulusLength: 1024, namedCurve: 'P-256' };
  for (const type of ['rsa', 'ec', 'ed25519']) {
    const { privateKey } = generateKeyPairSync(type as 'rsa', options);
    const pem = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString().trim();
    const [begin = '', ...rest] = pem.split('\n');
    const end = rest.pop() ?? '';
    const lines = [begin, ...rest, end];
    const forms: Record<string, string> = {
      'wrapped.pem': [begin, ...wrap(rest.join(''), 50), end].join('\r\n'),
      'one-line.env': `KEY="${lines.join(' ')}"`,
      'indented.yml': `key: |\n${lines.map((line) => `      ${line}`).join('\n')}`,
      'escaped.json': JSON.stringify({ private_key: pem }).replaceAll('/', '\\/'),
      'twice.json': JSON.stringify(JSON.stringify({ key: pem })),
      'joined.js': `const key = ${lines.map((line) => `'${line}\\n'`).join(' +\n  ')};`,
      'list.js': `const key = ${JSON.stringify(lines, null, 2)}.join('\\n');`,
      'Builder.java': lines.map((line) => `pem.append("${line}\\n");`).join('\n'),
      'comment.go': lines.map((line) => `// ${line}`).join('\n'),
      'encoded.yml': `key: |\n  ${wrap(base64(pem), 76).join('\n  ')}\n`,
    };
    const expected = [`secrets/private-key ${hashSecret(rest.join(''))}`];
    for (const [path, text] of Object.entries(forms)) {
      assert.equal(await identitiesIn(path, text), expected, `${type} in ${path}`);
      assert.not.match(await redacted(path, text), /[\w+/]{16}/, `${type} in ${path}`);
    }
  }
});

test('a token is the same wherever it is cut into joined literals', async () => {
  const token = githubToken();
  const expected = [`secrets/github-token ${hashSecret(token)}`];
  for (let cut = 1; cut < token.length; cut++) {
    const text = `use('${token.slice(0, cut)}' +\n  '${token.slice(cut)}');`;
    assert.equal(await identitiesIn('a.js', text), expected, text);
    assert.is(await redacted('a.js', text), "use('' +\n  '');");
  }
});

test('each secret in one run of base64 is a finding', async () => {
  const text = base64(`A=${githubToken()}\nB=${githubToken()}\n`);
  assert.equal(await search('a.txt', `\n${text}`), ['github-token:2', 'github-token:2']);
});

test('a key store is known by its name and its first bytes', async () => {
  const binary = (head: string) => Buffer.concat([Buffer.from(head, 'hex'), Buffer.alloc(400)]);
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const cases: [string, Buffer, boolean][] = [
    ['signing.p12', binary('30820a01020103'), true],
    ['signing.PFX', binary('3080020103'), true],
    ['release.jks', binary('feedfeed00000002060a2b060104012a02110101'), true],
    ['server.der', privateKey.export({ type: 'pkcs8', format: 'der' }), true],
    ['server.key', privateKey.export({ type: 'sec1', format: 'der' }), true],
    ['public.der', publicKey.export({ type: 'spki', format: 'der' }), false],
    ['roots.jks', binary('feedfeed00000002'), false],
    ['truststore.p12', binary('30820a01020103'), false],
    ['debug.keystore', binary('30820a01020103'), false],
    ['picture.p12', binary('89504e47'), false],
    ['signing.bin', binary('30820a01020103'), false],
  ];
  for (const [path, bytes, isSecret] of cases) {
    const rules = (await findingsIn(path, bytes)).map(({ ruleId }) => ruleId);
    assert.equal(rules, isSecret ? ['secrets/key-store'] : [], path);
  }
});

test('a custom rule matches whatever its value looks like, and comes before a general one', async () => {
  const custom = [
    { id: 'acme-key', pattern: 'acme_[a-z0-9]{8,}' },
    { id: 'pin', pattern: '^PIN=(?<secret>\\d*)' },
  ];
  const text = fill('A=acme_aaaaaaaa\nAPI_KEY=acme_{hex:32}\nPIN=4821\nPIN=\n');
  const findings = await findingsIn('.env', text, { custom });
  assert.equal(
    findings.map(({ ruleId, location }) => `${ruleId} ${location.line}:${location.col}`),
    ['secrets/acme-key 1:3', 'secrets/acme-key 2:9', 'secrets/pin 3:5'],
  );
  assert.is((await findingsIn('a.txt', 'acme_aaaaaaaa', { custom })).length, 1);
});

test('an allowed value is no finding, but is still hidden in excerpts', async () => {
  const [allowed, other] = [githubToken(), githubToken()];
  const allow = [`^${allowed.slice(0, 12)}`];
  const findings = await findingsIn('a.txt', `${allowed}\n${other}`, { allow });
  assert.equal(
    findings.map(({ location }) => location.line),
    [2],
  );
  assert.is(await redacted('a.txt', `(${allowed})`, { custom: [], allow }), '()');
});

test('paths that share a variant give the same facts', async () => {
  const [kind] = createCheck(DEFAULT_SETTINGS).factKinds;
  const paths = [
    'a.yml',
    'b/c.yml',
    'test/a.yml',
    'pnpm-lock.yaml',
    'a.yaml',
    '.pgpass',
    '.env',
    'token',
  ];
  const bytes = Buffer.from(`password: ${'Harbour'}2407\ndb:1:a:b:${randomText(24)}\n`);
  const byVariant = new Map<string, unknown>();
  for (const path of paths) {
    const variant = kind?.variantOf?.(path) ?? '';
    const facts = await kind?.extract(new SourceFile(path, bytes));
    assert.equal(facts, byVariant.get(variant) ?? facts, path);
    byVariant.set(variant, facts);
  }
  assert.is(byVariant.size, paths.length - 1);
});

test('a script with no random literal is not parsed', async () => {
  const file = new SourceFile(
    'a.ts',
    Buffer.from('const token = process.env.TOKEN ?? "anonymous";'),
  );
  file.script = () => assert.unreachable('parsed') as never;
  assert.equal(await secretSpans(file, DEFAULT_SETTINGS.secrets), []);
});

test('nothing random is left of a leak once its spans are hidden', async () => {
  for (const [path, templates] of Object.entries(LEAKS)) {
    for (const template of templates.filter((each) => /^[^{]*\{alnum:\d\d\}[^{]*$/.test(each))) {
      const value = randomText(Number(/alnum:(\d+)/.exec(template)?.[1]));
      const text = template.replace(/\{alnum:\d+\}/, value).replace('»', '');
      const rest = await redacted(path, text);
      assert.ok(!rest.includes(value.slice(0, 6)) && !rest.includes(value.slice(-6)), text);
    }
  }
});

test('maskSecrets hides a password with punctuation, which no token pattern would', () => {
  const text = fill('failed: DB_PASSWORD={alnum:8}!{alnum:8}#{alnum:8} was refused');
  assert.is(maskSecrets(text), 'failed: DB_PASSWORD=[redacted] was refused');
});

test('nearly every generated value of 20 characters is random and no placeholder', () => {
  for (const alphabet of [ALPHABETS.alnum, ALPHABETS.hex, ALPHABETS.base32, ALPHABETS.base64]) {
    const values = Array.from({ length: 300 }, () => randomText(20, alphabet));
    const missed = values.filter((value) => !looksRandom(value) || isPlaceholder(value));
    assert.ok(missed.length <= 3, missed.join(' '));
  }
});

test('names, paths and words are not random, though their entropy is high', () => {
  const values = [
    'Base64UrlEncodedString',
    'derive_pbkdf2_sha256_key_v2',
    'TheQuickBrownFoxJumpsOverLazyDogs',
    'exports/2026/q3/orders-0042.csv.gz',
    'wyszukiwanie',
    'Zugriffsberechtigung',
  ];
  assert.equal(values.filter(looksRandom), []);
});

test('any jumble of syntax is searched without error, and gives spans inside the text', async () => {
  const piece = fc.constantFrom(
    ...[
      '"',
      "'",
      '`',
      '\\',
      '\\n',
      '\n',
      '\r',
      ' ',
      '=',
      ': ',
      '+',
      ',',
      '(',
      ')',
      '[',
      '{',
      '${',
      '}',
      '<',
      '>',
      '</',
      '@',
      '://',
    ],
    ...[
      'password',
      'api_key',
      'Bearer ',
      'login',
      'kind: Secret\ndata:\n  a: ',
      'eyJ',
      '.',
      'ghp_',
      'é',
      'const a = ',
    ],
    ...[randomText(36), randomText(12), base64(githubToken()), `-----BEGIN ${'PRIVATE'} KEY-----`],
  );
  const path = fc.constantFrom('a.yml', 'a.py', 'a.ts');
  const property = fc.asyncProperty(
    path,
    fc.array(piece, { maxLength: 30, size: 'max' }),
    async (name, pieces) => {
      const file = new SourceFile(name, Buffer.from(pieces.join('')));
      const spans = await secretSpans(file, DEFAULT_SETTINGS.secrets);
      return spans.every(({ start, end }) => start >= 0 && start <= end && end <= file.text.length);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 500) });
});

test('a secret is found at the end of a long line, after a flood of near-matches', async () => {
  for (const unit of ['A', 'a1', '-eyJ', 'ghp_', 'key=', '"a"+', '://a:', '\\/', '-sk-']) {
    const text = `${unit.repeat(200_000 / unit.length)} ${githubToken()}`;
    assert.equal(await search('a.txt', text), ['github-token:1'], unit);
  }
});

test.run();
