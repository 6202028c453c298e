import { createHash } from 'node:crypto';

const UPPER = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const LOWER = UPPER.toLowerCase();
const DIGITS = '0123456789';

export const ALPHABETS = {
  alnum: UPPER + LOWER + DIGITS,
  hex: `${DIGITS}abcdef`,
  base32: `${UPPER}234567`,
  base64: `${UPPER + LOWER + DIGITS}+/`,
  urlSafe: `${UPPER + LOWER + DIGITS}-_`,
  digits: DIGITS,
};

let draws = 0;

/** Differs from call to call, and is the same from run to run. */
export function randomText(length: number, alphabet = ALPHABETS.alnum) {
  const next = () => createHash('sha256').update(String(draws++)).digest().readUInt32BE();
  return Array.from({ length }, () => alphabet[next() % alphabet.length]).join('');
}

export function githubToken() {
  return `ghp_${randomText(36)}`;
}
