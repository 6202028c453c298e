import type { Files } from '../../../support/sandbox.js';

/** Tests a GitHub signature. `body` and `header` are PHP expressions. */
export function isSigned(body: string, header: string, key = "getenv('HOOK_SECRET')") {
  return `hash_equals('sha256=' . hash_hmac('sha256', ${body}, ${key}), ${header})`;
}

export const GITHUB = 'github verified';
export const MISSING = 'github not-verified missing-signature-verification:critical';
export const UNREACHED = 'github not-verified unreachable-verification:critical';
export const IGNORED = 'github not-verified verification-result-ignored:critical';
export const LATE = 'github not-verified verification-after-side-effect:critical';
export const SKIPPABLE = 'github not-verified verification-bypass:critical';
export const OPEN_WHEN_UNSET = 'github not-verified verification-bypass:high';
export const OPEN_IN_DEVELOPMENT = 'github verified verification-bypass:medium';
export const UNREAD = 'github manual-review';

/** Puts the opening tag before each PHP file. */
export function php(files: Record<string, string>): Files {
  const tagged = Object.entries(files).map(([path, text]) => [
    path,
    path.endsWith('.php') ? `<?php\n${text}` : text,
  ]);
  return Object.fromEntries(tagged) as Files;
}
