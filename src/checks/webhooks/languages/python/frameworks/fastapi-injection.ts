// How FastAPI fills the parameters of a view or a dependency.
import type { Expression, Parameter, Span } from '../../../../../syntax/flow/form.js';
import { inherited, lineageOf } from '../../../engine/classes.js';
import { atStartUp, awaited } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { response, signsOf } from '../../../engine/observe.js';
import { callOpaque } from '../../../engine/opaque.js';
import { derivedFrom } from '../../../engine/origins.js';
import { header, headers } from '../../../engine/requests.js';
import type { Primitive, Run } from '../../../engine/run.js';
import {
  UNDEFINED,
  input,
  isNothing,
  native,
  object,
  stringOf,
  type Call,
  type Closure,
  type External,
  type Value,
} from '../../../engine/values.js';
import { asModel, membersOf } from '../classes.js';
import { callFirst, inBackground } from '../library.js';
import { NONE, orElse } from '../methods.js';
import { parsedAt, type Body } from './request.js';

const MAX_DEPTH = 8;
const MARKERS = 'Depends Security Header Body Form File Query Path Cookie'.split(' ');
const SIGNED_IN = /(?:user|admin|principal|claims)$|^(?:current|authenticated)_/;
const PLAIN_TYPE = /^(?:str|int|float|bool|UUID\d?|datetime|date|Decimal|Literal)$/;

/** A marker, such as `Header()`, only holds its arguments. */
export const INJECTION: Record<string, Primitive> = Object.fromEntries(
  MARKERS.map((name): [string, Primitive] => [
    `fastapi:${name}`,
    (call, _, callee) => ({ ...callee, calls: [call] }),
  ]),
);

const nameOf = (value: Value | undefined): string =>
  value?.kind === 'external' ? (value.path.at(-1) ?? '') : '';
const isMarker = (value: Value): value is External => MARKERS.includes(nameOf(value));

/** What a parameter declares: its type, and where its value comes from. */
interface Declaration {
  name: string;
  at: Span;
  type: Value;
  marker?: External;
  fallback: Value;
}

function flattened(run: Run, lazyValue: Value): Value[] {
  const value = run.force(lazyValue);
  return value.kind === 'list' ? value.items.flatMap((item) => flattened(run, item)) : [value];
}

function declarationOf(
  run: Run,
  { target, type, fallback }: Parameter,
  { scope }: Closure,
): Declaration {
  const defined = (expression: Expression): Value =>
    atStartUp(run, () => run.evaluate(expression, scope));
  const annotations = type ? flattened(run, defined(type)) : [];
  const given = fallback ? run.force(defined(fallback)) : UNDEFINED;
  const name = target.kind === 'name' ? target.name : '';
  return {
    name,
    at: target.at,
    type: annotations[0] ?? UNDEFINED,
    marker: [given, ...annotations.slice(1)].find(isMarker),
    fallback: given,
  };
}

/** The function whose parameters FastAPI reads: decorators pass on the signature of what they wrap. */
function signatureOf(
  run: Run,
  callee: Value,
  at: Span,
): { closure: Closure; skipped: number } | undefined {
  if (callee.kind === 'function') {
    const inner = callee.wraps && signatureOf(run, run.force(callee.wraps), at);
    return { closure: inner?.closure ?? callee, skipped: callee.self ? 1 : 0 };
  }
  const type = callee.kind === 'object' ? callee.class : callee;
  const name = callee.kind === 'class' ? 'constructor' : '__call__';
  const method =
    type?.kind === 'class' ? inherited(run, lineageOf(run, type), callee, name, at) : undefined;
  return method?.kind === 'function' ? { closure: method, skipped: 1 } : undefined;
}

/** One request's dependencies, each of which runs once. */
export class Injector {
  private readonly results = new Map<unknown, Value>();
  private depth = 0;

  constructor(
    private readonly run: Run,
    private readonly request: Value,
    private readonly body: Body,
    private readonly path: string,
  ) {}

  /** Calls a view or a dependency. Its dependencies run before its other parameters are read. */
  call(callee: Value, at: Span): Value {
    const { run } = this;
    const signature = this.depth < MAX_DEPTH ? signatureOf(run, callee, at) : undefined;
    if (!signature) return this.callUnread(callee, at);
    const { closure, skipped } = signature;
    const declared = closure.definition.parameters
      .slice(skipped)
      .filter(({ rest }) => !rest)
      .map((parameter) => declarationOf(run, parameter, closure));
    // The form is parsed before anything else runs.
    const form = declared.find(({ marker }) => /^(?:Form|File)$/.test(nameOf(marker)));
    if (form) this.body.consume(form.at);
    this.depth++;
    const named = Object.fromEntries(declared.map((one) => [one.name, this.valueOf(one)]));
    this.depth--;
    return awaited(run, run.call(callee, { at, args: [], named }));
  }

  /** Runs what a `Depends(…)` names. Without an argument, that is the declared class. */
  depend(marker: Value, type: Value = NONE): Value {
    const [made] = marker.kind === 'external' ? marker.calls : [];
    if (!made) return NONE;
    const given = this.run.force(argument(made, 0, 'dependency'));
    const dependency = isNothing(given) ? type : given;
    const result = this.results.get(dependency) ?? this.call(dependency, made.at);
    this.results.set(dependency, result);
    return result;
  }

  private callUnread(callee: Value, at: Span): Value {
    const { run } = this;
    if (callee.kind !== 'external') return run.call(callee, { at, args: [] });
    if (callee.module !== 'fastapi') return callOpaque(run, callee, { at, args: [this.request] });
    if (nameOf(callee).startsWith('OAuth2')) signsOf(run)?.names.add('current_user');
    const name = stringOf(run.force(callee.calls[0]?.named?.name ?? NONE));
    if (name) return nameOf(callee) === 'APIKeyHeader' ? header(run, name) : input('query', name);
    return derivedFrom(run, header(run, 'authorization'));
  }

  private valueOf(declaration: Declaration): Value {
    const { name, marker, type } = declaration;
    const [made] = marker?.calls ?? [];
    if (!marker || !made) return this.byType(declaration);
    const alias = stringOf(this.run.force(made.named?.alias ?? NONE)) ?? name;
    switch (nameOf(marker)) {
      case 'Depends':
      case 'Security':
        if (SIGNED_IN.test(name)) signsOf(this.run)?.names.add('current_user');
        return this.depend(marker, type);
      case 'Header':
        if (type.kind === 'class') return headers(this.run);
        return orElse(this.run, header(this.run, alias), this.defaultOf(declaration, made));
      case 'Body':
        return nameOf(type) === 'bytes' ? this.body.raw() : this.bodyAs(declaration, alias);
      case 'Form':
      case 'File':
        if (type.kind === 'class') return this.bodyAs(declaration, alias);
        return this.run.member(parsedAt(declaration.at), alias, declaration.at);
      default:
        return input('query', alias);
    }
  }

  private defaultOf({ fallback }: Declaration, made: Call): Value {
    const given = isMarker(fallback) ? this.run.force(argument(made, 0, 'default')) : fallback;
    if (given.kind === 'constant' && given !== UNDEFINED) return given;
    // A required header that is missing ends the request.
    return { kind: 'unknown', origins: [input('header', 'signature')], isTruthy: true };
  }

  private bodyAs({ type, at }: Declaration, field: string): Value {
    const whole = this.body.parse(at);
    if (PLAIN_TYPE.test(nameOf(type))) return this.run.member(whole, field, at);
    for (const member of membersOf(this.run, type).filter((one) => one.type))
      signsOf(this.run)?.fields.add(member.name);
    return asModel(this.run, type, whole, at);
  }

  private byType(declaration: Declaration): Value {
    const { name, type } = declaration;
    const typeName = nameOf(type);
    if (
      /^(?:Request|HttpRequest|HTTPConnection)$/.test(typeName) ||
      (name === 'request' && isNothing(type))
    )
      return this.request;
    if (typeName === 'Response') return response(this.run);
    if (typeName === 'BackgroundTasks') {
      return object({
        add_task: native((call) => inBackground(this.run, () => callFirst(this.run, call))),
      });
    }

    // An enum is lowered to an object.
    const isPlain = isNothing(type) || type.kind === 'object' || PLAIN_TYPE.test(typeName);
    return isPlain || this.path.includes(`{${name}`)
      ? input('query', name)
      : this.bodyAs(declaration, name);
  }
}
