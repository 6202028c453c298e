// The maps with `*` patterns: a tsconfig's `paths`, and a package's `exports` and `imports`.
import { asObject, isObject } from './json.js';

export interface PatternMatch<T> {
  key: string;
  value: T;
  /** Puts what the key's `*` matched in place of the `*` in a target. */
  fill: (target: string) => string;
}

/** Conditions that hold whether a module is imported or required. */
const ALWAYS = ['node', 'module-sync', 'default'];

function starIn(key: string, text: string): string | undefined {
  const star = key.indexOf('*');
  const suffix = key.slice(star + 1);
  if (star === -1 || text.length < key.length - 1) return undefined;
  if (!text.startsWith(key.slice(0, star)) || !text.endsWith(suffix)) return undefined;
  return text.slice(star, text.length - suffix.length);
}

/** An exact key wins, and then the pattern with the most text before its `*`. */
export function matchPattern<T>(map: Record<string, T>, text: string): PatternMatch<T> | undefined {
  if (Object.hasOwn(map, text)) return { key: text, value: map[text] as T, fill: (path) => path };
  const [key] = Object.keys(map)
    .filter((candidate) => starIn(candidate, text) !== undefined)
    .sort((left, right) => right.indexOf('*') - left.indexOf('*') || right.length - left.length);
  if (key === undefined) return undefined;
  const matched = starIn(key, text) ?? '';
  return { key, value: map[key] as T, fill: (target) => target.split('*').join(matched) };
}

function targetsIn(value: unknown, holds: (condition: string) => boolean): (string | null)[] {
  if (typeof value === 'string' || value === null) return [value];
  if (Array.isArray(value)) return value.flatMap((item) => targetsIn(item, holds));
  return Object.entries(asObject(value)).flatMap(([condition, inner]) =>
    holds(condition) ? targetsIn(inner, holds) : [],
  );
}

/**
 * Every target for a key: first those that Node would try, then those of other conditions, such as
 * `types` or `source`, which may be the only ones that exist before a build.
 */
export function conditionalTargets(
  map: unknown,
  key: string,
  conditions: readonly string[],
): string[] {
  const match = matchPattern(asObject(map), key);
  if (!match) return [];
  const holds = (condition: string): boolean =>
    conditions.includes(condition) || ALWAYS.includes(condition);
  const targets = [...targetsIn(match.value, holds), ...targetsIn(match.value, () => true)];
  return [...new Set(targets)].filter((target) => target !== null).map(match.fill);
}

/** `subpath` is `.` or starts with `./`. */
export function exportTargets(
  exports: unknown,
  subpath: string,
  conditions: readonly string[],
): string[] {
  const hasSubpaths = isObject(exports) && Object.keys(exports).some((key) => key.startsWith('.'));
  return conditionalTargets(hasSubpaths ? exports : { '.': exports }, subpath, conditions);
}
