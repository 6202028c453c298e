// Which function of a request's way does the work, and so is the handler.
import { SCRIPT } from '../../../../../syntax/flow/php/names.js';
import type { Run } from '../../../engine/run.js';
import type { Frame } from '../../../engine/trace.js';
import { lazy, type Closure, type Value } from '../../../engine/values.js';
import { methodOf } from './actions.js';
import { readsRequest } from './any-request.js';

function stacksOfWork(run: Run): (readonly Frame[])[] {
  return [...run.trace.accepted].map(({ stack }) => stack);
}

/** A method of a base class may only check the request, and leave the work to the subclass. */
export function workingMethod(run: Run, lazyType: Value, name: string): Value {
  return lazy([name], () => {
    const type = run.force(lazyType);
    const method = run.force(methodOf(run, type, name));
    if (type.kind !== 'class' || method.kind !== 'function') return method;
    const { path } = type.definition.at;
    if (method.definition.at.path === path) return method;
    const own = stacksOfWork(run)
      .flat()
      .find(({ definition }) => definition.at.path === path && definition.name !== 'constructor');
    return own ? { ...method, definition: own.definition } : method;
  });
}

/** A script that never looks at the request may only start the file or the class that does. */
export function workingScript(run: Run, script: Closure): Value {
  return lazy([], () => {
    const workers = stacksOfWork(run).map((stack) => {
      const start = stack.findLastIndex(({ definition }) => definition.name === SCRIPT);
      const frames = stack.slice(start);
      return (frames.find(({ definition }) => readsRequest(definition)) ?? frames[0])?.definition;
    });
    const isOwn = workers.some((one) => one?.at.path === run.entry);
    return isOwn ? script : { ...script, definition: workers.at(-1) ?? script.definition };
  });
}
