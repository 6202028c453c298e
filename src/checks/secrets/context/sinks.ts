import type { Role } from './names.js';

interface Sink {
  /** Matches the function's name, with the objects before it. */
  callee: RegExp;
  /** The arguments that hold the secret, from 0. */
  positions: number[];
  role: Role;
}

/** Functions that take a secret by position. */
const SINKS: Sink[] = [
  {
    callee: /(?:jwt|jsonwebtoken|jws)\W+(?:sign|verify|encode|decode)$/i,
    positions: [1],
    role: 'secret',
  },
  {
    callee: /create(?:Hmac|(?:Cipher|Decipher)(?:iv)?)$|HmacSHA\d+$|AES\.(?:en|de)crypt$/,
    positions: [1],
    role: 'secret',
  },
  {
    callee:
      /hmac\.(?:new|digest)$|AES\.new$|(?:Fernet|SecretKeySpec|SymmetricSecurityKey|createSecretKey|cookieParser|HMAC\d{3}|hmacShaKeyFor)$/,
    positions: [0],
    role: 'secret',
  },
  {
    callee: /(?:hash_hmac|openssl_(?:en|de)crypt|construct_?Event(?:Async)?)$/i,
    positions: [2],
    role: 'secret',
  },
  {
    callee:
      /(?:login|BasicAuth|DigestAuth|basic_auth|Credentials?|PasswordAuthentication|authenticate|WithEmailAndPassword)$|^auth$/i,
    positions: [1],
    role: 'password',
  },
  { callee: /OAuth2?(?:Client|Handler|Session)$/, positions: [1], role: 'secret' },
  { callee: /bcrypt\w*\.hash(?:Sync|pw)?$/, positions: [0], role: 'password' },
  {
    callee: /(?:getConnection|PDO|mysqli|mysqli?_connect|Sequelize)$/,
    positions: [2],
    role: 'password',
  },
  {
    callee:
      /(?:^|\.)(?:[sS]tripe|Resend|Webhook|OpenAI|Anthropic|Octokit|Github|WebClient|Bot|TeleBot|login)$/,
    positions: [0],
    role: 'possible',
  },
  {
    callee: /(?:Client|Wallet|twilio|Mistral|ToAccount|from_key|fromWIF)$/i,
    positions: [0, 1],
    role: 'vendor',
  },
];

/** Part of the name of every sink. */
export const SINK_KEYWORD =
  /jw[ts]|token|hmac|cipher|crypt|aes|fernet|key|cookie|event|login|auth|cred|pass|connect|pdo|mysqli|sequelize|stripe|resend|webhook|openai|anthropic|octokit|github|bot|client|wallet|twilio|mistral|account|wif/i;

export function roleOfArgument(callee: string, position: number): Role | undefined {
  return SINKS.find((sink) => sink.positions.includes(position) && sink.callee.test(callee))?.role;
}
