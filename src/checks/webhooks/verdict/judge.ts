// Can a request without a valid signature reach the work?
import type { HandlerState } from '../../../model/finding.js';
import type { FunctionDefinition, Span } from '../../../syntax/flow/form.js';
import { nodesIn } from '../../../syntax/flow/walk.js';
import { GENERIC } from '../catalog/index.js';
import type { Provider } from '../catalog/provider.js';
import type { Program } from '../engine/machine.js';
import { isHeader } from '../engine/origins.js';
import { isSecretName } from '../engine/settings.js';
import type { Frame, Verification } from '../engine/trace.js';
import { explainBreach } from './breach.js';
import { findScenarioBypass } from './bypasses.js';
import { manualReview, onePerKind, type Fault } from './fault.js';
import type { Probe } from './probe.js';
import { isSignedInBody, tellingChecks } from './signed-body.js';
import { faultsOfCheck, leakFaults, timingFault } from './soundness.js';
import { Trial } from './trial.js';
import { findUnusedCheck } from './unused-check.js';
import { offeredTo } from '../engine/verify.js';

export interface Verdict {
  provider: Provider;
  framework: string;
  route?: string;
  /** The function that does the work, or else the place where the route is registered. */
  at: Span;
  name?: string;
  state: HandlerState;
  faults: Fault[];
}

const SECRET_PARAMETER = /[:[{<$]\w*(?:token|secret|hash)/i;
const ENDS_IN_SETTING = /\$[\w.]+$/;
const OVER_BUDGET = 'the code is too large or too deep for the analysis';

/** Whether a function only wraps the next one of the stack, which it was given as an argument. */
function wraps({ definition }: Frame, next: Frame | undefined): boolean {
  const call = nodesIn(definition.body).find(({ at }) => at === next?.calledAt);
  const name = call?.kind === 'call' && call.callee.kind === 'name' && call.callee.name;
  return definition.parameters.some(({ target }) => target.kind === 'name' && target.name === name);
}

/** A routes table, or a server that dispatches by hand, only hands the request to the handler. */
function workingFunction({
  handler,
  route,
  scenario,
  trace,
}: Probe): FunctionDefinition | undefined {
  if (!handler || (route.isFileRouted && !route.mayDelegate)) return handler;
  const [work] = [...trace.accepted, ...trace.steps.slice(-1)];
  const stack = work?.stack ?? [];
  const below = stack.slice(stack.findIndex(({ definition }) => definition === handler) + 1);
  const isDelegating =
    scenario.path !== undefined ||
    (handler.body.length === 1 &&
      handler.body[0]?.kind !== 'try' &&
      handler.at.path === route.at.path);
  const takers = below.filter(({ takesRequest }) => takesRequest);
  const delegate = takers.find((frame, index) => !wraps(frame, takers[index + 1]));
  return (isDelegating && delegate?.definition) || handler;
}

async function withoutCheck(program: Program, trial: Trial, provider: Provider): Promise<Fault> {
  const { run, trace } = trial.genuine;
  const [escape] = trace.escapes;
  if (escape) return manualReview(escape.reason, escape.at);
  if (trial.genuine.route.isUnrouted && !trial.genuine.route.isExposed)
    return manualReview('it has no check of its own, and what runs before it cannot be seen');
  if (provider === GENERIC) return manualReview('the sender is not known, and no check was found');
  const readsAddress = trace.signs.names.has('ip') || trace.signs.headers.has('x-forwarded-for');
  if (provider.proof === 'token' && readsAddress)
    return manualReview("the sender's address may be what is checked");
  const { path = '' } = trial.genuine.route;
  if (SECRET_PARAMETER.test(path) || (provider.proof === 'token' && ENDS_IN_SETTING.test(path)))
    return manualReview('a token in the path may be what guards the route');
  const [stumble] = trace.stumbles;
  if (stumble)
    return manualReview('a value that the handler uses could not be worked out', stumble);
  const breach = await trial.send({});
  const [token] = trace.verifications;
  const offered = token ? offeredTo(run, token).filter(isHeader) : [];
  if (offered.some(({ name = '' }) => provider.signatureHeaders?.includes(name))) {
    return {
      kind: 'missing-signature-verification',
      at: token?.at,
      message:
        'The signature header is compared with the secret itself, which checks no signature.',
    };
  }
  if (token && !breach)
    return manualReview(
      `a shared token guards the route, and not ${provider.name}'s signature`,
      token.at,
    );
  const { handler } = trial.genuine;
  const isEntered = !handler || [...trace.entered].some(({ at }) => at === handler.at);
  if (!breach || !isEntered)
    return manualReview('no path through the handler could be followed to its end');
  const unused = await findUnusedCheck(program, trial.genuine, provider);
  if (unused)
    return {
      kind: 'unreachable-verification',
      at: unused,
      message: 'A signature check is written for this handler, but it never runs.',
    };
  return {
    kind: 'missing-signature-verification',
    message: `Nothing checks that a request comes from ${provider.name}, so anyone can forge one.`,
  };
}

async function ageFault(
  trial: Trial,
  provider: Provider,
  checks: readonly Verification[],
): Promise<Fault | undefined> {
  const verification = checks.find(
    ({ method, skipsAge, digest }) => skipsAge || method === 'public-key' || digest?.key,
  );
  if (!provider.ageTest || !verification) return undefined;
  if (isSignedInBody(trial.genuine.run, verification)) return undefined;
  for (const at of trial.genuine.trace.ageTests) {
    for (const isTrue of [true, false]) {
      if (!(await trial.send({ isForged: false, pins: new Map([[at, isTrue]]) }))) return undefined;
    }
  }
  const fault: Fault = {
    kind: 'missing-timestamp-check',
    verification,
    at: verification.skipsAge ? verification.at : undefined,
    message: 'The age of the request is never tested, so a captured one can be replayed.',
  };
  return provider.ageTest === 'required' ? fault : { ...fault, severity: 'low', keepsState: true };
}

async function withChecks(
  trial: Trial,
  provider: Provider,
  checks: readonly Verification[],
  path: string,
): Promise<Fault[]> {
  const breach = await trial.send({});
  const flow = breach
    ? await explainBreach(trial, breach, checks, path)
    : await findScenarioBypass(trial);
  const own = tellingChecks(trial.genuine.run, checks).flatMap((check) =>
    faultsOfCheck(trial.genuine, provider, check),
  );
  const fallbacks = trial.fallbacks.map(timingFault);
  // A time that is not signed, or an age test whose refusal is ignored too, is no second cause.
  const isUnsigned = own.some(
    ({ kind }) => kind === 'wrong-hmac-algorithm' || kind === 'manual-review',
  );
  const sharesCause = breach && trial.genuine.trace.ageTests.size > 0;
  const age = isUnsigned || sharesCause ? undefined : await ageFault(trial, provider, checks);
  return [
    flow,
    ...own,
    ...fallbacks,
    age,
    ...leakFaults(trial.genuine, provider, trial.leaks),
  ].filter((fault) => fault !== undefined);
}

/** A token is the check only where the provider has no signature. */
async function checksOf(trial: Trial, provider: Provider): Promise<Verification[]> {
  const { verifications } = trial.genuine.trace;
  const signatures = verifications.filter(({ method }) => method !== 'token');
  const takesToken = provider.proof === 'token' || provider === GENERIC;
  if (signatures.length > 0 || !takesToken) return signatures;
  const own = verifications.filter(({ isLogin }) => !isLogin);
  const onlyLogin = own.length === 0 && verifications.length > 0;
  return onlyLogin && !(await trial.send({})) ? verifications : own;
}

/** The path itself can be the shared token. */
function hasSecretPath({ route, trace }: Probe, provider: Provider): boolean {
  const name = /\$([\w.]+)/.exec(route.path ?? '')?.[1];
  const isUnchecked = trace.verifications.every(({ isOff }) => isOff);
  return provider.proof === 'token' && isUnchecked && isSecretName(name ?? '');
}

function stateOf(faults: readonly Fault[]): HandlerState {
  const deciding = faults.filter(({ keepsState }) => !keepsState);
  if (deciding.length === 0) return 'verified';
  return deciding.every(({ kind }) => kind === 'manual-review') ? 'manual-review' : 'not-verified';
}

async function faultsOf(
  program: Program,
  genuine: Probe,
  provider: Provider,
  path: string,
): Promise<Fault[]> {
  if (genuine.exhaustedAt) return [manualReview(OVER_BUDGET, genuine.exhaustedAt)];
  if (hasSecretPath(genuine, provider)) return [];
  const trial = new Trial(program, genuine);
  const checks = await checksOf(trial, provider);
  const faults =
    checks.length > 0
      ? await withChecks(trial, provider, checks, path)
      : [await withoutCheck(program, trial, provider)];
  if (trial.exhausted) return [manualReview(OVER_BUDGET, trial.exhausted.exhaustedAt)];
  const state = stateOf(faults);
  const library = checks.find(({ method }) => method === 'sdk');
  if (state === 'verified' && library) {
    faults.push({
      kind: 'library-verified',
      at: library.at,
      keepsState: true,
      message: `The signature is verified by ${library.sdk?.from}.`,
    });
  }
  return onePerKind(faults).filter(({ kind }) => kind !== 'manual-review' || state === kind);
}

export async function judge(
  program: Program,
  genuine: Probe,
  provider: Provider,
): Promise<Verdict> {
  const { route, scenario } = genuine;
  const definition = workingFunction(genuine);
  const at = definition?.at ?? route.at;
  const faults = await faultsOf(program, genuine, provider, at.path);
  return {
    provider,
    framework: route.framework,
    route: scenario.path ?? route.path,
    at,
    name: definition?.name,
    state: stateOf(faults),
    faults,
  };
}
