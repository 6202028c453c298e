// The language-neutral form of a program: calls, branches, returns, throws, and where values come
// from. Each language has a front end that lowers its syntax tree to this. It holds string
// literals, so it is never written to the cache.

/** A range of a file's text. Each node has its own, so a span also identifies its node. */
export interface Span {
  path: string;
  start: number;
  end: number;
}

export type Literal = string | number | boolean | null | undefined;

export interface Argument {
  value: Expression;
  /** A keyword argument. */
  name?: string;
  /** `...list`, `*list` or `**mapping`. */
  spread?: boolean;
}

/** Without a key, the value's own entries are spread. */
export interface Entry {
  key?: Expression;
  value: Expression;
}

/** `+` adds numbers and joins text. `!=` is lowered to `not`, and `other` is any arithmetic. */
export type Operator = '==' | '<' | '<=' | '>' | '>=' | '+' | '^' | '|' | 'in' | 'is-a' | 'other';

export type Expression = { at: Span } & (
  | { kind: 'literal'; value: Literal }
  /** A variable. The receiver of a method is named `this`, and its parent class `super`. */
  | { kind: 'name'; name: string }
  /** `a.b`, `a[b]`, `a->b` and `A::b`. An optional one gives nothing where `a` is nothing. */
  | { kind: 'member'; object: Expression; key: Expression; optional?: boolean }
  | { kind: 'call'; callee: Expression; args: Argument[]; isNew?: boolean; optional?: boolean }
  | { kind: 'function'; definition: FunctionDefinition }
  | { kind: 'class'; definition: ClassDefinition }
  | { kind: 'object'; entries: Entry[] }
  | { kind: 'list'; items: Argument[] }
  /** A template, an f-string or PHP's `.`. */
  | { kind: 'text'; parts: Expression[] }
  | { kind: 'binary'; operator: Operator; left: Expression; right: Expression }
  | { kind: 'logical'; operator: '&&' | '||' | '??'; left: Expression; right: Expression }
  | { kind: 'not'; value: Expression }
  | { kind: 'conditional'; test: Expression; then: Expression; otherwise: Expression }
  | { kind: 'assign'; target: Pattern; value: Expression }
  | { kind: 'await'; value: Expression }
  /** A module, or one name of it. Nothing is read until the value is needed. */
  | { kind: 'import'; specifier: string; name?: string }
  /** Anything else: its parts are evaluated, and its value derives from them. */
  | { kind: 'other'; parts: Expression[] }
);

/** What can be assigned to. A list is unpacked by the keys 0, 1, 2… */
export type Pattern =
  | Extract<Expression, { kind: 'name' | 'member' }>
  | { kind: 'unpack'; at: Span; parts: PatternPart[] };

/** Without a key, it takes the rest. */
export interface PatternPart {
  key?: Expression;
  target: Pattern;
  fallback?: Expression;
}

export interface Catch {
  at: Span;
  /** Empty where it catches everything. */
  types: Expression[];
  target?: Pattern;
  body: Statement[];
}

/** It runs after a loop that met no `break`, or a `try` body that did not throw. */
type Else = Statement[];

export type Statement = { at: Span } & (
  | { kind: 'evaluate'; value: Expression }
  /** Makes new variables in the nearest block, function or module. */
  | { kind: 'declare'; target: Pattern; value?: Expression }
  /** A scope of its own. `break` leaves one that is `breakable`, such as a lowered switch. */
  | { kind: 'block'; body: Statement[]; breakable?: boolean }
  | { kind: 'if'; test: Expression; then: Statement[]; otherwise: Statement[] }
  /** `target` is declared for each item of `over`. A `while` has neither. */
  | { kind: 'loop'; target?: Pattern; over?: Expression; body: Statement[]; otherwise?: Else }
  | { kind: 'try'; body: Statement[]; catches: Catch[]; otherwise?: Else; finally: Statement[] }
  | { kind: 'return'; value?: Expression }
  | { kind: 'throw'; value: Expression }
  | { kind: 'break' | 'continue' }
);

export interface Parameter {
  target: Pattern;
  fallback?: Expression;
  /** It collects the remaining positional or keyword arguments. */
  rest?: 'positional' | 'keyword';
  /** The declared class, by which frameworks inject services. */
  type?: Expression;
  decorators?: Expression[];
  /** It is the caller's own variable, as with PHP's `&`. */
  isReference?: boolean;
  /** A constructor's parameter that is also a field. */
  isField?: boolean;
}

export interface FunctionDefinition {
  at: Span;
  name?: string;
  parameters: Parameter[];
  body: Statement[];
  /** Variables of the whole function. An assignment to any other name reaches outwards. */
  locals?: string[];
  isAsync?: boolean;
  /** `this`: a method's receiver is `this`. `parameter`: it is the first argument, as in Python. */
  receiver?: 'this' | 'parameter';
}

export interface ClassMember {
  name: string;
  value?: Expression;
  type?: Expression;
  isStatic?: boolean;
  isGetter?: boolean;
  /** For adapters to read. A decorator that replaces its function is lowered to a call. */
  decorators?: Expression[];
}

export interface ClassDefinition {
  at: Span;
  name?: string;
  /** Base classes, mixins and traits, in the order in which they are searched. */
  parents: Expression[];
  /** The constructor is named `constructor` in every language. */
  members: ClassMember[];
  decorators?: Expression[];
}

export interface Module {
  path: string;
  /** Imports and hoisted functions come first. */
  body: Statement[];
  /** Evaluated in the module's scope. Without this table, every top-level name is exported. */
  exports?: Map<string, Expression>;
  /** Modules whose names it passes on. */
  reexports: string[];
  /** The value that stands for the whole module, as in CommonJS. */
  whole?: Expression;
}

/** `error` is a reason that quotes no source. */
export type Lowered = Module | { error: string };
