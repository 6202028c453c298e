import { ALPHABETS, randomText } from '../../support/random.js';

const LOWER = 'abcdefghijklmnopqrstuvwxyz';
const KINDS: Record<string, string> = {
  ...ALPHABETS,
  lower: LOWER,
  letters: LOWER + LOWER.toUpperCase(),
  base58: ALPHABETS.alnum.replace(/[0OIl]/g, ''),
  printable: `${ALPHABETS.alnum}!@#$%^&*()-_ []{}<>~\`+=,.;:/?|`,
  x: 'x',
};

const times = (count: number, make: () => string) => Array.from({ length: count }, make);
const base64 = (text: string, encoding: BufferEncoding = 'base64') =>
  Buffer.from(text).toString(encoding);

function draw(kind: string, size: number) {
  if (kind === 'words') return times(size, () => randomText(6, LOWER)).join(' ');
  if (kind === 'bytes')
    return times(size, () => String(parseInt(randomText(2, ALPHABETS.hex), 16))).join();
  return KINDS[kind] && randomText(size, KINDS[kind]);
}

function pem(label: string) {
  const lines = times(6, () => randomText(64, ALPHABETS.base64));
  return [`-----BEGIN ${label}-----`, ...lines, `${randomText(7)}=`, `-----END ${label}-----`].join(
    '\n',
  );
}

function jwt(claims: string) {
  const parts = ['{"alg":"HS256"}', claims].map((part) => base64(part, 'base64url'));
  return [...parts, randomText(43, ALPHABETS.urlSafe)].join('.');
}

/**
 * Puts random text where a template says `{KIND:LENGTH}`, `{words:COUNT}`, `{bytes:COUNT}`, `{uuid}`,
 * `{pem:LABEL}`, `{jwt:CLAIMS}` or `{b64:TEXT}`.
 */
export function fill(template: string) {
  return template
    .replaceAll('{uuid}', '{hex:8}-{hex:4}-4{hex:3}-a{hex:3}-{hex:12}')
    .replace(/\{(\w+):(\d+)\}/g, (whole, kind, size) => draw(kind, Number(size)) ?? whole)
    .replace(/\{pem:([A-Z ]+)\}/g, (_, label) => pem(label))
    .replace(/\{jwt:(\{[^}]*\})\}/g, (_, claims) => jwt(claims))
    .replace(/\{b64:([^}]*)\}/g, (_, text) => base64(text));
}
