import { itemsOf } from '../../../engine/origins.js';
import type { Run } from '../../../engine/run.js';
import { isNothing, stringOf, type Value } from '../../../engine/values.js';
import { NONE } from '../methods.js';

/** The items of an argument that may be a list, one value, or left out. */
export function listed(run: Run, lazyValue: Value | undefined): Value[] {
  const value = run.force(lazyValue ?? NONE);
  if (value.kind === 'list') return itemsOf(run, value).map((item) => run.force(item));
  return isNothing(value) ? [] : [value];
}

export function methodsIn(run: Run, value: Value | undefined): string[] | undefined {
  return value && listed(run, value).map((method) => stringOf(method)?.toUpperCase() ?? 'POST');
}
