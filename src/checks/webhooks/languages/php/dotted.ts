import type { Span } from '../../../../syntax/flow/form.js';
import { memberBy } from '../../engine/members.js';
import type { Run } from '../../engine/run.js';
import { isNothing, stringOf, type Value } from '../../engine/values.js';

/** Reads `a.b.c` from nested data, as Laravel's helpers do. */
export function dotted(run: Run, whole: Value, key: Value, at: Span): Value {
  const path = stringOf(key);
  if (path === undefined) return isNothing(key) ? whole : memberBy(run, whole, key, at);
  return path.split('.').reduce((value, step) => run.force(run.member(value, step, at)), whole);
}

export function orDefault(value: Value, fallback: Value): Value {
  return isNothing(value) ? fallback : value;
}
