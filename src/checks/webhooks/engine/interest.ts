// Which of the program's own functions are worth following.
import { argumentsOf, noteEscape } from './observe.js';
import { callOpaque, isLogging } from './opaque.js';
import { isBody, isSignatureOrigin, originsOf } from './origins.js';
import type { Run } from './run.js';
import { isSdkName } from './sdk.js';
import { OPAQUE, REQUEST, external, type Call, type Value } from './values.js';

/** Once the work has begun, calls this deep tell no more about the sender. */
const DEPTH_OF_INTEREST = 4;
const STEPS_OF_INTEREST = 5000;
/** A request that has taken this long is read selectively, even if no work has been seen. */
const STEPS_BEFORE_WORK = 20_000;
const LIKELY_CHECK = /verif|valid|assert|ensure|check|fresh|signature|hmac|authenticat/i;

function carriesCode(value: Value): boolean {
  return value.kind === 'function' || (value.kind === 'object' && value.role !== undefined);
}

/** Logging is not followed: whatever it does with the event is not the handler's work. */
export function isLogCall(run: Run, path: readonly string[], call: Call): boolean {
  return run.context.phase !== 'setup' && isLogging(path) && !call.args.some(carriesCode);
}

/** Reading on is worth it until the work has begun, and then only for what may be a check. */
export function isWorthReading(run: Run, name: string, call: Call): boolean {
  const { state, context, scenario } = run;
  if (!state || context.phase === 'setup') return true;
  const isBeforeWork = state.works.length === 0 && run.steps < STEPS_BEFORE_WORK;
  if (!scenario.isScouting && isBeforeWork) return true;
  const origins = originsOf(run, ...argumentsOf(call));
  const isGivenRequest =
    origins.includes(REQUEST) || call.args.some((value) => value.kind === 'object' && value.role);
  if (isGivenRequest || origins.some(isSignatureOrigin)) return true;
  const isShallow = context.stack.length <= DEPTH_OF_INTEREST && run.steps < STEPS_OF_INTEREST;
  const isLikelyCheck = LIKELY_CHECK.test(name) || (state.checked === 'no' && isSdkName(run, name));
  if (!scenario.isScouting) return isLikelyCheck || (isShallow && state.checked === 'no');

  // A helper that is given nothing may read Flask's global request.
  if (run.language.name === 'python' && context.stack.length <= 1 && argumentsOf(call).length === 0)
    return true;
  return (
    isShallow &&
    !origins.includes(OPAQUE) &&
    origins.some((origin) => isBody(origin) && !origin.name)
  );
}

/** Up to here, a function that is at hand costs too little to leave out. */
export function isPastInterest(run: Run): boolean {
  return run.steps > STEPS_OF_INTEREST;
}

/** A function that is passed over before any check or work may have held the check. */
export function callUnread(run: Run, path: readonly string[], call: Call): Value {
  const { state, scenario } = run;
  if (!scenario.isScouting && state?.checked === 'no' && state.works.length === 0)
    noteEscape(run, call.at, 'the code is too large for the analysis');
  return callOpaque(run, external(undefined, ...path), call);
}
