// Calls into code that cannot be read. Each is logging, parsing, a lookup, an escape or work.
import { nodesIn } from '../../../syntax/flow/walk.js';
import { isNoCheck } from '../catalog/index.js';
import { equals } from './compare.js';
import { mayThrow } from './control.js';
import { parse } from './data.js';
import { LOOKUP, PURE, noteDeed, reportsByCallback } from './deeds.js';
import { isConfiguration } from './members.js';
import { callBack } from './methods.js';
import { argumentsOf, noteEscape, noteOutput, pointOf, respond, signsOf } from './observe.js';
import { isBody, isSignatureOrigin, originsOf, valuesIn } from './origins.js';
import type { Run } from './run.js';
import { setting } from './settings.js';
import {
  ANSWER,
  OPAQUE,
  REQUEST,
  UNDEFINED,
  external,
  fewOf,
  object,
  optionsOf,
  stringOf,
  unknown,
  type Call,
  type External,
  type Origin,
  type Value,
} from './values.js';
import { passes } from './verify.js';

const LOGGER =
  /^(?:console|_?log|.*[lL]ogger|logging|debug|Log|winston|pino|consola|[sS]entry|span|tracer|metrics|prometheus_client|prom-client|datadog|statsd)$|^@sentry\/|^@opentelemetry\//;
const LOG_CALL =
  /^(?:log|print|pprint|error_log|var_dump|print_r|debug|trace|warn|warning|info)$|^log[A-Z_]|^(?:capture|report|track)_?(?:[eE]xception|[eE]rror)|^capture_?[mM]essage|[a-z]Log$|ToSentry$/;
const PARSER =
  /^(?:safe)?(?:parse|validate|decode|loads?|deseriali[sz]e|unmarshal|plainTo|model_validate|construct_?from|from_?json|from_?dict)/i;
const CHECK_NAME =
  /(?<!without_?)verif|signature|hmac|authenticat|webhook.*valid|valid.*(?:webhook|request|event)|(?:safe|secure|constant\w*)_?(?:compare|equal)/i;
const RESPONSE =
  /Response(?:\.\w+)?$|^HttpResponse|(?:^|\.)(?:twiml|VoiceResponse|MessagingResponse)\./;
/** A framework sends the message of such an error to the client. */
const HTTP_ERROR =
  /^(?:\w*H(?:ttp|TTP)(?:Exception|Error)|(?:Unauthorized|Forbidden|BadRequest)(?:Exception)?|createError)$/;
/** They call their callback at once, and give its result. */
const RUNNER = /^(?:run|\$?transaction|start\w*Span|with[A-Z]\w*|trace|retry|runInContext)$/;
const GETTER = /^(?:get|getOrThrow|getenv|require|string|env|config)$/;
const STORE_GETTER = /^get(?:_?(?:option|setting|value))?$/i;
const STORED_SECRET = /^[\w.]*(?:secret|signing_?key|webhook_?(?:key|token))$/i;
const SAFE_COMPARISON = /(?:safe|secure|constant|timing)\w*(?:compare|equals?)$/i;
/** Services that answer whether a delivery is genuine. */
const VERIFICATION_SERVICE = /verify-webhook-signature|_notify-validate|\/\/ipnpb\./;

export function isLogging(path: readonly string[]): boolean {
  const name = path.at(-1) ?? '';
  return (
    (LOG_CALL.test(name) && !/^(?:create|insert|save|add)/.test(name)) ||
    path.some((one) => LOGGER.test(one))
  );
}

export function callLogger(run: Run, call: Call): Value {
  noteOutput(run, 'log', call.at, argumentsOf(call));
  // It gives nothing, or another logger.
  return { ...external('', 'logger'), isTruthy: false };
}

export function describe({ module, path }: External): string {
  const name = path.slice(-2).join('.');
  if (!module) return name || 'code that is not known';
  return name ? `${name} of ${module}` : module;
}

export function isHarmless(run: Run, { module, path }: External): boolean {
  return run.language.harmless.test(module || (path[0] ?? ''));
}

/** Finding a record by the sender's token is a way to check that token. */
function isToken(origin: Origin): boolean {
  return origin.kind === 'input' && !isBody(origin) && /token|secret/i.test(origin.name ?? '');
}

function isWholeDelivery(values: readonly Value[]): boolean {
  const hasHeaders = values.some((value) => value.kind === 'object' && value.role === 'headers');
  const given = values.flatMap(optionsOf);
  return hasHeaders && given.some((value) => value.kind === 'input' && value.part === 'raw');
}

/** Whether the callee is given enough to verify the request, and so may be doing that. */
function mayVerify(run: Run, callee: External, origins: readonly Origin[]): boolean {
  if (isHarmless(run, callee) || (callee.module && isNoCheck(callee.path.join('.')))) return false;
  const isNamedCheck = CHECK_NAME.test(callee.path.slice(-2).join('.') || (callee.module ?? ''));
  if (origins.includes(REQUEST))
    return (run.context.phase === 'request' && run.state?.works.length === 0) || isNamedCheck;
  const hasContent = origins.some(
    (origin) => isBody(origin) || origin.kind === 'digest' || origin.kind === 'setting',
  );
  if (LOOKUP.test(callee.path.at(-1) ?? '') && origins.some(isToken)) return true;
  if (origins.some(isSignatureOrigin)) return hasContent || isNamedCheck;
  const isFetchedAgain = /events?\.retrieve$/i.test(callee.path.join('.'));
  return (isNamedCheck || isFetchedAgain) && origins.some((origin) => origin.kind === 'input');
}

/** The service's address is among the arguments, or is put together in the calling function. */
function asksProvider(run: Run, name: string, call: Call): boolean {
  const texts = [...valuesIn(run, argumentsOf(call))].map(stringOf);
  if (texts.some((one) => VERIFICATION_SERVICE.test(one ?? ''))) return true;
  const caller = run.context.stack.at(-1)?.definition;
  const isAddressKnown = stringOf(call.args[0]) !== undefined || call.args[0]?.kind === 'text';
  if (!caller || isAddressKnown || !/^(?:post|fetch)$/.test(name)) return false;
  return nodesIn(caller).some(
    (node) => node.kind === 'literal' && VERIFICATION_SERVICE.test(String(node.value)),
  );
}

function readSetting(run: Run, callee: External, call: Call): Value | undefined {
  const getter = callee.path.at(-1) ?? '';
  const isConfigured =
    GETTER.test(getter) &&
    (isConfiguration(callee) ||
      isConfiguration({ ...callee, path: callee.path.slice(0, -1), calls: [] }));
  const [first = UNDEFINED, second] = call.args;
  const name = stringOf(isConfigured ? run.force(first) : first);
  // A secret may be kept anywhere, as in a tenant's record or a table of options.
  const isStoredSecret = STORE_GETTER.test(getter) && STORED_SECRET.test(name ?? '');
  if (name === undefined || !(isConfigured || isStoredSecret)) return undefined;
  return setting(run, name, second?.kind === 'constant' ? second : undefined);
}

/** Any package's function that is named as a comparison, and is given a digest. */
function compareUnread(run: Run, name: string, { args, at }: Call): Value | undefined {
  const [left, right] = args;
  if (!left || !right || !SAFE_COMPARISON.test(name)) return undefined;
  const isOfDigest = originsOf(run, left, right).some(({ kind }) => kind === 'digest');
  return isOfDigest ? equals(run, at, run.force(left), run.force(right), true) : undefined;
}

function resultOf(callee: External, call: Call, origins: readonly Origin[]): External {
  // The result is no request or signature itself, though it may be about the event.
  const isConversion = PURE.test(callee.path.at(-1) ?? callee.module ?? '');
  const kept = origins.filter(
    (origin) =>
      origin !== REQUEST &&
      (isConversion || (origin.kind !== 'setting' && origin.kind !== 'digest')),
  );
  const own: Origin = { kind: 'mark', name: 'result', at: call.at };
  const isTruthy = call.isNew || /Error$|Exception$/.test(callee.path.at(-1) ?? '') || undefined;
  return {
    ...callee,
    calls: [...callee.calls, call].slice(-4),
    origins: fewOf([...callee.origins, ...kept, OPAQUE, own]),
    isTruthy,
  };
}

/** A check's promise that is used in place of the event: this is work if it is for a genuine one. */
function noteUnawaited(run: Run, name: string, call: Call): void {
  const isGivenRejection = [...valuesIn(run, call.args)].some(
    (value) => value.kind === 'promise' && !value.fulfilled,
  );
  const point = isGivenRejection && name !== 'waitUntil' ? pointOf(run, call.at) : undefined;
  if (point) run.trace.works.push(point);
}

export function callOpaque(run: Run, callee: External, call: Call): Value {
  const configured = readSetting(run, callee, call);
  if (configured) return configured;
  const name = callee.path.at(-1) ?? '';
  const values = argumentsOf(call);
  if (run.context.phase === 'setup') {
    if (LOG_CALL.test(name)) noteOutput(run, 'log', call.at, values);
    return resultOf(callee, call, []);
  }
  const origins = originsOf(run, ...values);
  signsOf(run)?.names.add(name);
  if (callee.module) signsOf(run)?.calls.add(`${callee.module}:${name}`);
  const compared = compareUnread(run, name, call);
  if (compared) return compared;
  if (RESPONSE.test(callee.path.join('.'))) return respond(run, call);
  if (HTTP_ERROR.test(name)) noteOutput(run, 'response', call.at, values);
  const callback = values.findLast((value) => value.kind === 'function');
  const hasCallback = callback !== undefined;
  if (callback && RUNNER.test(name))
    return run.call(callback, { at: call.at, args: [external(undefined, name)] });
  if (isLogging([callee.module ?? '', ...callee.path]) && !hasCallback) {
    return callLogger(run, call);
  }
  if (!run.scenario.pins) mayThrow(run);
  if (asksProvider(run, name, call)) {
    passes(run, { method: 'public-key', provider: 'paypal', at: call.at });
    callBack(run, call, unknown([ANSWER]));
    return unknown([ANSWER]);
  }
  const [first = UNDEFINED] = values;
  if (CHECK_NAME.test(name) && isWholeDelivery(values)) signsOf(run)?.unreadChecks.add(name);
  if (mayVerify(run, callee, origins))
    noteEscape(run, call.at, `the request goes to ${describe(callee)}`);
  else if (PARSER.test(name) && first.kind === 'input')
    return /^safe/i.test(name)
      ? object({ data: parse(run, first, call.at) }, { rest: unknown(origins) })
      : parse(run, first, call.at);
  else if (!PARSER.test(name) && (!hasCallback || reportsByCallback(callee)))
    noteDeed(run, callee, call, origins);
  noteUnawaited(run, name, call);
  const result = resultOf(callee, call, origins);
  callBack(run, call, { ...result, module: undefined, isTruthy: undefined });
  return result;
}
