import { joinPaths } from '../../model/paths.js';
import { asObject, type JsonObject } from '../../syntax/packages/json.js';
import type { FieldPath } from '../checkout/values.js';
import { wildcardMatcher } from '../wildcards.js';

/** A path that package.json promises. */
export interface Target {
  field: FieldPath;
  /** Relative to the package. It may hold a `*`. */
  path: string;
}

export const ENTRY_FIELDS = ['exports', 'main', 'module', 'bin', 'types', 'typings'];

const MAIN_SUFFIXES = ['', '.js', '.json', '.node', '/index.js', '/index.json'];
const TYPES_SUFFIXES = ['', '.d.ts', '.ts', '/index.d.ts'];

function targetsIn(value: unknown, field: FieldPath): Target[] {
  if (typeof value === 'string') {
    // An export that ends in a slash is the old way to write a pattern.
    const path = field[0] === 'exports' && value.endsWith('/') ? `${value}*` : value;
    return value === '' ? [] : [{ field, path: joinPaths(path) }];
  }
  if (Array.isArray(value))
    return value.flatMap((item, index) => targetsIn(item, [...field, index]));
  return Object.entries(asObject(value)).flatMap(([key, inner]) =>
    targetsIn(inner, [...field, key]),
  );
}

export function targetsOf(manifest: JsonObject): Target[] {
  return ENTRY_FIELDS.flatMap((field) => targetsIn(manifest[field], [field]));
}

/** The paths that would each satisfy a target that has no `*`. */
export function candidatesFor({ field: [field], path }: Target): string[] {
  if (field === 'exports' || field === 'bin') return [path];
  const suffixes = field === 'types' || field === 'typings' ? TYPES_SUFFIXES : MAIN_SUFFIXES;
  return suffixes.map((suffix) => joinPaths(`./${path}${suffix}`));
}

/** Those of `files` that a target names. In `exports`, a `*` also matches slashes. */
export function filesNamedBy(target: Target, files: ReadonlySet<string>): string[] {
  if (!target.path.includes('*'))
    return candidatesFor(target)
      .filter((path) => files.has(path))
      .slice(0, 1);
  const pattern = target.path.replace(/\*+/g, '**');
  return [...files].filter(wildcardMatcher(pattern));
}

/** `dist` for `dist/a/b.js`. Undefined for a file beside package.json. */
export function topFolderOf(path: string): string | undefined {
  return /^([^/*]+)\//.exec(path)?.[1];
}
