import type { Span } from '../../../../syntax/flow/form.js';
import { className } from '../../../../syntax/flow/php/names.js';
import { mapOptions } from '../../engine/data.js';
import { memberBy } from '../../engine/members.js';
import type { Run } from '../../engine/run.js';
import { stringOf, type Closure, type Value } from '../../engine/values.js';
import { classNamed, functionNamed } from './symbols.js';
import { scopeWithThis } from '../../engine/classes.js';

/** The function that a callable stands for: `'name'`, `'Class::method'` or `[$object, 'method']`. */
export function callableOf(run: Run, value: Value, at: Span): Value {
  return mapOptions(run.force(value), (one) => {
    const [owner, method] = one.kind === 'list' ? one.items : [];
    if (owner && method) return run.force(memberBy(run, owner, method, at));
    const [first, second] = stringOf(one)?.split('::') ?? [];
    if (first === undefined) return one;
    if (second === undefined) return functionNamed(run, first.toLowerCase(), at);
    return run.member(classNamed(run, className(first), at.path), second, at);
  });
}

/** The closure with another `$this`. */
export function boundTo(closure: Closure, self: Value): Closure {
  return {
    ...closure,
    scope: scopeWithThis(closure.scope, self),
  };
}
