import { groupBy } from '../../../model/collections.js';
import type { Severity } from '../../../model/severity.js';
import type { Span } from '../../../syntax/flow/form.js';
import type { Site, Verification } from '../engine/trace.js';
import type { Input } from '../engine/values.js';

export const FAULT_KINDS = [
  'missing-signature-verification',
  'unreachable-verification',
  'verification-result-ignored',
  'verification-error-swallowed',
  'verification-after-side-effect',
  'verification-bypass',
  'raw-body-misuse',
  'express-middleware-ordering',
  'timing-unsafe-comparison',
  'wrong-hmac-algorithm',
  'missing-timestamp-check',
  'hardcoded-secret',
  'secret-logged',
  'manual-review',
  'library-verified',
] as const;

export type FaultKind = (typeof FAULT_KINDS)[number];

/** Something to report about a handler. It holds values of the source, so it is never cached. */
export interface Fault {
  kind: FaultKind;
  /** Where it is not the rule's usual one. */
  severity?: Severity;
  /** The handler can be `verified` in spite of it. */
  keepsState?: boolean;
  message: string;
  /** The faulty code, in any file. */
  at?: Span;
  /** The check that it is about. */
  verification?: Verification;
  /** What is signed in place of the raw body. */
  body?: Input;
  /** The literal, for `hardcoded-secret`. */
  secret?: string;
  /** The handler's further faults of this kind, which share its finding and need a repair too. */
  repeats?: Fault[];
}

export function onePerKind(faults: readonly Fault[]): Fault[] {
  const kinds = [...groupBy(faults, ({ kind }) => kind).values()];
  return kinds.flatMap(([first, ...repeats]) => (first ? [{ ...first, repeats }] : []));
}

export function manualReview(reason: string, at?: Span): Fault {
  return {
    kind: 'manual-review',
    at,
    message: `Whether the signature is verified cannot be shown: ${reason}.`,
  };
}

/** The place itself if it is in the file, or else the nearest call there that leads to it. */
export function spanIn(path: string, { at, stack }: Site): Span {
  return (
    [
      at,
      ...stack
        .slice(1)
        .map(({ calledAt }) => calledAt)
        .reverse(),
    ].find((span) => span.path === path) ?? at
  );
}
