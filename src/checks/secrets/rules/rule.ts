/**
 * What every rule has. In the examples, `{KIND:LENGTH}` stands for random text, so that no file
 * holds a credential; `test/checks/secrets/fill.ts` lists the kinds.
 */
export interface Rule {
  /** Without `secrets/`. */
  id: string;
  /** Completes "This is …". */
  title: string;
  /** What to do about a leaked one, as a sentence. */
  remedy: string;
  /** The default is critical. */
  severity?: 'high';
  /** Texts with one secret of this rule. */
  examples: readonly string[];
  /** Near misses, with no secret of any rule. */
  lookAlikes: readonly string[];
}

/** A credential with fixed text in it. Only where that text is seen are its patterns run. */
export interface PrefixRule extends Rule {
  /** Each begins a word, or with punctuation. */
  prefixes: string[];
  /** What follows the prefix. It starts with `^`, and the text that it matches must be random. */
  body: RegExp;
  /** What comes before the prefix, where that is in the middle. It ends with `$`. */
  lead?: RegExp;
  /** For a prefix that is not telling by itself: what must stand close by. */
  near?: RegExp;
  /** Makes this the rule of a pair: the prefix and body are an id, and this is its secret, nearby. */
  partner?: RegExp;
}

/** A credential with no prefix. It is found as the value of a name, and then told by these. */
export interface NamedRule extends Rule {
  /** Matches the name, or the text shortly before it. */
  vendor: RegExp;
  /** Matches the whole value. */
  shape: RegExp;
}

export const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/i;
