import { unique } from '../../../model/collections.js';
import type { Span } from '../../../syntax/flow/form.js';
import type { Escape, Work } from './trace.js';
import { UNSET, fewOf, optionsOf, type Exit, type Origin, type Value } from './values.js';
import { compareWrites, extended, type Write } from './writes.js';

const MAX_OPTIONS = 12;

/** A condition that could go either way, and the way that this path took. */
export interface Decision {
  at: Span;
  taken: boolean;
  origins: readonly Origin[];
  previous?: Decision;
  depth: number;
}

/** What holds at one point, over all the paths that reach it. It is never changed in place. */
export interface State {
  writes: Write | undefined;
  /** The decisions that all those paths share. */
  decisions?: Decision;
  checked: 'no' | 'maybe' | 'yes';
  /** The `catch` that caught a failed check. */
  caught?: Span;
  /** Work that no refusal has followed. */
  works: readonly Work[];
  escape?: Escape;
  /** An error status has been set. */
  isRefused: boolean;
  /** Middleware has called `next`, so what it does now comes after the handler. */
  hasPassedOn: boolean;
}

export const START: State = {
  writes: undefined,
  checked: 'no',
  works: [],
  isRefused: false,
  hasPassedOn: false,
};

function isSame(left: Value, right: Value): boolean {
  if (left.kind === 'constant' && right.kind === 'constant') return left.value === right.value;
  if (left.kind === 'setting' && right.kind === 'setting') return left.name === right.name;
  if (left.kind === 'input' && right.kind === 'input')
    return left.part === right.part && left.name === right.name;
  return left === right;
}

/** The value that is any one of `values`. `because` holds the origins of what chose. */
export function join(values: readonly Value[], because: readonly Origin[] = []): Value {
  const options: Value[] = [];
  const causes = [...because];
  for (const value of values) {
    if (value.kind === 'either') causes.push(...value.origins);
    for (const option of optionsOf(value)) {
      const isNew = option !== UNSET && !options.some((known) => isSame(known, option));
      if (isNew) options.push(option);
    }
  }
  if (options.length <= 1) return options[0] ?? UNSET;
  const origins = fewOf(causes);
  if (options.length <= MAX_OPTIONS) return { kind: 'either', options, origins };
  return {
    kind: 'either',
    options: [...options.slice(0, MAX_OPTIONS - 1), { kind: 'unknown', origins }],
    origins,
  };
}

/** The last decision that both share, and the origins of the one at which they parted. */
function parting(
  left?: Decision,
  right?: Decision,
): { shared?: Decision; origins: readonly Origin[] } {
  let origins: readonly Origin[] = [];
  while (left !== right) {
    const isLeftDeeper = (left?.depth ?? 0) >= (right?.depth ?? 0);
    origins = (isLeftDeeper ? left : right)?.origins ?? [];
    if (isLeftDeeper) left = left?.previous;
    else right = right?.previous;
  }
  return { shared: left, origins };
}

function mergeWrites(left: State, right: State, because: readonly Origin[]): Write | undefined {
  if (left.writes === right.writes) return left.writes;
  const { shared, changes } = compareWrites(left.writes, right.writes);
  let writes = shared;
  for (const [cell, change] of changes) {
    const [one, other] = [change.left ?? cell.value, change.right ?? cell.value];
    const value = one === other ? one : join([one, other], because);
    writes = extended(writes, cell, value, change.before);
  }
  return writes;
}

/** Where two paths meet. An undefined state is a path that does not get here. */
function merge(left: State | undefined, right: State | undefined): State | undefined {
  if (!left || !right || left === right) return left ?? right;
  const { shared, origins } = parting(left.decisions, right.decisions);
  return {
    writes: mergeWrites(left, right, origins),
    decisions: shared,
    checked: left.checked === right.checked ? left.checked : 'maybe',
    caught: left.caught ?? right.caught,
    works: left.works === right.works ? left.works : unique([...left.works, ...right.works]),
    escape: left.escape ?? right.escape,
    isRefused: left.isRefused && right.isRefused,
    hasPassedOn: left.hasPassedOn && right.hasPassedOn,
  };
}

export function mergeExits(exits: readonly (Exit | undefined)[]): Exit | undefined {
  return exits.reduce((all, exit) => {
    if (!all || !exit) return all ?? exit;
    const { origins } = parting(all.state.decisions, exit.state.decisions);
    return {
      state: merge(all.state, exit.state) ?? all.state,
      value: join([all.value, exit.value], origins),
    };
  }, undefined);
}

export function decisionsOf(state: State): Decision[] {
  const decisions: Decision[] = [];
  for (let one = state.decisions; one; one = one.previous) decisions.unshift(one);
  return decisions;
}
