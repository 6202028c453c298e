// Calls of a provider's SDK, as the catalog describes them.
import { groupBy } from '../../../model/collections.js';
import { SIGNERS } from '../catalog/index.js';
import type { SdkCall } from '../catalog/provider.js';
import { awaited, halt, leave, mayThrow, promiseOf, truthOf } from './control.js';
import { STREAM } from './members.js';
import { argumentsOf, noteWork, refuse, response } from './observe.js';
import { valuesIn } from './origins.js';
import { isUnset } from './patterns.js';
import type { Run } from './run.js';
import {
  UNDEFINED,
  constant,
  input,
  isNothing,
  native,
  object,
  type Call,
  type External,
  type Value,
} from './values.js';
import { CHECK_ERROR, passes, type Attempt } from './verify.js';

const ENDLESS = /^(?:Infinity|MAX_SAFE_INTEGER|MAX_VALUE|inf|maxsize|PHP_INT_MAX)$/;

/** An SDK's own server, which takes deliveries with no route of the program. */
export interface Receiver {
  sdk: SdkCall;
  call: Call;
  guard: Value;
}

export const receivers = (): Receiver[] => [];
/** Handlers that an SDK has made at start-up, whether or not a route is seen to lead to them. */
export const endpoints = (): Receiver[] => [];

function matches(sdk: SdkCall, module: string | undefined, path: string): boolean {
  if (!path.endsWith(sdk.call) || path.at(-sdk.call.length - 1) !== '.') return false;
  // On a receiver of unknown origin, only a name that no other library has will do.
  if (!module) return sdk.isUnmistakable ?? false;
  return sdk.from.endsWith('*')
    ? module.startsWith(sdk.from.slice(0, -1))
    : `${module}/`.startsWith(`${sdk.from}/`);
}

const lastNameOf = (path: string): string => path.slice(path.lastIndexOf('.') + 1);

const callsByLastName = (run: Run): Map<string, SdkCall[]> =>
  groupBy(run.sdkCalls, ({ call }) => lastNameOf(call));

export function isSdkName(run: Run, name: string): boolean {
  return run.slot(callsByLastName).has(name);
}

export function findSdkCall(run: Run, callee: External): SdkCall | undefined {
  const path = `.${callee.path.join('.')}`;
  const namesakes = run.slot(callsByLastName).get(lastNameOf(path));
  return namesakes?.find((sdk) => matches(sdk, callee.module, path));
}

function pickFrom(run: Run, call: Call, [first = '', ...fields]: string[]): Value | undefined {
  let value = call.args[Number(first)] ?? call.named?.[first];
  for (const field of fields) {
    const whole = value && run.force(value);
    if (whole?.kind === 'external') value = whole.calls[0]?.named?.[field];
    else value = whole?.kind === 'object' ? run.member(whole, field, call.at) : undefined;
  }
  return value && run.force(value);
}

/** The argument that a reference such as `0`, `0.payload|payload` or `new.0` stands for. */
function pick(
  run: Run,
  callee: External,
  call: Call,
  reference: string | undefined,
): Value | undefined {
  return (reference?.split('|') ?? [])
    .flatMap((alternative) => {
      const steps = alternative.split('.');
      if (steps[0] !== 'new') return [pickFrom(run, call, steps)];
      return callee.calls.map((earlier) => pickFrom(run, earlier, steps.slice(1)));
    })
    .find((value) => value && !isNothing(value));
}

/** The numbers of the lowest version that the manifest allows. Empty where it gives none. */
function versionOf(run: Run, sdk: SdkCall, call: Call): number[] {
  const { path } = call.at;
  const range = run.ask(`version ${path} ${sdk.from}`, async (project) =>
    run.language.versionOf?.(project, path, sdk.from),
  );
  const numbers = /^\D{0,2}(\d+(?:\.\d+)*)/.exec(range ?? '')?.[1];
  return numbers?.split('.').map(Number) ?? [];
}

function isOff(
  run: Run,
  sdk: SdkCall,
  option: (reference: string | undefined) => Value | undefined,
): boolean {
  const key = option(sdk.key);
  if (sdk.needsKey && (!key || isUnset(run, key))) return true;
  const enabled = option(sdk.enabledBy);
  return enabled !== undefined && truthOf(run, enabled) === false;
}

/** In Python, `None` is no tolerance at all, and not the default one. */
function toleranceOf(run: Run, sdk: SdkCall, callee: External, call: Call): Value | undefined {
  const given = call.named?.tolerance;
  const isNone = sdk.tolerance && given?.kind === 'constant' && given.value === null;
  return isNone ? constant(0) : pick(run, callee, call, sdk.tolerance?.argument);
}

function attemptOf(run: Run, sdk: SdkCall, callee: External, call: Call): Attempt {
  const option = (reference: string | undefined): Value | undefined =>
    pick(run, callee, call, reference);
  const body = option(sdk.body);
  const tolerance = toleranceOf(run, sdk, callee, call);
  const major =
    sdk.asyncSince || sdk.tolerance?.zeroIsOffSince ? versionOf(run, sdk, call)[0] : undefined;
  const isZero = tolerance?.kind === 'constant' && tolerance.value === 0;
  const isEndless = tolerance?.kind === 'external' && ENDLESS.test(tolerance.path.at(-1) ?? '');
  const isSelfSigned = argumentsOf(call).some(
    (value) => value.kind === 'external' && SIGNERS.has(value.path.at(-1) ?? ''),
  );
  const isSync = sdk.asyncSince && major !== undefined && major < sdk.asyncSince;
  return {
    method: 'sdk',
    at: call.at,
    sdk,
    callee,
    provider: sdk.provider,
    signed:
      body?.kind === 'object' && body.role === 'request' ? run.member(body, STREAM, call.at) : body,
    key: option(sdk.key),
    isOff: isSelfSigned || isOff(run, sdk, option),
    isSelfSigned,
    skipsAge: tolerance
      ? isEndless || (isZero && (major ?? Infinity) >= (sdk.tolerance?.zeroIsOffSince ?? 0))
      : sdk.tolerance?.isOffByDefault,
    isAsync: sdk.isAsync && !isSync,
    isVersionUnknown: sdk.asyncSince !== undefined && major === undefined,
  };
}

function refusesEmptyKey(run: Run, sdk: SdkCall, call: Call): boolean {
  const since = sdk.refusesEmptyKey ?? false;
  if (typeof since === 'boolean') return since;
  const differences = versionOf(run, sdk, call).map((part, index) => part - (since[index] ?? 0));
  return (differences.find((difference) => difference !== 0) ?? 0) >= 0;
}

/** The body of the request that middleware is given, if a parser has already taken its bytes. */
function parsedEarlier(run: Run, { args: [request], at }: Call): Value | undefined {
  const body = request && run.member(request, 'body', at);
  return body?.kind === 'input' && body.cause?.by === 'parser' ? body : undefined;
}

/** Middleware or a handler that the SDK makes. It refuses a forged request by itself. */
function guardOf(run: Run, sdk: SdkCall, callee: External, made: Call): Value {
  const guard = native((call) => {
    const next = call.args.find((value) => value.kind === 'object' && value.role === 'next');
    // Ahead of another handler, an endpoint lets by the requests that are not for its own path.
    if (sdk.isEndpoint && next?.kind === 'object' && !next.isEndpoint)
      return run.call(next, { at: call.at, args: [] });
    const attempt = attemptOf(run, sdk, callee, made);
    if (sdk.readsStream) attempt.signed = parsedEarlier(run, call);
    if (!passes(run, attempt, refusesEmptyKey(run, sdk, made))) {
      refuse(run);
      return halt(run);
    }
    if (sdk.isEndpoint ?? sdk.serves) noteWork(run, made.at);
    const given = [
      ...valuesIn(
        run,
        argumentsOf(made).map((value) => run.force(value)),
      ),
    ];
    const listeners = given.filter((value) => value.kind === 'function');
    for (const listener of listeners)
      awaited(run, run.call(listener, { at: call.at, args: [input('parsed')] }));
    return next && !sdk.isEndpoint ? run.call(next, { at: call.at, args: [] }) : response(run);
  });
  return { ...guard, role: 'guard', isEndpoint: sdk.isEndpoint };
}

function outcomeOf(run: Run, sdk: SdkCall, isPassed: boolean): Value {
  if (sdk.fails === 'throws') {
    if (!run.scenario.isForged) mayThrow(run, CHECK_ERROR);
    return isPassed ? input('parsed') : leave(run, 'thrown', CHECK_ERROR);
  }
  if (!sdk.field) return constant(isPassed);
  const [name, good = true, bad = false] = sdk.field;
  return object({ [name]: constant(isPassed ? good : bad) }, { rest: input('parsed') });
}

/** The Node style, in which the last argument is given the error or the result. */
function callWithCallback(
  run: Run,
  sdk: SdkCall,
  call: Call,
  callback: Value,
  isPassed: boolean,
): Value {
  const isError = sdk.fails === 'throws' && !isPassed;
  const args = isError ? [CHECK_ERROR, UNDEFINED] : [constant(null), outcomeOf(run, sdk, isPassed)];
  run.call(callback, { at: call.at, args });
  return UNDEFINED;
}

export function callSdk(run: Run, sdk: SdkCall, callee: External, call: Call): Value {
  const isMiddleware =
    sdk.isConfigured && call.args.some((value) => value.kind === 'object' && value.role === 'next');
  if (isMiddleware) return run.call(guardOf(run, sdk, callee, call), call);
  if (sdk.fails === 'refuses' || (sdk.isConfigured && run.context.phase === 'setup')) {
    const guard = guardOf(run, sdk, callee, call);
    if (sdk.isEndpoint && run.context.phase === 'setup')
      run.slot(endpoints).push({ sdk, call, guard });
    if (!sdk.serves) return guard;
    const instead = pick(run, callee, call, sdk.servesUnless);
    if (!instead || truthOf(run, instead) === false) run.slot(receivers).push({ sdk, call, guard });
    return { ...callee, calls: [...callee.calls, call] };
  }
  const attempt = attemptOf(run, sdk, callee, call);
  const isPassed = passes(run, attempt, refusesEmptyKey(run, sdk, call));
  if (sdk.fails === 'answers') {
    if (isPassed) noteWork(run, call.at);
    else refuse(run);
    return response(run);
  }
  if (isPassed && sdk.isEndpoint) noteWork(run, call.at);
  const last = call.args.at(-1);
  if (last?.kind === 'function') return callWithCallback(run, sdk, call, last, isPassed);
  return attempt.isAsync
    ? promiseOf(run, () => outcomeOf(run, sdk, isPassed))
    : outcomeOf(run, sdk, isPassed);
}
