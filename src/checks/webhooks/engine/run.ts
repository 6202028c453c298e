import type { Expression, Lowered, Parameter, Span, Statement } from '../../../syntax/flow/form.js';
import type { SourceFile } from '../../../syntax/source-file.js';
import type { Project } from '../../../syntax/project.js';
import type { SdkCall } from '../catalog/provider.js';
import type { State } from './state.js';
import type { Frame, Trace } from './trace.js';
import type { Call, Exit, External, Instance, Scope, Value } from './values.js';
import type { Memory } from './writes.js';

/** The request that is simulated, and the deployment that receives it. */
export interface Scenario {
  /** Every sound check fails on a forged request, and passes on a genuine one. */
  isForged: boolean;
  /** A first look, which follows into other files only the request and its whole body. */
  isScouting?: boolean;
  /** The path, for a server that dispatches by hand. */
  path?: string;
  absentHeaders?: readonly string[];
  /** Those headers are sent after all, with nothing in them. */
  areHeadersEmpty?: boolean;
  unsetSettings?: readonly string[];
  /** Settings that are secrets whatever their names, since a check takes its key from them. */
  secrets?: readonly string[];
  /** The default is `production`. */
  environment?: string;
  /** Conditions that are made to go one way. */
  pins?: ReadonlyMap<Span, boolean>;
  /** The comparisons that are checks on a genuine request. */
  checks?: ReadonlySet<Span>;
  /** The checks whose key comes from a setting when all is configured. */
  keyedChecks?: ReadonlySet<Span>;
}

/** A modelled function. Its arguments are not lazy. Undefined leaves the call to the engine. */
export interface Primitive {
  (call: Call, run: Run, callee: External): Value | undefined;
  /** It forces only the arguments that it needs, which spares reading their files. */
  takesLazy?: boolean;
}

/** A modelled method of text, bytes, lists, promises and other plain data. */
export type Method = (self: Value, call: Call, run: Run) => Value | undefined;

/** A way into the program that takes POST requests. */
export interface Route {
  framework: string;
  /** The class of a handler that is only a method such as `post`, in snake case. */
  className?: string;
  /** With its mount prefixes. */
  path?: string;
  /** The names of the route and its controller, which may say what the path does not. */
  name?: string;
  /** The function branches on the path itself, so each path that it names is a route. */
  dispatches?: boolean;
  /** Its place in the tree makes the file a route, so that the file is no mere routes table. */
  isFileRouted?: boolean;
  /** Though it is file-routed, a function that only hands the request on is looked through. */
  mayDelegate?: boolean;
  /** Its path is whole, although only a part of the program has been run. */
  isMounted?: boolean;
  /** The same path also takes PUT, PATCH or DELETE, as a resource that users manage does. */
  isResource?: boolean;
  /** Nothing shows that requests are sent to it, so it counts only if it looks at one. */
  isPresumed?: boolean;
  /** Its router is not known, and neither is anything that runs before it. */
  isUnrouted?: boolean;
  /** Though it is unrouted, its framework calls it by its name, with nothing unseen before it. */
  isExposed?: boolean;
  /** Where it is registered. A route belongs to the subject that holds this span. */
  at: Span;
  /** The last function of its chain. */
  handler: Value;
  /** Functions and classes of other files in which a check may have been written for it. */
  idleGuards?(): Value[];
  /** Simulates one request: middleware, guards and handler, in their real order. */
  serve(): void;
}

export interface Framework {
  /** By `package:dotted.path`. They build the framework's apps and routers. */
  primitives?: Record<string, Primitive>;
  /** The routes that are known once the entry file has been run. */
  routes(run: Run, entry: string): Route[];
}

/** Where an import leads. With a `name`, it means that name of the file. */
export type Link = { path: string; name?: string } | { module: string; path: string[] } | undefined;

/** All that the analysis needs to know about a language. */
export interface Language {
  name: 'javascript' | 'python' | 'php';
  lower(file: SourceFile): Promise<Lowered>;
  /** Undefined where the import names something of the project that is not there. */
  link(project: Project, from: string, specifier: string): Promise<Link>;
  /** The same, where no file has to be read for it. It spares repeating the run. */
  linkAtOnce?(project: Project, from: string, specifier: string): Link;
  /** The specifier of a module inside another, where a package's members may be files. */
  submodule?(specifier: string, name: string): string;
  /** The names of classes, where making an instance is written like any other call. */
  className?: RegExp;
  /** What an instance of the program's own class says of its truth, as with Python's `__bool__`. */
  truthOf?(run: Run, instance: Instance): Value | undefined;
  /** The method that runs when an instance is called. */
  invokes?: string;
  /** Modelled members of packages that are not functions, by `package:dotted.path`. */
  values?: Record<string, (run: Run) => Value>;
  /** A name that no scope declares. By default it is an external of the package `''`. */
  global?(name: string, at: Span, run: Run): Value | undefined;
  /** What a container gives for a constructor's parameter. By default, an instance of its type. */
  provide?(run: Run, parameter: Parameter, scope: Scope): Value;
  /** The version range of a package, as the manifest nearest to `from` asks for it. */
  versionOf?(project: Project, from: string, name: string): Promise<string | undefined>;
  /** By `package:dotted.path`, where the package of a global is empty. Either side may be `*`. */
  primitives: Record<string, Primitive>;
  /** They come before the methods that all languages share. */
  methods: Record<string, Method>;
  frameworks: readonly Framework[];
  /** Packages whose middleware and helpers take a request and verify no webhook. */
  harmless: RegExp;
  /** Reading a field of nothing ends the request. In PHP it only gives null. */
  throwsOnNothing: boolean;
}

/** Where the ways out of the code that is being run are collected. */
export interface Exits {
  returned: Exit[];
  thrown: Exit[];
  broken: Exit[];
  continued: Exit[];
}

/** Where the simulation is. It is swapped as a whole while a module starts up. */
export interface Context {
  /** `setup` is start-up code. `shared` is middleware that every route has. */
  phase: 'setup' | 'shared' | 'request';
  stack: readonly Frame[];
  exits: Exits;
  isInTry: boolean;
  isInCatch: boolean;
  /** Whether this code runs at all depends on the event. */
  dependsOnEvent: boolean;
}

/** One simulation: a program that starts up, and then serves requests. */
export interface Run {
  readonly language: Language;
  readonly scenario: Scenario;
  readonly sdkCalls: readonly SdkCall[];
  /** The file whose start-up is simulated. */
  readonly entry: string;
  /** False where the entry is a part of a program whose root was not found. */
  readonly isWholeProgram: boolean;
  /** Undefined where no path gets here. */
  state: State | undefined;
  readonly memory: Memory;
  context: Context;
  trace: Trace;
  /** Start-up code has thrown or exited. */
  hasCrashed: boolean;
  /** Start-up code or the handler has read the name of the environment. */
  readsEnvironment: boolean;
  /** The texts that the name of the environment has been compared with. */
  readonly environments: Set<string>;

  evaluate(expression: Expression, scope: Scope): Value;
  execute(statements: readonly Statement[], scope: Scope): void;
  /** Reads what a lazy value stands for. */
  force(value: Value): Value;
  member(object: Value, key: string, at: Span): Value;
  call(callee: Value, call: Call): Value;
  callMethod(self: Value, name: string, call: Call): Value;
  primitive(callee: External): Primitive | undefined;
  /** The expressions and statements that this request, or the start-up, has taken so far. */
  readonly steps: number;
  /**
   * Asks the project, once for each key. The first time it gives undefined, and the whole run is
   * repeated when the answer is in. `atHand` spares that where the answer is known already. By
   * default it looks for a finished memo with the same key.
   */
  ask<T>(
    key: string,
    question: (project: Project) => Promise<T>,
    atHand?: (project: Project) => { value: T } | undefined,
  ): T | undefined;
  /** Something that lasts as long as this run, such as a framework's list of apps. */
  slot<T>(create: (run: Run) => T): T;
}
