import { compareText } from './collections.js';
import type { Severity } from './severity.js';

export const CHECK_NAMES = ['tiers', 'secrets', 'webhooks'] as const;

export type CheckName = (typeof CHECK_NAMES)[number];

export type HandlerState = 'verified' | 'not-verified' | 'manual-review';

/** Both count from 1. */
export interface Location {
  line: number;
  col: number;
}

export interface Place {
  path: string;
  location: Location;
}

/**
 * What was found. With the rule and the path, it tells an old finding from a new one, so it
 * holds nothing that moving or reformatting code would change.
 */
export type Identity =
  /** `value` is `hashSecret()` of the secret. `path` is its file, if not the finding's. */
  | { kind: 'secret'; value: string; path?: string }
  /** `value` is the path of the imported file. */
  | { kind: 'target'; value: string }
  /** `value` is the handler's route, or its name where it has no known route. */
  | { kind: 'route'; value: string };

/** Findings are cached and printed: no field may hold a secret. */
export interface Finding extends Place {
  check: CheckName;
  ruleId: string;
  severity: Severity;
  identity: Identity;
  message: string;
  fix: string;
  docs?: string;
  provider?: string;
  state?: HandlerState;
  related?: Place[];
}

export interface Handler extends Place {
  route: string | null;
  framework: string;
  provider: string;
  state: HandlerState;
}

/** A file that could not be read or parsed. */
export interface Skipped {
  path: string;
  reason: string;
}

export function comparePlaces(left: Place, right: Place): number {
  return (
    compareText(left.path, right.path) ||
    left.location.line - right.location.line ||
    left.location.col - right.location.col
  );
}

export function compareFindings(left: Finding, right: Finding): number {
  return comparePlaces(left, right) || compareText(left.ruleId, right.ruleId);
}
