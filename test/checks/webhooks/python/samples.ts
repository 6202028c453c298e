/** Removes the indentation that the first line has, so that Python can be written in a table. */
export function py(strings: TemplateStringsArray, ...values: string[]): string {
  const margin = /^\n( *)/.exec(strings.raw[0] ?? '')?.[1] ?? '';
  let text = '';
  strings.raw.forEach((piece, index) => {
    text += piece.replaceAll(`\n${margin}`, '\n');
    const indent = /\n( *)$/.exec(text)?.[1] ?? '';
    text += (values[index] ?? '').replaceAll('\n', `\n${indent}`);
  });
  return text.trim();
}

/** A sound check of GitHub's signature, as the function `is_signed(body, header)`. */
export const IS_SIGNED = py`
  import base64, hashlib, hmac, json, logging, os, time
  import store

  def digest_of(body):
      return "sha256=" + hmac.new(os.environ["HOOK_SECRET"].encode(), body, hashlib.sha256).hexdigest()

  def is_signed(body, header):
      return hmac.compare_digest(digest_of(body), header or "")
`;

export const VERIFIED = 'github verified';
export const MISSING = 'github not-verified missing-signature-verification:critical';
export const UNREACHABLE = 'github not-verified unreachable-verification:critical';
export const IGNORED = 'github not-verified verification-result-ignored:critical';
export const SWALLOWED = 'github not-verified verification-error-swallowed:critical';
export const LATE = 'github not-verified verification-after-side-effect:critical';
export const BYPASS = 'github not-verified verification-bypass:critical';
export const UNSET = 'github not-verified verification-bypass:high';
export const NOT_RAW = 'github not-verified raw-body-misuse:high';
export const REVIEW = 'github manual-review';
