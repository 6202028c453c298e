import { MASK, maskTokens } from '../../model/mask.js';
import { findSecrets } from './find-secrets.js';

/** Hides the secrets in any text, such as a program's output, and whatever else could be one. */
export function maskSecrets(text: string): string {
  let masked = '';
  let position = 0;
  for (const { start, end } of findSecrets(text).sort((a, b) => a.start - b.start)) {
    if (start >= position) masked += text.slice(position, start) + MASK;
    position = Math.max(position, end);
  }
  return maskTokens(masked + text.slice(position));
}
