// The time, as Date and the common date packages give and compare it.
import { argument } from '../../engine/data.js';
import { operate } from '../../engine/operators.js';
import { derivedFrom } from '../../engine/origins.js';
import type { Method, Primitive, Run } from '../../engine/run.js';
import { CLOCK, unknown, type Call, type Value } from '../../engine/values.js';
import { named } from './built-ins.js';

const NOW = unknown([CLOCK]);

/** With no argument it is the present. */
const time: Primitive = (call, run) =>
  call.args.length > 0 ? derivedFrom(run, ...call.args) : NOW;

function order(
  run: Run,
  { at }: Call,
  operator: '<' | '>',
  left: Value,
  right: Value = NOW,
): Value {
  return operate(run, { operator, at }, left, right);
}

export const CLOCKS: Record<string, Primitive> = {
  ...named(':Date :Date.now dayjs:* moment:* moment-timezone:* luxon:* date-fns:*', time),
  ...named('date-fns:isBefore date-fns:isPast', (call, run) =>
    order(run, call, '<', argument(call, 0), call.args[1]),
  ),
  ...named('date-fns:isAfter date-fns:isFuture', (call, run) =>
    order(run, call, '>', argument(call, 0), call.args[1]),
  ),
};

export const CLOCK_METHODS: Record<string, Method> = {
  isBefore: (self, call, run) => order(run, call, '<', self, call.args[0]),
  isAfter: (self, call, run) => order(run, call, '>', self, call.args[0]),
  diffNow: (self, _, run) => derivedFrom(run, self, NOW),
};
