import type { Location } from '../model/finding.js';
import { shortHash } from '../model/hash.js';
import { maskTokens } from '../model/mask.js';

/** In place of a name: the module as a whole. */
export const WHOLE = '*';

export interface Import {
  /** Without a bundler's `loader!` or `?query`. In Python, the dots and the dotted name. */
  specifier: string;
  /** Python's `import a.b` is `module`, and its `from a import b` is `static`. */
  form: 'static' | 'dynamic' | 'require' | 'module';
  /** As the imported module calls them. Empty where it is loaded only for its effects. */
  names: string[];
  /** Those of `names` that are marked `type` one by one. */
  typeNames?: string[];
  typeOnly: boolean;
  /** Where the statement or call starts. */
  location: Location;
  /** The offsets of the specifier. The text there differs from it if escaped or computed. */
  start: number;
  end: number;
}

/** A name that a module takes from one of its imports. */
export interface Origin {
  /** An index into `imports`. */
  from: number;
  name: string;
}

export interface Reexport extends Origin {
  as: string;
  typeOnly?: boolean;
}

export interface ModuleExports {
  /** The exported names that the file defines itself, each through `nameDigest`. */
  defined: string[];
  reexports: Reexport[];
  /** The imports whose every name is passed on, in the order in which a name is looked up. */
  stars: number[];
  /** Python's `__all__`, where it is a plain list. */
  listed?: string[];
}

export interface ModuleFacts extends ModuleExports {
  /** In the order of the text. Imports of URLs are left out, as they can hold a login. */
  imports: Import[];
  /** Why the file did not parse. The lists are then empty. */
  error?: string;
}

/** An imported name that is only ever used as `name.member`. */
export interface MemberUse extends Origin {
  members: string[];
}

/** The keys of an exported object can be credentials, so a name that looks like one is hashed. */
export function nameDigest(name: string): string {
  const isPlain =
    /^[\w$]{0,15}$/.test(name) || (/^[\w$]+$/.test(name) && maskTokens(name) === name);
  return isPlain ? name : `#${shortHash(name)}`;
}

export function unparsedModule(error: string): ModuleFacts {
  return { imports: [], defined: [], reexports: [], stars: [], error };
}
