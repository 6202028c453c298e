// Promises, timers and the packages that only call a function for the program.
import {
  attempt,
  awaited,
  eachOf,
  exitOf,
  leave,
  promiseFrom,
  promiseOf,
  resume,
  write,
} from '../../engine/control.js';
import { argument } from '../../engine/data.js';
import { itemsOf, read } from '../../engine/origins.js';
import type { Primitive, Run } from '../../engine/run.js';
import { mergeExits } from '../../engine/state.js';
import {
  FALSE,
  TRUE,
  UNDEFINED,
  UNKNOWN,
  constant,
  list,
  native,
  object,
  type Cell,
  type Exit,
  type Value,
} from '../../engine/values.js';
import { named } from './built-ins.js';

/** The executor runs on after it has settled the promise, so the work that it does then stands. */
function acceptLateWork(
  run: Run,
  end: Exit | undefined,
  settled: readonly (Exit | undefined)[],
): void {
  const early = new Set(settled.flatMap((exit) => exit?.state.works ?? []));
  for (const work of end?.state.works ?? []) if (!early.has(work)) run.trace.accepted.add(work);
}

const newPromise: Primitive = (call, run) => {
  const fulfilled: (Exit | undefined)[] = [];
  const rejected: (Exit | undefined)[] = [];
  const isSettled: Cell = { value: FALSE };
  const settle = (exits: (Exit | undefined)[]): Value =>
    native(({ args: [value = UNDEFINED] }) => {
      if (read(run, isSettled) !== TRUE) exits.push(exitOf(run, value));
      write(run, isSettled, TRUE);
      return UNDEFINED;
    });
  const executor = attempt(run, () =>
    run.call(argument(call, 0), { at: call.at, args: [settle(fulfilled), settle(rejected)] }),
  );
  const settled = [...fulfilled, ...rejected];
  if (settled.length > 0) acceptLateWork(run, executor.fulfilled, settled);
  // Where it is settled by code that is not followed, nothing is known of the value.
  if (settled.length === 0 && executor.fulfilled)
    fulfilled.push({ ...executor.fulfilled, value: UNKNOWN });
  run.state = executor.rejected?.state;
  if (read(run, isSettled) !== TRUE) rejected.push(executor.rejected);
  return promiseFrom(run, { fulfilled: mergeExits(fulfilled), rejected: mergeExits(rejected) });
};

/** A function of a list of promises, which gives a promise itself. */
function combinator(combine: (run: Run, items: readonly Value[]) => Value): Primitive {
  return ({ args: [items = UNKNOWN] }, run) =>
    items.kind === 'list' ? promiseOf(run, () => combine(run, itemsOf(run, items))) : items;
}

function outcomeOf(run: Run, promise: Value): Value {
  const { fulfilled, rejected } = attempt(run, () => awaited(run, promise));
  const report = (exit: Exit | undefined, status: string, field: string): Exit | undefined =>
    exit && { ...exit, value: object({ status: constant(status), [field]: exit.value }) };
  return resume(run, [
    report(fulfilled, 'fulfilled', 'value'),
    report(rejected, 'rejected', 'reason'),
  ]);
}

const callNow: Primitive = (call, run) =>
  promiseOf(run, () => run.call(argument(call, 0), { at: call.at, args: [] }));

const callLater: Primitive = (call, run, callee) => {
  if (run.context.phase !== 'setup') callNow(call, run, callee);
  return UNKNOWN;
};

export const PROMISES: Record<string, Primitive> = {
  ':Promise': newPromise,
  ':Promise.resolve': (call, run) => promiseOf(run, () => argument(call, 0)),
  ':Promise.reject': (call, run) => promiseOf(run, () => leave(run, 'thrown', argument(call, 0))),
  ':Promise.all': combinator((run, items) => list(items.map((item) => awaited(run, item)))),
  ':Promise.allSettled': combinator((run, items) =>
    list(items.map((item) => outcomeOf(run, item))),
  ),
  ...named(
    ':Promise.any :Promise.race',
    combinator((run, items) => eachOf(run, items, (item) => awaited(run, item))),
  ),
  ...named('p-retry: async-retry:', callNow),
  ...named(
    ':setTimeout :setImmediate :queueMicrotask :process.nextTick next/server:after',
    callLater,
  ),
};
