import type { FunctionDefinition, Span } from '../../../syntax/flow/form.js';
import type { SdkCall } from '../catalog/provider.js';
import type { Decision, State } from './state.js';
import type { Digest, Encoding, External, Value } from './values.js';

/** A function that is being run. */
export interface Frame {
  definition: FunctionDefinition;
  calledAt: Span;
  /** Names this chain of calls, in the same way in every run. */
  key: string;
  takesRequest: boolean;
}

/** A place, and the calls that led to it. */
export interface Site {
  at: Span;
  stack: readonly Frame[];
}

/** A use of the event. */
export interface Work extends Site {
  key: string;
  state: State;
  isInCatch: boolean;
  /** How many of the trace's `branches` came before it. */
  branchCount: number;
  /** The word by which it seems to record a failure, or to raise an alarm. */
  record?: string;
}

/** The place where the analysis could not see on. */
export interface Escape extends Site {
  /** Completes "the analysis stopped where…". */
  reason: string;
}

/** A test that a forged request fails. */
export interface Verification extends Site {
  method: 'sdk' | 'digest' | 'public-key' | 'token';
  state: State;
  /** In middleware that every route has. */
  isShared: boolean;
  /** It is the application's own login, which counts only where it stops a forged request. */
  isLogin?: boolean;
  provider?: string;
  sdk?: SdkCall;
  /** The SDK's function, and the calls that led to it. */
  callee?: External;
  /** The bytes that are checked. */
  signed?: Value;
  key?: Value;
  /** The key or certificate of a check that needs no secret. */
  publicKey?: Value;
  digest?: Digest;
  /** The signature or token that the sender gave. */
  offered?: Value;
  /** How the code expects the signature to be written. */
  encoding?: Encoding;
  isTimingUnsafe?: boolean;
  /** The SDK's test of the request's age is not in force. */
  skipsAge?: boolean;
  /** Its key is the empty text, which it does not refuse. */
  hasEmptyKey?: boolean;
  /** An option has turned it off. */
  isOff?: boolean;
  /** The signature that it is given was made by the handler itself. */
  isSelfSigned?: boolean;
  isAsync?: boolean;
  /** Whether it gives a promise depends on a version that is not known. */
  isVersionUnknown?: boolean;
}

/** A secret or an expected signature that is written out. */
export interface Leak extends Site {
  to: 'log' | 'response';
  value: Value;
}

/** What the code looks at, which shows whose calls it takes. */
export class Signs {
  readonly headers = new Set<string>();
  /** Dotted paths into the parsed body. */
  readonly fields = new Set<string>();
  /** Texts that something from the sender is compared with. */
  readonly words = new Set<string>();
  /** Names of settings, and of what is used from packages. */
  readonly names = new Set<string>();
  /** Unread functions that are named as checks, and are given the headers and the body. */
  readonly unreadChecks = new Set<string>();
  /** Fixed texts in the answer, without the space between tags. */
  readonly replies = new Set<string>();
  /** The functions of packages that are called, as `package:function`. */
  readonly calls = new Set<string>();
}

/** What one simulated request did. */
export class Trace {
  readonly verifications: Verification[] = [];
  readonly works: Work[] = [];
  /** The work of paths that ended without a refusal. */
  readonly accepted = new Set<Work>();
  /** Statements that ran outside a `catch` and refused nothing, in the order they began. */
  readonly steps: Work[] = [];
  /** What may stand for the work of a handler that has none yet. */
  readonly placeholders: Work[] = [];
  /** The conditions after a check that could go either way. */
  readonly forks: Decision[] = [];
  readonly escapes: Escape[] = [];
  readonly leaks: Leak[] = [];
  /** Comparisons of a time from the sender with the clock. */
  readonly ageTests = new Set<Span>();
  /** Where the signature's length is compared with the digest's. */
  lengthTest?: Span;
  /** Paths that the code compared the request's path with. */
  readonly paths = new Set<string>();
  readonly testedSettings = new Set<string>();
  readonly entered = new Set<FunctionDefinition>();
  readonly calls = new Set<Span>();
  /** The conditions that could go only one way, and that way. */
  readonly branches = new Map<Span, boolean>();
  /** Uses of a value that the simulation took for nothing. They may be its own mistakes. */
  readonly stumbles: Span[] = [];
  readonly signs = new Signs();
  /** The signs in middleware that every route has. */
  readonly sharedSigns = new Signs();
}
