import { originsOf } from './origins.js';
import { siteOf } from './observe.js';
import type { Run } from './run.js';
import type { Verification } from './trace.js';
import { FAILURE, OPAQUE, stringOf, type Unknown, type Value } from './values.js';

export type Attempt = Omit<Verification, 'state' | 'stack' | 'isShared'>;

/** What a check throws on a forged request. */
export const CHECK_ERROR: Unknown = { kind: 'unknown', origins: [FAILURE], isTruthy: true };

/** An unset secret has left a key that anyone can know. */
function hasFallenBack(run: Run, { at, key }: Attempt, refusesEmptyKey: boolean): boolean {
  const fallback = stringOf(key);
  if (fallback === undefined || !run.scenario.keyedChecks?.has(at)) return false;
  return fallback !== '' || !refusesEmptyKey;
}

function isSendersOwn(run: Run, key: Value | undefined): boolean {
  const origins = key ? originsOf(run, key) : [];
  return origins.length > 0 && !origins.includes(OPAQUE) && key?.kind === 'input';
}

/** Notes a check, and says whether the simulated request passes it. */
export function passes(run: Run, attempt: Attempt, refusesEmptyKey = false): boolean {
  const { state, context } = run;
  if (!state || context.phase === 'setup') return true;
  const isOff = attempt.isOff || isSendersOwn(run, attempt.key);
  run.trace.verifications.push({
    ...attempt,
    ...siteOf(run, attempt.at),
    isOff,
    state,
    isShared: context.phase === 'shared',
  });
  run.state = { ...state, checked: 'yes' };
  return !run.scenario.isForged || isOff || hasFallenBack(run, attempt, refusesEmptyKey);
}
