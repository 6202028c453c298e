// Calls into code that cannot be read. Each is logging, parsing, a lookup, an escape or work.
import { mayThrow } from './control.js';
import { parse } from './data.js';
import { isConfiguration } from './members.js';
import { callBack } from './methods.js';
import {
  argumentsOf,
  noteEscape,
  noteOutput,
  noteWork,
  pointOf,
  respond,
  signsOf,
} from './observe.js';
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
const PURE =
  /^(?:(?:is|has|to)(?![a-z])|tostring|tobytes|todict|format|stringify|encode|escape|test$|match$|exec$|sleep|delay|uuid|random|nanoid|eq$|and$|or$|pick|omit|split|trim|slice|substr|replace(?:All)?$|includes|startsWith|endsWith|[hH]eaders$|cookies$)|Error$|Exception$/;
const LOOKUP =
  /^(?:find|get|select|first|fetch[A-Z_]|lookup|load|count|exists|where|filter|from$|limit|single|maybeSingle|collection|doc$|table|retrieve|list|connect|query$|createClient|objects|prepare|scalar|(?:all|one|one_or_none|unique|options|join|last|latest|exclude|distinct|atomic)$|order_?by|values_list|prefetch)/i;
const SECRET_LOOKUP =
  /^_?(?:get|find|load|fetch|resolve|lookup)\w*(?:secret|signing_?key)s?(?:_?for\w*)?$/i;
const MUTATION = /create(?!Client)|update|delete|insert|upsert|remove|replace|modify/i;
const WRITING_STEP = /^(?:update|delete|insert|upsert|remove|updateTable|deleteFrom|insertInto)$/;
const SQL_VERB = /^\s*(select|insert|update|delete)\s/i;
const CHECK_NAME =
  /(?<!without_?)verif|signature|hmac|authenticat|webhook.*valid|valid.*(?:webhook|request|event)|(?:safe|secure|constant\w*)_?(?:compare|equal)/i;
const RESPONSE =
  /Response(?:\.\w+)?$|^HttpResponse|(?:^|\.)(?:twiml|VoiceResponse|MessagingResponse)\./;
const COMMAND = /^(?:child_process|next\/cache|execa|shelljs|subprocess)$/;
/** They call their callback at once, and give its result. */
const RUNNER = /^(?:run|\$?transaction|start\w*Span|with[A-Z]\w*|trace|retry|runInContext)$/;
const GETTER = /^(?:get|getOrThrow|getenv|require|string|env|config)$/;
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

/** Whether the callee is given enough to verify the request, and so may be doing that. */
function mayVerify(run: Run, callee: External, origins: readonly Origin[]): boolean {
  if (isHarmless(run, callee)) return false;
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

function isBuiltSelect(query: Value | undefined): boolean {
  return (
    !!query &&
    optionsOf(query).every((one) => one.kind === 'external' && one.path.includes('select'))
  );
}

/** A query builder names what it does early in its chain, and a statement in its first word. */
function readsByStatement(run: Run, callee: External, call: Call): boolean | undefined {
  const given = [...callee.calls.slice(-2), call].flatMap(({ args }) => args.slice(0, 1));
  const verbs = [...valuesIn(run, given)].flatMap(
    (value) => SQL_VERB.exec(stringOf(value) ?? '')?.[1] ?? [],
  );
  if (verbs.length > 0) return verbs.every((verb) => /select/i.test(verb));
  return callee.path.slice(-3).includes('select') || undefined;
}

function isWork(run: Run, callee: External, call: Call, origins: readonly Origin[]): boolean {
  const name = callee.path.at(-1) ?? '';
  if (COMMAND.test(callee.module ?? '')) return true;
  const usesEvent = run.context.dependsOnEvent || [...origins, ...callee.origins].some(isBody);
  if (callee.path.slice(-4).some((step) => WRITING_STEP.test(step))) return usesEvent;
  const isQuery = /^(?:query|execute|sql)$/.test(name) && call.args.length > 0;
  const onlyReads =
    readsByStatement(run, callee, call) ??
    (isQuery ? isBuiltSelect(call.args[0]) : LOOKUP.test(name) && !MUTATION.test(name));
  const choosesSecret = run.context.stack.some(({ definition }) =>
    SECRET_LOOKUP.test(definition.name ?? ''),
  );
  if (call.isNew || onlyReads || choosesSecret || PURE.test(name)) return false;
  return usesEvent;
}

function asksProvider(run: Run, call: Call): boolean {
  const texts = [...valuesIn(run, argumentsOf(call))].map(stringOf);
  return texts.some((one) => VERIFICATION_SERVICE.test(one ?? ''));
}

function readSetting(run: Run, callee: External, call: Call): Value | undefined {
  if (!GETTER.test(callee.path.at(-1) ?? '')) return undefined;
  const isGetter =
    isConfiguration(callee) ||
    isConfiguration({ ...callee, path: callee.path.slice(0, -1), calls: [] });
  const name = isGetter ? stringOf(run.force(call.args[0] ?? UNDEFINED)) : undefined;
  const fallback = call.args[1]?.kind === 'constant' ? call.args[1] : undefined;
  return name === undefined ? undefined : setting(run, name, fallback);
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
  if (run.context.phase === 'setup') return resultOf(callee, call, []);
  const name = callee.path.at(-1) ?? '';
  const values = argumentsOf(call);
  const origins = originsOf(run, ...values);
  signsOf(run)?.names.add(name);
  if (callee.module) signsOf(run)?.calls.add(`${callee.module}:${name}`);
  if (RESPONSE.test(callee.path.join('.'))) return respond(run, call);
  const callback = values.findLast((value) => value.kind === 'function');
  const hasCallback = callback !== undefined;
  if (callback && RUNNER.test(name))
    return run.call(callback, { at: call.at, args: [external(undefined, name)] });
  if (isLogging([callee.module ?? '', ...callee.path]) && !hasCallback) {
    return callLogger(run, call);
  }
  if (!run.scenario.pins) mayThrow(run);
  if (asksProvider(run, call)) {
    passes(run, { method: 'public-key', provider: 'paypal', at: call.at });
    callBack(run, call, unknown([ANSWER]));
    return unknown([ANSWER]);
  }
  const [first = UNDEFINED] = values;
  if (mayVerify(run, callee, origins))
    noteEscape(run, call.at, `the request goes to ${describe(callee)}`);
  else if (PARSER.test(name) && first.kind === 'input')
    return /^safe/i.test(name)
      ? object({ data: parse(run, first, call.at) }, { rest: unknown(origins) })
      : parse(run, first, call.at);
  else if (!PARSER.test(name) && !hasCallback && isWork(run, callee, call, origins))
    noteWork(run, call.at);
  noteUnawaited(run, name, call);
  const result = resultOf(callee, call, origins);
  callBack(run, call, { ...result, module: undefined, isTruthy: undefined });
  return result;
}
