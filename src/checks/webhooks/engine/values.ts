// What the analysis knows about a value, in place of the value itself.
import type {
  ClassDefinition,
  FunctionDefinition,
  Literal,
  Span,
} from '../../../syntax/flow/form.js';
import type { State } from './state.js';

/** A variable or a field. Assignments made while a request is served go to the `State`. */
export interface Cell {
  value: Value;
}

export interface Scope {
  variables: Map<string, Cell>;
  parent?: Scope;
}

export interface Call {
  at: Span;
  args: Value[];
  /** Keyword arguments. */
  named?: Record<string, Value>;
  isNew?: boolean;
  /** The caller's variable, where the argument at that position is one. */
  variableAt?(position: number): Cell | undefined;
}

export type Encoding = 'hex' | 'base64' | 'base64url' | 'binary' | 'base64 of hex';

/** Why the bytes of the body are lost. */
export interface Cause {
  at: Span;
  /** `parser`: Express middleware ran first. `read`: the stream had been read. `repr`: Python has
   * made text of them without decoding. */
  by: 'parser' | 'read' | 'repr';
}

export interface Constant {
  kind: 'constant';
  value: Literal;
  at?: Span;
}

/** Something that the sender chose. */
export interface Input {
  kind: 'input';
  /**
   * The body is `raw`, `parsed`, `reserialised`, or `absent` where nothing kept its bytes.
   * `query` also stands for route parameters, and `path` for a path that is not known yet.
   */
  part: 'raw' | 'parsed' | 'reserialised' | 'absent' | 'header' | 'query' | 'path';
  /** Of the header or parameter, or the dotted path of a field of the parsed body. */
  name?: string;
  cause?: Cause;
  /** It is taken to be raw, though a parser that cannot be seen may have run. */
  isAssumed?: boolean;
  /** It is the stream that holds the bytes, and nothing has read it. */
  isStream?: boolean;
  /** Where the body was parsed or serialised. */
  at?: Span;
  decodedAs?: Encoding;
}

/** An environment variable or an entry of the configuration. */
export interface Setting {
  kind: 'setting';
  name: string;
}

/** An HMAC, or without a key a plain hash. */
export interface Digest {
  kind: 'digest';
  at: Span;
  /** Such as `sha256`. Undefined where it is not known. */
  algorithm?: string;
  key?: Value;
  data: Value;
  encoding?: Encoding;
}

/** An origin that is no value of its own. */
export interface Mark {
  kind: 'mark';
  /** `opaque`: code that cannot be read. `answer`: the provider's verification service. */
  name: 'clock' | 'request' | 'opaque' | 'digest-length' | 'answer' | 'failure' | 'result';
  /** The call that a `result` is of. */
  at?: Span;
}

export type Origin = Input | Setting | Digest | Mark;

/** Computed from its origins in a way that is not followed. */
export interface Unknown {
  kind: 'unknown';
  origins: readonly Origin[];
  /** Of an error, where it is put together from other values. */
  message?: Value;
  isTruthy?: boolean;
  decodedAs?: Encoding;
}

/** Something of a package or of the runtime, or a result of calling it. */
export interface External {
  kind: 'external';
  /** The package: empty for a global, undefined where not even that is known. */
  module?: string;
  /** The names that led here. Calls add none: `new Stripe().webhooks` is `Stripe`, `webhooks`. */
  path: readonly string[];
  /** The calls on the way, in order. */
  calls: readonly Call[];
  /** The object or class of the program that inherits this. */
  self?: Value;
  origins: readonly Origin[];
  isTruthy?: boolean;
}

/** An object of the program, or with `get` and `call` one that an adapter models. */
export interface Instance {
  kind: 'object';
  fields: Map<string, Cell>;
  class?: Class;
  role?: 'request' | 'headers' | 'response' | 'next' | 'guard';
  /** Where fields that it does not have come from, after a spread. */
  rest?: Value;
  /** It outlives the request, so that storing the event in it is work. */
  isShared?: boolean;
  /** As middleware, it answers every request itself. */
  isEndpoint?: boolean;
  get?(key: string, at: Span): Value | undefined;
  set?(key: string, value: Value, at: Span): void;
  call?(call: Call): Value;
}

export interface List {
  kind: 'list';
  items: readonly Value[];
  /** Whatever else it holds, in no known order. Undefined where `items` is all. */
  more: Cell;
  isShared?: boolean;
}

export interface Closure {
  kind: 'function';
  definition: FunctionDefinition;
  scope: Scope;
  fields: Map<string, Cell>;
  self?: Value;
  /** The class that declares it. */
  owner?: Class;
  /** The function that was given to the wrapper which made this one. */
  wraps?: Value;
}

export interface Class {
  kind: 'class';
  definition: ClassDefinition;
  scope: Scope;
  fields: Map<string, Cell>;
}

/** One way in which some code ended. */
export interface Exit {
  state: State;
  value: Value;
}

/** The work has been simulated at once. Awaiting it picks up the ways in which it ended. */
export interface Pending {
  kind: 'promise';
  fulfilled?: Exit;
  rejected?: Exit;
  /** The state just after it was made. */
  since?: State;
}

/** An import, or something computed from one, which is not read until it is needed. */
export interface Lazy {
  kind: 'lazy';
  path: readonly string[];
  compute(): Value;
  /** Whether it comes straight from a package, so that no file need be read for it. */
  isOfPackage?: () => boolean;
  known?: Value;
}

export type Value =
  | Constant
  | Input
  | Setting
  | Digest
  | Unknown
  | External
  | Instance
  | List
  | Closure
  | Class
  | Pending
  | Lazy
  | { kind: 'text'; parts: readonly Value[] }
  /** `origins` are those of the conditions that choose between the options. */
  | { kind: 'either'; options: readonly Value[]; origins: readonly Origin[] };

export function constant(value: Literal, at?: Span): Constant {
  return { kind: 'constant', value, at };
}

export function unknown(origins: readonly Origin[] = []): Unknown {
  return { kind: 'unknown', origins };
}

/** Keeps a list of origins short. Of many fields of the body, or many results, a few say it all. */
export function fewOf(origins: Iterable<Origin>): Origin[] {
  const all = [...new Set(origins)];
  if (all.length <= MAX_ORIGINS) return all;
  const byKind = new Map<string, Origin>();
  for (const origin of all) {
    const isField =
      origin.kind === 'input' && origin.part === 'parsed' && !/signature/i.test(origin.name ?? '');
    const name = origin.kind === 'digest' ? origin.at.start : isField ? !origin.name : origin.name;
    byKind.set(`${origin.kind === 'input' ? origin.part : origin.kind} ${name}`, origin);
  }
  return [...byKind.values()].slice(0, 2 * MAX_ORIGINS);
}

export function external(module: string | undefined, ...path: string[]): External {
  return {
    kind: 'external',
    module,
    path,
    calls: [],
    origins: [],
    isTruthy: module !== undefined || undefined,
  };
}

export function input(part: Input['part'], name?: string): Input {
  return { kind: 'input', part, name };
}

export function object(fields: Record<string, Value> = {}, traits?: Partial<Instance>): Instance {
  const cells = new Map<string, Cell>();
  for (const [name, value] of Object.entries(fields)) cells.set(name, { value });
  return Object.assign({ kind: 'object' as const, fields: cells }, traits);
}

/** A function that an adapter models. */
export function native(call: (call: Call) => Value): Instance {
  return object({}, { call });
}

export function list(items: readonly Value[], more: Value = UNDEFINED): List {
  return { kind: 'list', items, more: { value: more } };
}

/** Every field is there from the start: one that is added later makes V8 far slower. */
export function lazy(
  path: readonly string[],
  compute: () => Value,
  isOfPackage?: () => boolean,
): Lazy {
  return { kind: 'lazy', path, compute, isOfPackage, known: undefined };
}

export const UNDEFINED = constant(undefined);
export const TRUE = constant(true);
export const FALSE = constant(false);
export const UNKNOWN = unknown();
/** A variable that start-up code may have set. Any real value takes its place in a join. */
export const UNSET = external(undefined);

const mark = (name: Mark['name']): Mark => ({ kind: 'mark', name });
export const CLOCK = mark('clock');
export const REQUEST = mark('request');
export const OPAQUE = mark('opaque');
export const DIGEST_LENGTH = mark('digest-length');
export const ANSWER = mark('answer');
export const FAILURE = mark('failure');

export const ERROR: Unknown = { kind: 'unknown', origins: [OPAQUE], isTruthy: true };

export function isNothing(value: Value): boolean {
  return value.kind === 'constant' && (value.value === undefined || value.value === null);
}

export function stringOf(value: Value | undefined): string | undefined {
  return value?.kind === 'constant' && typeof value.value === 'string' ? value.value : undefined;
}

export function optionsOf(value: Value): readonly Value[] {
  return value.kind === 'either' ? value.options : [value];
}

/** Joins text, keeping constants together and leaving a single part as it is. */
export function text(pieces: readonly Value[]): Value {
  const parts: Value[] = [];
  for (const part of pieces.flatMap((piece) => (piece.kind === 'text' ? piece.parts : [piece]))) {
    const last = parts.at(-1);
    if (stringOf(part) === '') continue;
    if (part.kind !== 'constant' || last?.kind !== 'constant') parts.push(part);
    else
      parts[parts.length - 1] = constant(`${last.value}${part.value}`.slice(0, MAX_TEXT), last.at);
  }
  if (parts.length > MAX_PARTS)
    return { kind: 'text', parts: [...new Set(parts)].slice(0, MAX_PARTS) };
  return parts.length > 1 ? { kind: 'text', parts } : (parts[0] ?? constant(''));
}

const MAX_TEXT = 4096;
const MAX_PARTS = 64;
const MAX_ORIGINS = 16;
