import { getOrCreate } from '../../../model/collections.js';
import type { ClassMember, Expression, Span } from '../../../syntax/flow/form.js';
import { atStartUp } from './control.js';
import { isBody, originsOf } from './origins.js';
import type { Run } from './run.js';
import {
  FAILURE,
  UNSET,
  external,
  isNothing,
  lazy,
  object,
  optionsOf,
  type Call,
  type Class,
  type Closure,
  type Instance,
  type Scope,
  type Value,
} from './values.js';

const MAX_LINEAGE = 16;
const ANY_ERROR = /^(?:Base)?(?:Error|Exception|Throwable)$/;
const REFUSING_ERROR = /^HTTPException$|Denied$|Failed$/;
/** Errors of parsing and looking up, which are never the refusal of a request. */
const DATA_ERROR =
  /^(?:JSONDecode|UnicodeDecode|Key|Index|Attribute|Type|Integrity|Import)Error$|^DoesNotExist$/;
const SIGNATURE_ERROR = /signature|verif|webhook|^StripeError$/i;

const services = (): Map<Class, Value> => new Map();

/** The class and all that it inherits from, nearest first. */
export function lineageOf(run: Run, type: Value): Value[] {
  const lineage = new Set<Value>();
  const visit = (one: Value): void => {
    if (lineage.has(one) || lineage.size >= MAX_LINEAGE) return;
    lineage.add(one);
    if (one.kind !== 'class') return;
    for (const parent of one.definition.parents) visit(run.force(run.evaluate(parent, one.scope)));
  };
  visit(type);
  return [...lineage];
}

export function scopeWithThis(scope: Scope, self: Value): Scope {
  return { variables: new Map([['this', { value: self }]]), parent: scope };
}

/** What a framework would inject for a declared type. */
export function injected(
  run: Run,
  type: Expression | undefined,
  scope: Scope,
  name: string,
): Value {
  if (!type) return external(undefined, name);
  return lazy([name], () => {
    const value = run.force(run.evaluate(type, scope));
    if (value.kind === 'class') return serviceOf(run, value);
    return value.kind === 'external' && value.module ? value : external(undefined, name);
  });
}

/** The one instance of a class that a container makes, with its constructor's needs injected. */
export function serviceOf(run: Run, type: Class): Value {
  return getOrCreate(run.slot(services), type, () => {
    const constructor = findMember(lineageOf(run, type), 'constructor');
    const value = constructor?.member.value;
    const parameters = value?.kind === 'function' ? value.definition.parameters : [];
    const skipped = value?.kind === 'function' && value.definition.receiver === 'parameter' ? 1 : 0;
    const { scope } = constructor?.owner ?? type;
    const args = parameters.slice(skipped).map((parameter) => {
      const name = parameter.target.kind === 'name' ? parameter.target.name : '';
      return (
        run.language.provide?.(run, parameter, scope) ?? injected(run, parameter.type, scope, name)
      );
    });
    return atStartUp(run, () => construct(run, type, { at: type.definition.at, args }));
  });
}

export function findMember(
  lineage: Value[],
  name: string,
): { owner: Class; member: ClassMember } | undefined {
  for (const owner of lineage) {
    if (owner.kind !== 'class') continue;
    const member = owner.definition.members.findLast((one) => one.name === name);
    if (member) return { owner, member };
  }
  return undefined;
}

function inheritedFromPackage(
  run: Run,
  lineage: Value[],
  self: Value,
  name: string,
  at: Span,
): Value {
  const parent = lineage.find((type) => type.kind === 'external') ?? UNSET;
  if (name === 'constructor') return { ...parent, path: [...parent.path, name], self };
  if (name === '__class__') return (self.kind === 'object' && self.class) || UNSET;
  // What reflection finds is the program's own, and not the package's.
  const value = run.member(name.startsWith('__') ? UNSET : parent, name, at);
  // Saving a model that holds a part of the event is work.
  const origins = originsOf(run, self).filter(isBody);
  return value.kind === 'external' ? { ...value, self, origins } : value;
}

function receiverOf(member: ClassMember, method: Closure, self: Value): Value | undefined {
  if (member.isStatic) return (self.kind === 'object' && self.class) || self;
  // `Parent.method(self)` gives the receiver itself.
  return self.kind === 'class' && method.definition.receiver === 'parameter' ? undefined : self;
}

/** A method or a class-level value for `self`, searched along `lineage`. */
export function inherited(run: Run, lineage: Value[], self: Value, name: string, at: Span): Value {
  const found = findMember(lineage, name);
  if (!found) return inheritedFromPackage(run, lineage, self, name, at);
  const { owner, member } = found;
  if (!member.value) return injected(run, member.type, owner.scope, name);
  const expression = member.value;
  const evaluate = (): Value => run.evaluate(expression, scopeWithThis(owner.scope, self));
  // Decorators ran when the class was defined.
  const isDecorated = expression.kind === 'call' && !!member.decorators?.length;
  const value = isDecorated ? atStartUp(run, evaluate) : evaluate();
  // A field that is declared empty waits to be filled. One that is computed may really be nothing.
  const isEmpty = isNothing(value) && expression.kind !== 'call';
  if (value.kind !== 'function') return isEmpty ? UNSET : value;
  const method = { ...value, owner, self: receiverOf(member, value, self) };
  return member.isGetter ? run.call(method, { at, args: [] }) : method;
}

/** What `super` means in a method of `owner`. Calling it runs the parent's constructor. */
export function parentView(run: Run, owner: Class, self: Value): Value {
  const get = (name: string, at: Span): Value => {
    const lineage = lineageOf(run, self.kind === 'object' ? (self.class ?? owner) : owner);
    return inherited(run, lineage.slice(lineage.indexOf(owner) + 1), self, name, at);
  };
  return object({}, { get, call: (call) => run.call(get('constructor', call.at), call) });
}

export function construct(run: Run, type: Class, call: Call): Instance {
  const self = object({}, { class: type, isShared: run.context.phase === 'setup' });
  const lineage = lineageOf(run, type);
  const constructor = inherited(run, lineage, self, 'constructor', call.at);
  if (constructor.kind !== 'external' || run.primitive(constructor)) {
    run.call(constructor, { ...call, isNew: false });
  }
  return self;
}

function nameOfType(type: Value): string {
  if (type.kind === 'class') return type.definition.name ?? '';
  return type.kind === 'external' ? (type.path.at(-1) ?? '') : '';
}

/** An SDK throws its own errors or the runtime's, and not the program's or another package's. */
function catchesCheckError(run: Run, type: Value): boolean | undefined {
  if (type.kind === 'class') return false;
  if (SIGNATURE_ERROR.test(nameOfType(type))) return true;
  const sdk = run.trace.verifications.at(-1)?.sdk;
  if (!sdk || sdk.isConfigured || type.kind !== 'external' || !type.module) return undefined;
  return type.module.startsWith(sdk.from.replace('*', '')) ? undefined : false;
}

function isOneInstanceOf(run: Run, value: Value, type: Value): boolean | undefined {
  const name = nameOfType(type);
  if (value.kind === 'constant' || value.kind === 'promise')
    return value.kind === 'promise' && name === 'Promise';
  if (value.kind === 'object' && value.role === 'response') return /Response/.test(name);
  if (value.kind === 'object' && value.class) {
    const lineage = lineageOf(run, value.class);
    if (lineage.includes(type) || lineage.some((one) => nameOfType(one) === name)) return true;
    return type.kind !== 'class' && ANY_ERROR.test(name) && lineage.length > 1;
  }
  if (value.kind === 'object') return value.role ? undefined : false;
  if (value.kind === 'input')
    return value.part === 'raw' && /Buffer|Array|bytes|str/.test(name)
      ? undefined
      : /dict/.test(name);
  if (value.kind === 'external' && nameOfType(value) === name) return true;
  if (!('isTruthy' in value) || !value.isTruthy) return undefined;
  if (ANY_ERROR.test(name)) return true;
  const isRefusal =
    originsOf(run, value).includes(FAILURE) || REFUSING_ERROR.test(nameOfType(value));
  if (isRefusal && DATA_ERROR.test(name)) return false;
  return originsOf(run, value).includes(FAILURE) ? catchesCheckError(run, type) : undefined;
}

/** Undefined where it is not known. */
export function isInstanceOf(run: Run, value: Value, type: Value): boolean | undefined {
  const answers = new Set(
    optionsOf(run.force(value)).map((one) => isOneInstanceOf(run, one, run.force(type))),
  );
  return answers.size === 1 ? [...answers][0] : undefined;
}
