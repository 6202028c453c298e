import type { FunctionDefinition, Parameter } from '../../../syntax/flow/form.js';
import { construct, parentView } from './classes.js';
import { eachOf, exitOf, noExits, promiseOf, resume, stumble, within } from './control.js';
import { callUnread, isLogCall, isPastInterest, isWorthReading } from './interest.js';
import { isConfiguration } from './members.js';
import { COMMON_METHODS, PROMISE_METHODS, callBack } from './methods.js';
import { argumentsOf, noteEscape, notePlaceholder } from './observe.js';
import { callLogger, callOpaque } from './opaque.js';
import { derivedFrom, isBody, isSignatureOrigin, originsOf } from './origins.js';
import { bind, innerScope } from './patterns.js';
import type { Method, Run } from './run.js';
import { callSdk, findSdkCall } from './sdk.js';
import {
  REQUEST,
  UNDEFINED,
  UNKNOWN,
  external,
  isNothing,
  list,
  native,
  object,
  type Call,
  type Closure,
  type External,
  type Lazy,
  type Scope,
  type Value,
} from './values.js';

const MAX_DEPTH = 40;
const TEXT_METHOD =
  /^(?:to[A-Z]|trim|strip|[lr]strip|split|slice|subs|replace|encode|decode|starts|ends|includes|indexOf|match|char|pad|lower|upper|remove|value|concat|localeCompare|get_secret_value)/;

function forcedCall(run: Run, call: Call): Call {
  const named =
    call.named &&
    Object.entries(call.named).map(([name, value]) => [name, run.force(value)] as const);
  return {
    ...call,
    args: call.args.map((value) => run.force(value)),
    named: named && Object.fromEntries(named),
  };
}

function argumentFor(
  run: Run,
  parameter: Parameter,
  position: number,
  call: Call,
  scope: Scope,
): Value {
  if (parameter.rest === 'positional') return list(call.args.slice(position));
  if (parameter.rest === 'keyword') return object(call.named);
  const keyword =
    parameter.target.kind === 'name'
      ? call.named?.[parameter.target.name.replace(/^\$/, '')]
      : undefined;
  const given = keyword ?? call.args[position] ?? UNDEFINED;
  const isLeftOut = given.kind === 'constant' && given.value === undefined;
  return isLeftOut && parameter.fallback ? run.evaluate(parameter.fallback, scope) : given;
}

function scopeOfCall(run: Run, callee: Closure, given: Call): Scope {
  const { definition, self, owner } = callee;
  const scope = innerScope(callee.scope);
  for (const name of definition.locals ?? []) scope.variables.set(name, { value: UNDEFINED });
  if (definition.receiver === 'this')
    scope.variables.set('this', { value: self ?? external(undefined) });
  if (owner && self) scope.variables.set('super', { value: parentView(run, owner, self) });
  const call =
    definition.receiver === 'parameter' && self ? { ...given, args: [self, ...given.args] } : given;
  definition.parameters.forEach((parameter, position) => {
    const value = argumentFor(run, parameter, position, call, scope);
    const { target } = parameter;
    const variable = parameter.isReference ? call.variableAt?.(position) : undefined;
    if (variable && target.kind === 'name') scope.variables.set(target.name, variable);
    else bind(run, target, value, scope, 'declare');
    if (parameter.isField && self?.kind === 'object' && target.kind === 'name')
      self.fields.set(target.name, { value });
  });
  return scope;
}

function isTooDeep(run: Run, definition: FunctionDefinition): boolean {
  const { stack } = run.context;
  // A wrapper may be used twice in one chain without being recursive.
  return (
    stack.length >= MAX_DEPTH ||
    stack.filter((frame) => frame.definition === definition).length >= 2
  );
}

function runBody(run: Run, callee: Closure, call: Call): Value {
  const { definition } = callee;
  const { stack, exits: outer } = run.context;
  const takesRequest = call.args.some(
    (value) => value.kind === 'object' && value.role === 'request',
  );
  const frame = {
    definition,
    calledAt: call.at,
    takesRequest,
    key: `${stack.at(-1)?.key ?? ''}/${call.at.start}>${definition.at.start}`,
  };
  const exits = { ...noExits(), thrown: outer.thrown };
  if (run.context.phase === 'request') run.trace.entered.add(definition);
  within(run, { stack: [...stack, frame], exits }, () =>
    run.execute(definition.body, scopeOfCall(run, callee, call)),
  );
  return resume(run, [...exits.returned, exitOf(run, UNDEFINED)]);
}

function callClosure(run: Run, callee: Closure, call: Call): Value {
  const { definition } = callee;
  const name = definition.name ?? '';
  if (isLogCall(run, [callee.owner?.definition.name ?? '', name], call))
    return callLogger(run, call);
  if (isPastInterest(run) && !isWorthReading(run, name, call)) return callUnread(run, [name], call);
  if (isTooDeep(run, definition)) return callOpaque(run, external(undefined, name), call);
  if (call.args.some((value) => value.kind === 'input' && value.part === 'parsed'))
    notePlaceholder(run, call.at);
  if (call.isNew) {
    const self = object({}, { get: () => undefined });
    runBody(run, { ...callee, self }, call);
    return self;
  }
  const result = definition.isAsync
    ? promiseOf(run, () => runBody(run, callee, call))
    : runBody(run, callee, call);
  if (result.kind !== 'function') return result;
  const wraps = call.args
    .map((value) => (value.kind === 'object' && value.fields.get('handler')?.value) || value)
    .findLast((value) => ['function', 'lazy', 'external'].includes(value.kind));
  return wraps && result !== wraps ? { ...result, wraps } : result;
}

function callExternal(run: Run, callee: External, call: Call): Value {
  const sdk = findSdkCall(run, callee);
  if (sdk) return callSdk(run, sdk, callee, call);
  const primitive = run.primitive(callee);
  return (
    primitive?.(primitive.takesLazy ? call : forcedCall(run, call), run, callee) ??
    callWrapped(run, callee, call) ??
    callOpaque(run, callee, call)
  );
}

/** The function that a package's wrapper, such as `asyncHandler(fn)`, was given. */
export function wrappedBy(run: Run, wrapper: External): Value | undefined {
  const given = wrapper.calls.flatMap((call) => call.args).map((value) => run.force(value));
  return given.findLast(
    (value) =>
      value.kind === 'function' ||
      (value.kind === 'object' && !!value.call) ||
      (value.kind === 'external' && !!wrappedBy(run, value)),
  );
}

function callWrapped(run: Run, callee: External, call: Call): Value | undefined {
  const isGivenRequest = callee.calls.length > 0 && originsOf(run, ...call.args).includes(REQUEST);
  const inner = isGivenRequest ? wrappedBy(run, callee) : undefined;
  if (!inner) return undefined;
  const isHarmless = run.language.harmless.test(callee.module ?? '');
  if (!isHarmless)
    noteEscape(run, call.at, `the handler is wrapped by ${callee.module || callee.path.join('.')}`);
  return run.call(inner, call);
}

function callLazy(run: Run, callee: Lazy, call: Call, name?: string): Value {
  const path = name === undefined ? callee.path : [...callee.path, name];
  if (isLogCall(run, path.slice(1), call)) return callLogger(run, call);
  if (!isWorthReading(run, path.at(-1) ?? '', call) && !callee.isOfPackage?.())
    return callUnread(run, path, call);
  return name === undefined
    ? run.call(run.force(callee), call)
    : run.callMethod(run.force(callee), name, call);
}

export function callValue(run: Run, callee: Value, call: Call): Value {
  switch (callee.kind) {
    case 'lazy':
      return callLazy(run, callee, call);
    case 'function':
      return callClosure(run, callee, call);
    case 'class':
      return construct(run, callee, call);
    case 'external':
      return callExternal(run, callee, call);
    case 'either':
      return eachOf(
        run,
        callee.options.filter((option) => !isNothing(option)),
        (option) => run.call(option, call),
      );
    case 'object':
      if (callee.call)
        return callee.call(run.context.phase === 'setup' ? call : forcedCall(run, call));
      if (callee.class && run.language.invokes)
        return run.callMethod(callee, run.language.invokes, call);
      return callOpaque(run, external(undefined), call);
    case 'setting':
      return callExternal(run, external(undefined, 'config', ...callee.name.split('.')), call);
    default:
      return callOpaque(run, { ...external(undefined), origins: originsOf(run, callee) }, call);
  }
}

function methodNamed(table: Record<string, Method>, name: string): Method | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

/** It is not known, is no part of the request, and is given both the body and a signature. */
function mayBeChecker(run: Run, self: Value, call: Call): boolean {
  if (self.kind !== 'unknown' || self.origins.some(({ kind }) => kind !== 'mark')) return false;
  const origins = originsOf(run, ...argumentsOf(call));
  return origins.some(isBody) && origins.some(isSignatureOrigin);
}

function callDataMethod(run: Run, self: Value, name: string, lazyCall: Call): Value {
  const call = forcedCall(run, lazyCall);
  const result =
    methodNamed(run.language.methods, name)?.(self, call, run) ??
    methodNamed(COMMON_METHODS, name)?.(self, call, run);
  if (result) return result;
  if (mayBeChecker(run, self, call)) return callOpaque(run, external(undefined, name), call);
  const derived = derivedFrom(run, self, ...argumentsOf(call));
  return derivedFrom(run, derived, ...callBack(run, call, derived));
}

function callFunctionMethod(
  run: Run,
  callee: Closure,
  name: string,
  call: Call,
): Value | undefined {
  const [self, ...args] = call.args;
  const bound = { ...callee, self: self && !isNothing(self) ? run.force(self) : callee.self };
  if (name === 'call') return run.call(bound, { ...call, args });
  if (name === 'apply')
    return run.call(bound, { ...call, args: args[0]?.kind === 'list' ? [...args[0].items] : args });
  if (name !== 'bind') return undefined;
  return args.length === 0
    ? bound
    : native((later) => run.call(bound, { ...later, args: [...args, ...later.args] }));
}

/** In Python a dict's keys are no attributes, so `get` is its method whatever was spread into it. */
function isMappingMethod(run: Run, self: Value, name: string): boolean {
  if (run.language.name !== 'python' || self.kind !== 'object') return false;
  const isPlain =
    !self.class && !self.get && !self.fields.has(name) && self.rest?.kind !== 'object';
  return isPlain && methodNamed(run.language.methods, name) !== undefined;
}

function callOwnMethod(run: Run, self: Value, name: string, call: Call): Value {
  const special = self.kind === 'function' ? callFunctionMethod(run, self, name, call) : undefined;
  if (special) return special;
  if (self.kind === 'external' && isConfiguration(self))
    return callExternal(run, { ...self, path: [...self.path, name] }, call);
  if (isMappingMethod(run, self, name)) return callDataMethod(run, self, name, call);
  const method = run.member(self, name, call.at);
  // A plain object also has the methods of its language's mappings.
  return isNothing(method) ? callDataMethod(run, self, name, call) : run.call(method, call);
}

export function callMethodOf(run: Run, self: Value, name: string, call: Call): Value {
  if (self.kind === 'lazy') return callLazy(run, self, call, name);
  if (isNothing(self)) return stumble(run, call.at);
  const hasOwn = self.kind === 'object' && (self.fields.has(name) || self.class);
  const chained = hasOwn ? undefined : methodNamed(PROMISE_METHODS, name);
  if (chained) return chained(self, call, run) ?? UNKNOWN;
  switch (self.kind) {
    case 'either':
      return eachOf(
        run,
        self.options.filter((option) => !isNothing(option)),
        (option) => run.callMethod(option, name, call),
      );
    case 'object':
    case 'class':
    case 'function':
    case 'external':
      return callOwnMethod(run, self, name, call);
    case 'setting':
      if (TEXT_METHOD.test(name))
        return name === 'value' ? self : callDataMethod(run, self, name, call);
      return callOpaque(run, external(undefined, 'config', self.name, name), call);
    default:
      return callDataMethod(run, self, name, call);
  }
}
