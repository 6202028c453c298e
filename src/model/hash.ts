import { createHash } from 'node:crypto';

export function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** Stored in baselines, so the recipe can never change. */
export function hashSecret(value: string): string {
  return shortHash(`gatepost-secret\0${value}`).slice(0, 12);
}
