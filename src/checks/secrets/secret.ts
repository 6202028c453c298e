import type { Location } from '../../model/finding.js';
import type { GeneralRuleId } from './rules/general.js';

export interface Span {
  start: number;
  end: number;
}

/** A value in a text. It may be a secret, so it is never cached or printed. */
export interface Value extends Span {
  /** In the form that no reformatting changes. */
  value: string;
  /** Where it is written, if that is in several pieces. */
  parts?: Span[];
}

export interface Secret extends Value {
  /** The rule's id without `secrets/`, or `HARMLESS`. */
  rule: string;
  /** It was found inside base64, and the span is all of that. */
  isEncoded?: boolean;
}

/** All that the cache may know of a secret. */
export interface Hit {
  rule: string;
  location: Location;
  hash: string;
}

/** Stands for the rule of a value that is known to be public, so that no vaguer rule takes it. */
export const HARMLESS = '';

export function secretOf(rule: GeneralRuleId | typeof HARMLESS, value: Value): Secret {
  return { ...value, rule };
}

export function valueAt(start: number, value: string): Value {
  return { start, end: start + value.length, value };
}

export function spansOf({ start, end, parts }: Value): Span[] {
  return parts ?? [{ start, end }];
}
