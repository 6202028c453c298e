export interface Span {
  start: number;
  end: number;
}

/** A secret in a text. It holds the value, so it is never cached or printed. */
export interface Secret extends Span {
  /** The rule's id, without `secrets/`. */
  rule: string;
  /** In the form that no reformatting changes. */
  value: string;
}
