import type { Expectation } from '../values/realistic.js';

/**
 * What a name says of its value. `vendor` says too little by itself: only a vendor's own shape
 * counts there.
 */
export type Role = Expectation | 'vendor';

export const MAX_NAME_LENGTH = 100;

const anyOf = (words: string): RegExp => new RegExp(`^(?:${words.trim().split(/\s+/).join('|')})$`);

const PASSWORD =
  /(?:passw(?:or)?d|passphrase|passcode|requirepass)s?$|(?<!by|com|sur|over|under|tres|sub|multi|low|high|band)pass$|pwd$|^(?:db|root)?pw$|^psk$/;
const SECRET =
  /(?:secret|credential)s?$|^(?:creds?|authorization|bearer|pepper|masterauth)$|(?:api|secret|private|priv|access|auth|app|master)keys?$/;
/** A salt that is a setting is secret. One that is stored beside a hash is not. */
const SECRET_SALT = /_SALT$|^(?:LOGGED_IN|NONCE)_KEY$|hash_salt$/;
const TOKEN = /tokens?$/;
const VENDOR_OR_WALLET = anyOf(`
  mistral cohere datadog twilio snyk codecov postmark okta wandb mailgun signing
  signers? accounts pk wif wallet keypair
`);

/** Words after the telling one that change nothing: `API_KEY_PROD`, `secretBase64`. */
const QUALIFIER = anyOf(`
  \\d+ v value val str string text plain plaintext raw hex b base bytes data literal prod
  production live dev development test staging stage sandbox local default fallback old new
  current previous primary secondary backup
`);
/** A last word that makes the value an identifier or a digest, however random it is. */
const NOT_THE_SECRET = anyOf(`
  ids? sid uuid guid arn hash hashes hashed digest sha md checksum crc fingerprint thumbprint
  commit rev revision version etag signature sig address addr contract mint program account nonce
  iv encrypted enc cipher ciphertext sealed public pub cert certificate prefix suffix hint label
  pattern regex regexp chars charset characters alphabet format mask icon image logo class
  selector color type kind identifier tag state challenge js mjs cjs ts tsx jsx css html json py
  php rb go java md svg png map yml yaml txt
`);

/** Bundlers put the variables with these prefixes into the page. */
export const PUBLIC_PREFIX =
  /(?:^|[^a-z])(?:NEXT_PUBLIC|EXPO_PUBLIC|NUXT_PUBLIC|PUBLIC|VITE|REACT_APP|VUE_APP|GATSBY)_/;
const PUBLIC_KEY =
  /\b(?:public|pub|publishable|anon|site|domain|browser|vapid|application server|mixpanel|(?<!elastic |open |azure )search)\b.*(?:key|token)|sitekey|pubkey/;
const PRIVILEGED = /\b(?:secret|private|admin)\b/;
const SEALED = /\b(?:hashed|encrypted|sealed)\b/;
const MADE_UP = /\b(?:fake|dummy|mock|invalid|wrong|example)\b/;

const SECRET_KEY = anyOf(`
  api secret private priv access auth signing sign encryption encrypt decryption crypto cipher
  master admin app application client consumer account service server session cookie hmac jwt aes
  shared subscription deploy webhook license licence role security
`);
const OTHER_KEY = anyOf(`
  cache partition idempotency idempotent dedup deduplication sort range row foreign unique index
  lookup object item list map entry record node file routing restore recv dedupe shard order job
  task event request correlation trace upload image blob bucket document content redis metric tab
  menu field column message translation query state react project group lock hash host verify
  verification gpg pgp search instrumentation socket recaptcha write issue block asset layout
  component flag feature
`);
const OTHER_TOKEN = anyOf(`
  page next prev previous continuation pagination cursor sync resume change delta skip csrf xsrf
  authenticity cancel cancellation idempotency design color theme lock lease device push
  validation share beacon cart checkout
`);

const QUERY =
  /^(?:get|find|load|read|fetch|retrieve|delete|remove|revoke|has|is|parse|create|generate)/i;

function wordsOf(name: string): string[] {
  return (name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? []).map((word) => word.toLowerCase());
}

function roleOfEnding(last: string, previous: string): Role | undefined {
  if (PASSWORD.test(last)) return 'password';
  if (SECRET.test(last)) return 'secret';
  if (TOKEN.test(last)) return OTHER_TOKEN.test(previous) ? undefined : 'secret';
  if (last === 'auth' || last === 'oauth' || last === 'pat') return 'possible';
  if (last !== 'key' && last !== 'keys') return VENDOR_OR_WALLET.test(last) ? 'vendor' : undefined;
  if (SECRET_KEY.test(previous)) return 'secret';
  if (previous === 'storage' || previous === 'primary') return 'vendor';
  return OTHER_KEY.test(previous) ? undefined : 'possible';
}

function roleOfWords(words: string[]): Role | undefined {
  const length = words.findLastIndex((word) => !QUALIFIER.test(word)) + 1;
  const roles = words
    .slice(0, length)
    .map((word, index) => roleOfEnding(word, words[index - 1] ?? ''));
  if (roles.at(-1) || NOT_THE_SECRET.test(words[length - 1] ?? '')) return roles.at(-1);
  // As in `TOKEN_FOR_BILLING`.
  const isMentioned = roles.slice(-3).some((role) => role === 'password' || role === 'secret');
  return isMentioned ? 'possible' : undefined;
}

export function roleOf(name: string): Role | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  if (SECRET_SALT.test(name)) return 'secret';
  const words = wordsOf(name);
  const phrase = words.join(' ');
  const isPublic =
    PUBLIC_KEY.test(phrase) || (PUBLIC_PREFIX.test(name) && !name.includes('PASSWORD'));
  if ((isPublic && !PRIVILEGED.test(phrase)) || SEALED.test(phrase)) return undefined;
  const role = roleOfWords(words);
  return role && role !== 'vendor' && MADE_UP.test(phrase) ? 'possible' : role;
}

/** A call tells of its argument only if it sets or compares: `getToken("…")` is given an id. */
export function roleOfMethod(callee: string): Role | undefined {
  const [method = ''] = callee
    .replace(/\.equals$/, '')
    .split('.')
    .slice(-1);
  const role = QUERY.test(method) ? undefined : roleOf(method);
  return role === 'possible' ? 'vendor' : role;
}
