import satisfies from 'semver/functions/satisfies.js';
import validRange from 'semver/ranges/valid.js';
import { foldersAbove, joinPaths } from '../../model/paths.js';
import type { JsonObject } from '../../syntax/packages/json.js';
import { readDocument } from '../checkout/checkout.js';
import { textOf, valueAt } from '../checkout/values.js';
import { NOT_LOCKED, overridesFor, type LockfileReader } from './lockfile.js';

/** The range or version in `npm:other-name@^1`. */
const withoutAlias = (text: string): string => text.replace(/^npm:@?[^@]+@/, '');

/** Looks upward through node_modules folders, as Node does. Version 1 has only `dependencies`. */
function entryFor(lock: JsonObject, folder: string, name: string): unknown {
  if (lock.packages === undefined) return valueAt(lock, 'dependencies', name);
  return [folder, ...foldersAbove(folder)]
    .map((owner) => valueAt(lock, 'packages', joinPaths(owner, 'node_modules', name)))
    .find((entry) => entry !== undefined);
}

function admits(range: string, version: string): boolean {
  const wanted = withoutAlias(range);
  // A tag, a path or a git address names no version to compare with.
  if (validRange(wanted, { loose: true }) === null) return true;
  return satisfies(version, wanted, { loose: true, includePrerelease: true });
}

export const readNpmLockfile: LockfileReader = async (path, checkout) => {
  const { fields, fault } = await readDocument(checkout, path);
  if (fault) return { fault };
  return {
    mismatch(folder, { name, range }) {
      const entry = entryFor(fields, folder, name);
      if (entry === undefined) return NOT_LOCKED;
      // A link to a workspace member has no version of its own.
      const version = textOf(valueAt(entry, 'version'));
      if (version === undefined) return undefined;
      const overrides = overridesFor(name, [checkout.root.field('overrides')]);
      const ranges = [range, ...overrides.filter((value) => folder || !value.startsWith('$'))];
      if (ranges.some((wanted) => admits(wanted, withoutAlias(version)))) return undefined;
      return `${range} in package.json, ${version} in the lockfile`;
    },
  };
};
