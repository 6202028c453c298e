import type { Encoding } from '../engine/values.js';

/**
 * A function of a provider's SDK that verifies a delivery. An argument is referred to by position
 * (`0`), keyword (`payload`) or field (`0.payload`), with `new.` for one of an earlier call such as
 * the constructor, and with `|` between alternatives.
 */
export interface SdkCall {
  /** The package: its import name in Python, and its first namespace in PHP. It may end in `*`. */
  from: string;
  /** The end of the dotted path from the package to the function. */
  call: string;
  /**
   * On a bad signature. `refuses`: the call makes middleware or a handler that does. `answers`: it
   * handles the request itself, and gives an error response.
   */
  fails: 'throws' | 'returns-false' | 'refuses' | 'answers';
  isAsync?: boolean;
  /** The major version before which it gave no promise. */
  asyncSince?: number;
  /** The result is an object. This is its field, and the values for good and bad if not booleans. */
  field?: [name: string, good?: string, bad?: string];
  body?: string;
  /** As middleware it reads the stream itself, so no body parser may run before it. */
  readsStream?: boolean;
  key?: string;
  /** Always, or from this version. */
  refusesEmptyKey?: true | [major: number, minor: number, patch: number];
  /** Without a key it accepts everything. */
  needsKey?: boolean;
  /** An option that turns the check off when it is false. */
  enabledBy?: string;
  tolerance?: { argument: string; isOffByDefault?: boolean; zeroIsOffSince?: number };
  /** It does the work itself, through its listeners, and passes no request on. */
  isEndpoint?: boolean;
  /** It is a server of its own, on this path. */
  serves?: string;
  /** An option with which it is no such server. */
  servesUnless?: string;
  /** No other library has this name, so it counts even on a client whose origin is not known. */
  isUnmistakable?: boolean;
  /** It comes from `webhooks.verifiers`, and may be a file of the project. */
  isConfigured?: boolean;
  /** Filled in from the entry that lists it. */
  provider?: string;
}

export interface Scheme {
  /** The header that carries the signature, where the provider has several schemes. */
  header?: string;
  algorithm: string;
  encoding: Encoding;
  /** The signed text. `{body}` is the raw body, and any other `{name}` a part of the request. */
  signed: string;
  /** A plain hash with the secret in the text, and not an HMAC. */
  isPlainHash?: boolean;
}

/** All that the analysis knows about a provider. In a tell, `*` stands for any text. */
export interface Provider {
  id: string;
  name: string;
  docs: string;
  proof: 'hmac' | 'public-key' | 'token';
  /** In lower case. */
  signatureHeaders?: string[];
  schemes?: Scheme[];
  /** The check needs no raw body. */
  parsedBody?: 'correct';
  /** It signs a time. `required`: it states a tolerance, which its SDK enforces. */
  ageTest?: 'required' | 'advised';
  /** It uses the scheme and the SDK of that provider, besides its own. */
  family?: string;
  /** Its other headers. */
  headers?: string[];
  /** Event names that no other sender uses. */
  events?: string[];
  /** Event names and payload fields that others use too. */
  hints?: string[];
  /** Payload fields that no other sender or form has. One of them identifies it. */
  uniqueFields?: string[];
  /** Payload fields, as the end of a dotted path. Two of them identify it. */
  fields?: string[];
  /** Names from its SDK that only a receiver uses. A common one is written `package:function`. */
  names?: string[];
  /** Pieces of the answers that only it expects. */
  replies?: string[];
  /** Calls of its SDK that sound like a check of a delivery, and are none. */
  notChecks?: string[];
  /** Functions of its SDK that sign a request, for tests. */
  signers?: string[];
  /** Calls of its SDK by which a program sends through it. */
  senders?: string[];
  /** Words for it in a path or in the name of a setting, besides its id. */
  aliases?: string[];
  /** Other senders that copy its fields and replies, and sign in their own way. */
  imitators?: string[];
  /** Ends of paths that are its by convention. */
  paths?: string[];
  /** Programs also post messages to its webhooks, so a path that names it proves little. */
  takesMessages?: boolean;
  /** The event name or the field that marks its handshake, which is no work. */
  handshake?: string;
  /** The query parameter of a handshake by GET. */
  challenge?: string;
  javascript?: SdkCall[];
  python?: SdkCall[];
  php?: SdkCall[];
}

export function hmac(encoding: Encoding, signed = '{body}', algorithm = 'sha256'): Scheme {
  return { algorithm, encoding, signed };
}
