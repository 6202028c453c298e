import { HARMLESS, secretOf, valueAt, type Secret } from '../secret.js';
import { isPlaceholder } from '../values/placeholder.js';

export const JWT_PREFIX = 'eyJ';

const TOKEN = /^[\w-]+(?:\.[\w-]+){0,4}/;
const MIN_SIGNATURE_LENGTH = 20;
const SERVICE_ROLE = /"role"\s*:\s*"service_role"/;
const PUBLIC_CLAIM =
  /"role"\s*:\s*"anon"|"iss"\s*:\s*"supabase-demo"|"(?:John|Jane) Doe"|"sub"\s*:\s*"1234567890"/;

/** Reads the token that `rest`, the text from `start` on, begins with. */
export function readJwt(rest: string, start: number): Secret | undefined {
  const token = TOKEN.exec(rest)?.[0] ?? '';
  const [, payload, signature] = token.split('.');
  if (payload === undefined) return undefined;

  const found = valueAt(start, token);
  const claims = Buffer.from(payload, 'base64url').toString();
  const isSigned =
    signature && signature.length >= MIN_SIGNATURE_LENGTH && !isPlaceholder(signature);
  if (!isSigned || PUBLIC_CLAIM.test(claims)) return secretOf(HARMLESS, found);
  return secretOf(SERVICE_ROLE.test(claims) ? 'supabase-service-role' : 'jwt', found);
}
