import { secretOf, type Secret } from '../secret.js';

/** The first bytes, in hex. */
const PKCS_12 = /^30(?:80|81..|82....|83......)(?:020103)?/;
const DER_KEY = /^30(?:[0-7].|81..|82....)02010[01]/;
const JAVA_STORE = /^(?:feedfeed|cececece)/;
/** The start of the object id under which a Java store protects a private key. */
const JAVA_KEY_ENTRY = Buffer.from('2b060104012a02', 'hex');

function holdsKey(bytes: Buffer, extension: string): boolean {
  const head = bytes.toString('hex', 0, 12);
  if (JAVA_STORE.test(head)) return bytes.includes(JAVA_KEY_ENTRY);
  return DER_KEY.test(head) || (!['der', 'key'].includes(extension) && PKCS_12.test(head));
}

/** For a file with the name of a key store. A DER file may as well be a certificate. */
export function findKeyStore(content: Uint8Array, extension: string): Secret | undefined {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  if (!holdsKey(bytes, extension)) return undefined;
  return secretOf('key-store', { start: 0, end: bytes.length, value: bytes.toString('base64') });
}
