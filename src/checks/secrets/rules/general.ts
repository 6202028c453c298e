import type { Rule } from './rule.js';

const REPLACE_KEY = 'Make a new key, and remove the old one wherever it is trusted.';
const CHANGE_PASSWORD = 'Change the password.';
const MOVE_FUNDS = 'Move the funds to a new wallet at once.';
const REVOKE = 'Revoke it where it was issued.';

/** The rules whose secrets are found by code, and not by one pattern. */
export const GENERAL_RULES = [
  {
    id: 'private-key',
    title: 'a private key',
    remedy: REPLACE_KEY,
    examples: [
      '{pem:RSA PRIVATE KEY}',
      '{pem:PGP PRIVATE KEY BLOCK}',
      'data: {b64:{pem:EC PRIVATE KEY}}',
    ],
    lookAlikes: ['{pem:PUBLIC KEY}', '{pem:CERTIFICATE}'],
  },
  {
    id: 'putty-key',
    title: 'a PuTTY private key',
    remedy: REPLACE_KEY,
    examples: [
      'PuTTY-User-Key-File-3: ssh-ed25519\nPrivate-Lines: 1\n{base64:48}\nPrivate-MAC: {hex:64}',
    ],
    lookAlikes: ['if (text.startsWith("PuTTY-User-Key-File-")) read("Private-Lines: 1");'],
  },
  {
    id: 'key-store',
    title: 'a binary file that holds a private key',
    remedy: REPLACE_KEY,
    examples: [],
    lookAlikes: [],
  },
  {
    id: 'json-web-key',
    title: 'a private JSON Web Key',
    remedy: REPLACE_KEY,
    examples: [
      '{"kty": "EC", "x": "{urlSafe:43}", "d": "{urlSafe:43}"}',
      '{"k": "{urlSafe:43}", "kty": "oct"}',
    ],
    lookAlikes: ['{"keys": [{"kty": "RSA", "n": "{urlSafe:342}", "e": "AQAB"}]}'],
  },
  {
    id: 'seed-phrase',
    title: "a wallet's seed phrase",
    remedy: MOVE_FUNDS,
    examples: ['MNEMONIC="{words:12}"', 'seed_phrase: {words:24}'],
    lookAlikes: ['MNEMONIC="test test test test test test test test test test test junk"'],
  },
  {
    id: 'solana-keypair',
    title: 'a Solana key pair',
    remedy: MOVE_FUNDS,
    examples: ['Keypair.fromSecretKey(Uint8Array.from([{bytes:64}]))', '[{bytes:64}]'],
    lookAlikes: ['const quantization = [{bytes:64}];'],
  },
  {
    id: 'supabase-service-role',
    title: 'a Supabase service role key, which skips row-level security',
    remedy: "Rotate the JWT secret in the Supabase project's settings.",
    examples: ['{jwt:{"iss":"supabase","role":"service_role"}}'],
    lookAlikes: [
      'API_KEY={jwt:{"iss":"supabase","role":"anon"}}',
      '{jwt:{"iss":"supabase-demo","role":"service_role"}}',
    ],
  },
  {
    id: 'jwt',
    title: 'a signed JSON Web Token',
    remedy: 'Revoke it, or rotate the key that signed it.',
    severity: 'high',
    examples: ['{jwt:{"sub":"deploy","scope":"admin"}}'],
    lookAlikes: ['token: {jwt:{"sub":"1234567890","name":"John Doe"}}'],
  },
  {
    id: 'url-password',
    title: 'an address with a password in it',
    remedy: CHANGE_PASSWORD,
    severity: 'high',
    examples: [
      'postgres://shop:{alnum:20}@db.shop.internal/shop',
      'rediss://:{alnum:24}@localhost:6379',
      'shop:{alnum:20}@tcp(db:3306)/shop',
    ],
    lookAlikes: ['postgres://postgres:postgres@db/shop', 'https://{hex:32}@o1.ingest.sentry.io/2'],
  },
  {
    id: 'kubernetes-secret',
    title: 'a value in a Kubernetes Secret, which base64 does not protect',
    remedy: 'Replace it, and commit only a sealed or external secret.',
    severity: 'high',
    examples: [
      'kind: Secret\ndata:\n  broker: {b64:{alnum:30}}',
      'kind: Secret\nstringData:\n  broker: {alnum:30}',
    ],
    lookAlikes: [
      'kind: Secret\ndata:\n  password: {b64:changeme}',
      'kind: ConfigMap\ndata:\n  build: {alnum:30}',
    ],
  },
  {
    id: 'authorization-header',
    title: 'the credential of an Authorization header',
    remedy: REVOKE,
    severity: 'high',
    examples: ['Authorization: Bearer {alnum:40}', 'Authorization: Basic {b64:shop:{alnum:20}}'],
    lookAlikes: ['Authorization: Bearer $TOKEN', 'Authorization: Basic {b64:user:password}'],
  },
  {
    id: 'generic-password',
    title: 'a password',
    remedy: CHANGE_PASSWORD,
    severity: 'high',
    examples: [
      'DB_PASSWORD={alnum:20}',
      'Server=db;User Id=shop;Pwd={alnum:20};',
      'mysql -u shop -p{alnum:20}',
    ],
    lookAlikes: ['DB_PASSWORD=changeme', 'DB_PASSWORD_FILE=/run/secrets/db_password'],
  },
  {
    id: 'generic-secret',
    title: 'a random value where a secret belongs',
    remedy: REVOKE,
    severity: 'high',
    examples: ['SESSION_SECRET={hex:64}', 'api_key: {alnum:32}'],
    lookAlikes: ['cacheKey: {hex:40}', 'NEXT_PUBLIC_SEARCH_API_KEY={hex:32}'],
  },
] as const satisfies readonly Rule[];

export type GeneralRuleId = (typeof GENERAL_RULES)[number]['id'];
