import type { Secret } from './secret.js';

const SHAPES: [string, RegExp][] = [
  ['github-token', /\bgh[pousr]_[A-Za-z\d]{36,}/g],
  ['npm-token', /\bnpm_[A-Za-z\d]{36,}/g],
  ['stripe-secret-key', /\b[sr]k_live_[A-Za-z\d]{24,}/g],
  ['webhook-signing-secret', /\bwhsec_[A-Za-z\d]{24,}/g],
  ['private-key', /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----\s+[A-Za-z\d+/=][A-Za-z\d+/=\s]{60,}/g],
];

export function findSecrets(text: string): Secret[] {
  return SHAPES.flatMap(([rule, shape]) =>
    [...text.matchAll(shape)].map(({ 0: found, index }) => ({
      rule,
      start: index,
      end: index + found.length,
      value: found.replace(/\s/g, ''),
    })),
  );
}
