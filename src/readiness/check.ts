import type { Checkout } from './checkout/checkout.js';
import type { Package } from './checkout/package.js';
import type { Outcome } from './result.js';

/** A change that `release --fix` can offer. */
export interface Repair {
  file: string;
  /** What it would write, in a line. */
  value: string;
  /** Why `--yes` must leave it alone. */
  needsPerson?: string;
  /** Asked first. The answer is passed to `apply`. */
  question?: string;
  apply(answer: string): void | Promise<void>;
}

export type Trait =
  /** It runs project code or needs the network, so `--no-run` skips it. */
  | 'runs'
  /** It concerns only what will be published. */
  | 'publishing'
  /** It needs `--comprehensive`. */
  | 'comprehensive'
  /** It judges this machine, and not the repository, so it never refuses a push. */
  | 'machine'
  /** It has something to say of a package whose package.json cannot be read. */
  | 'without-manifest';

export interface ReadinessCheck<Context = Checkout> {
  id: string;
  /** What must hold. This and `unmet` are Markdown, and make the check's row in the docs. */
  examines: string;
  /** The status when it does not hold, with the exceptions. */
  unmet: string;
  remedy: string;
  traits?: Trait[];
  /** In a best-effort group: the command to try when the check is unavailable. */
  byHand?: string;
  /** Overrides the scope of its group. */
  scope?: Scope;
  test(pkg: Package, context: Context): Outcome | Promise<Outcome>;
  /** Called only after a warn or a fail. */
  repairs?(pkg: Package, context: Context): Repair[] | Promise<Repair[]>;
}

/** Whether a check is run for each package, or once, for the root. */
export type Scope = 'package' | 'root';

export interface Group<Context = Checkout> {
  title: string;
  /** Markdown, said in the docs above the group's table. */
  about: string;
  scope: Scope;
  /** Its checks run at the same time, and one that crashes or is slow becomes unavailable. */
  bestEffort?: true;
  checks: ReadinessCheck<Context>[];
}
