import { PROVIDERS } from '../catalog/index.js';
import { isHeader, originsOf } from './origins.js';
import { siteOf } from './observe.js';
import type { Run } from './run.js';
import type { Verification } from './trace.js';
import { FAILURE, optionsOf, stringOf, type Origin, type Unknown, type Value } from './values.js';

export type Attempt = Omit<Verification, 'state' | 'stack' | 'isShared'>;

/** What a check throws on a forged request. */
export const CHECK_ERROR: Unknown = { kind: 'unknown', origins: [FAILURE], isTruthy: true };

/** Where the signature or token that a check was given comes from. */
export function offeredTo(run: Run, { offered }: Pick<Attempt, 'offered'>): Origin[] {
  return offered ? originsOf(run, offered) : [];
}

/** An unset secret has left a key that anyone can know. */
function hasFallenBack(run: Run, { at, key }: Attempt, refusesEmptyKey: boolean): boolean {
  const fallback = stringOf(key);
  if (fallback === undefined || !run.scenario.keyedChecks?.has(at)) return false;
  return fallback !== '' || !refusesEmptyKey;
}

function isSendersOwn(key: Value | undefined): boolean {
  return key !== undefined && optionsOf(key).some(({ kind }) => kind === 'input');
}

/** A token that every route is asked for is the application's own login, unless a provider names it. */
function isLogin(run: Run, { method, offered }: Attempt): boolean {
  if (method !== 'token' || !offered || run.context.phase !== 'shared') return false;
  const names = originsOf(run, offered).flatMap((origin) => (isHeader(origin) ? origin.name : []));
  return !PROVIDERS.some(({ signatureHeaders }) =>
    signatureHeaders?.some((name) => names.includes(name)),
  );
}

/** Notes a check, and says whether the simulated request passes it. */
export function passes(run: Run, attempt: Attempt, refusesEmptyKey = false): boolean {
  const { state, context } = run;
  if (!state || context.phase === 'setup') return true;
  const isOff = attempt.isOff || isSendersOwn(attempt.key);
  const verification = {
    ...attempt,
    ...siteOf(run, attempt.at),
    isOff,
    hasEmptyKey: stringOf(attempt.key) === '' && !refusesEmptyKey,
    state,
    isShared: context.phase === 'shared',
    isLogin: isLogin(run, attempt),
  };
  run.trace.verifications.push(verification);
  if (!verification.isLogin) run.state = { ...state, checked: 'yes' };
  return !run.scenario.isForged || isOff || hasFallenBack(run, attempt, refusesEmptyKey);
}
