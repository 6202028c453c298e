// Methods of data: PSR-7 streams, parameter bags, Laravel's collections and strings, and dates.
import type { Span } from '../../../../syntax/flow/form.js';
import { write } from '../../engine/control.js';
import { argument, serialise } from '../../engine/data.js';
import { COMMON_METHODS } from '../../engine/methods.js';
import { negate, operate } from '../../engine/operators.js';
import { derivedFrom, read } from '../../engine/origins.js';
import type { Method, Run } from '../../engine/run.js';
import { named } from '../../engine/tables.js';
import { CLOCK, UNDEFINED, UNKNOWN, constant, unknown, type Cell } from '../../engine/values.js';
import { dotted, orDefault } from './dotted.js';

/** Holds the place at which the body's stream was read to its end. */
const streamPosition = (): Cell => ({ value: UNDEFINED });

export function noteBodyRead(run: Run, at: Span): void {
  write(run, run.slot(streamPosition), constant(true, at));
}

/** `getContents` reads on from where the last reader stopped. */
const getContents: Method = (self, { at }, run) => {
  if (self.kind !== 'input' || self.part !== 'raw') return undefined;
  const earlier = read(run, run.slot(streamPosition));
  noteBodyRead(run, at);
  const isSpent = earlier.kind === 'constant' && earlier.at;
  return isSpent ? { ...self, part: 'absent', cause: { at: isSpent, by: 'read' } } : self;
};

const rewind: Method = (_, __, run) => {
  write(run, run.slot(streamPosition), UNDEFINED);
  return UNDEFINED;
};

const get: Method = (self, call, run) =>
  orDefault(dotted(run, self, argument(call, 0), call.at), argument(call, 1));

const has: Method = (self, call, run) =>
  negate(run, negate(run, dotted(run, self, argument(call, 0), call.at)));

/** `contains` takes a value or a test. */
const contains: Method = (self, call, run) =>
  COMMON_METHODS[call.args[0]?.kind === 'function' ? 'some' : 'includes']?.(self, call, run);

/** With no other date, these compare with the clock. */
const sinceNow: Method = (self, call, run) =>
  derivedFrom(run, self, call.args[0] ?? unknown([CLOCK]));

function comparing(operator: '<' | '>'): Method {
  return (self, { at, args: [other = unknown([CLOCK])] }, run) =>
    operate(run, { operator, at }, self, other);
}

export const METHODS: Record<string, Method> = {
  getContents,
  ...named('rewind seek', rewind),
  ...named('all get getString getInt', get),
  has,
  contains,
  ...named<Method>('toArray toString __toString value values', (self) => self),
  filter: (self, call) => (call.args.length === 0 ? self : undefined),
  first: (self, call, run) =>
    call.args.length > 0 ? COMMON_METHODS.find?.(self, call, run) : undefined,
  doesntContain: (self, call, run) => negate(run, contains(self, call, run) ?? UNKNOWN),
  isEmpty: (self, _, run) => negate(run, self),
  isNotEmpty: (self, _, run) => negate(run, negate(run, self)),
  ...named<Method>('exactly is', (self, call, run) => COMMON_METHODS.equals?.(self, call, run)),
  toJson: (self, call) => serialise(self, call.at),
  each: (self, call, run) => COMMON_METHODS.forEach?.(self, call, run),
  ...named('diffInSeconds diffInMinutes', sinceNow),
  ...named('lt lte lessThan isBefore isPast', comparing('<')),
  ...named('gt gte greaterThan isAfter isFuture between isBetween', comparing('>')),
};
