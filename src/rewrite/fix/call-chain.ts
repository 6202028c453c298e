import type { Span } from '../../syntax/flow/form.js';
import { contains, type Cause } from './repair.js';

export interface CallSite {
  at: Span;
  /** What it calls is declared async. */
  isAsync: boolean;
}

/** The check itself, then each call that led to it, out to the function that the framework calls. */
export function callsLeadingTo({ fault: { verification } }: Cause): CallSite[] {
  if (!verification) return [];
  const calls = [{ at: verification.at, isAsync: verification.isAsync ?? false }];
  const frames = verification.stack.toReversed();
  for (const [index, { calledAt, definition }] of frames.entries()) {
    const caller = frames[index + 1]?.definition.at;
    if (caller?.path !== calledAt.path || !contains(caller, calledAt)) break;
    calls.push({ at: calledAt, isAsync: definition.isAsync ?? false });
  }
  return calls;
}
