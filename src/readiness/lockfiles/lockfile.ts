import { asObject } from '../../syntax/packages/json.js';
import type { Checkout } from '../checkout/checkout.js';
import type { Dependency, Package } from '../checkout/package.js';
import type { Evidence } from '../result.js';

/** What one format of lockfile can say. `folder` is a package's, relative to the lockfile. */
export interface Lockfile {
  /** Why the lockfile does not cover this dependency, if it does not. */
  mismatch(folder: string, dependency: Dependency): string | undefined;
  /** The dependencies that it records for a package, where a leftover stops a frozen install. */
  recorded?(folder: string): string[];
}

export type LockfileReader = (
  path: string,
  checkout: Checkout,
) => Promise<Lockfile | { fault: Evidence }>;

export const NOT_LOCKED = 'not in the lockfile';

/** A key is `name`, `name@range`, `parent>name` or `parent/name`. */
function selects(selector: string, name: string): boolean {
  const target = selector.replace(/(?<=[^/>])@[^@/]*$/, '');
  const isNested =
    target.endsWith(`/${name}`) && !/(?:^|[/>])@[^/]+$/.test(target.slice(0, -name.length - 1));
  return target === name || isNested || selector.endsWith(`>${name}`);
}

/** What the tables of overrides put in place of this dependency's range. */
export function overridesFor(name: string, tables: unknown[]): string[] {
  return tables
    .flatMap((table) => Object.entries(asObject(table)))
    .filter(([selector]) => selects(selector, name))
    .map(([, value]) => (typeof value === 'string' ? value : asObject(value)['.']))
    .filter((value) => typeof value === 'string');
}

/** The tables in the root's package.json that any of the managers reads. */
export function manifestOverrides(root: Package): unknown[] {
  return [root.field('overrides'), root.field('resolutions'), root.field('pnpm', 'overrides')];
}

/** For the formats that repeat each range as it is written in package.json. */
export function specifierMismatch(
  locked: string | undefined,
  range: string,
  overrides: string[],
): string | undefined {
  if (locked === undefined) return overrides.includes('-') ? undefined : NOT_LOCKED;
  // These overrides are recorded after they have been resolved, so they cannot be compared.
  const isIndirect = overrides.some((value) => /^(?:\$|link:|file:|catalog:)/.test(value));
  if (locked === range || overrides.includes(locked) || isIndirect) return undefined;
  return `${range} in package.json, ${locked} in the lockfile`;
}
