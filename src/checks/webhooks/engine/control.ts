// Branches, throws and promises: how paths part and meet.
import type { Span } from '../../../syntax/flow/form.js';
import { HANDSHAKES } from '../catalog/index.js';
import { isEventOrigin, originsOf, read } from './origins.js';
import type { Context, Exits, Run } from './run.js';
import { settingTruth } from './settings.js';
import { START, mergeExits } from './state.js';
import {
  ERROR,
  TRUE,
  UNDEFINED,
  UNKNOWN,
  isNothing,
  optionsOf,
  type List,
  type Cell,
  type Exit,
  type Input,
  type Pending,
  type Value,
} from './values.js';
import { compareWrites, extended } from './writes.js';

export function noExits(): Exits {
  return { returned: [], thrown: [], broken: [], continued: [] };
}

export function freshContext(phase: Context['phase']): Context {
  return {
    phase,
    stack: [],
    exits: noExits(),
    isInTry: false,
    isInCatch: false,
    dependsOnEvent: false,
  };
}

export function within<T>(run: Run, changes: Partial<Context>, action: () => T): T {
  const outer = run.context;
  run.context = Object.assign({ ...outer }, changes);
  const result = action();
  run.context = outer;
  return result;
}

export function write(run: Run, cell: Cell, value: Value): void {
  const { state, memory } = run;
  if (!state) return;
  const writes = extended(state.writes, cell, value, memory.read(state.writes, cell));
  run.state = { ...state, writes };
}

/** Runs start-up code, whose assignments hold for every request. */
export function atStartUp(run: Run, action: () => Value): Value {
  const outer = run.state;
  run.state = START;
  const exit = exitOf(run, within(run, freshContext('setup'), action));
  for (const [cell, { left }] of compareWrites(exit?.state.writes).changes)
    cell.value = left ?? cell.value;
  if (!exit) run.hasCrashed = true;
  run.state = outer;
  return exit?.value ?? UNKNOWN;
}

export function exitOf(run: Run, value: Value): Exit | undefined {
  return run.state && { state: run.state, value };
}

/** Goes on from wherever the exits meet. */
export function resume(run: Run, exits: readonly (Exit | undefined)[]): Value {
  const exit = mergeExits(exits);
  run.state = exit?.state;
  return exit?.value ?? UNKNOWN;
}

export function leave(run: Run, way: keyof Exits, value: Value = UNDEFINED): Value {
  if (run.state) run.context.exits[way].push({ state: run.state, value });
  return halt(run);
}

/** Throws, as reading a field or calling a method of nothing does. */
export function stumble(run: Run, at: Span): Value {
  // Once the event is being acted on, no check can be hidden behind the mistake.
  if (run.state && !run.context.dependsOnEvent) run.trace.stumbles.push(at);
  return leave(run, 'thrown', ERROR);
}

/** Ends the path, as `exit` does. */
export function halt(run: Run): Value {
  run.state = undefined;
  return UNKNOWN;
}

/** The code here might throw, and might as well go on. */
export function mayThrow(run: Run, error: Value = ERROR): void {
  if (run.state && run.context.isInTry)
    run.context.exits.thrown.push({ state: run.state, value: error });
}

/** Runs each alternative from the same state, and goes on from where they meet. */
export function eachOf<T>(run: Run, alternatives: readonly T[], action: (one: T) => Value): Value {
  const before = run.state;
  const exits = alternatives.map((one) => {
    run.state = before;
    return exitOf(run, action(one));
  });
  return resume(run, exits);
}

function inputTruth(value: Input): boolean | undefined {
  if (value.part === 'header') return SIGNING_HEADER.test(value.name ?? '') || undefined;
  if (value.part === 'absent' || value.part === 'query') return undefined;
  return value.name === undefined || (HANDSHAKES.has(value.name) ? false : undefined);
}

/** Outside JavaScript, an empty list is false. */
function listTruth(run: Run, { items, more, isShared }: List): boolean | undefined {
  if (items.length > 0) return true;
  const held = optionsOf(read(run, more));
  if (held.every(isNothing)) return isShared ? undefined : false;
  return held.some(isNothing) ? undefined : true;
}

/** Headers that a request has, unless the scenario leaves them out. */
export const SIGNING_HEADER =
  /sig|hmac|timestamp|token|secret|^authorization$|^(?:svix|webhook|paypal)-/;

/** Undefined where it could be either. */
export function truthOf(run: Run, lazyValue: Value): boolean | undefined {
  const value = run.force(lazyValue);
  switch (value.kind) {
    case 'constant':
      return Boolean(value.value);
    case 'input':
      return inputTruth(value);
    case 'setting':
      return settingTruth(run, value);
    case 'unknown':
    case 'external':
      return value.isTruthy;
    case 'object':
      return truthOf(run, (value.class && run.language.truthOf?.(run, value)) ?? TRUE);
    case 'list':
      return run.language.name === 'javascript' || listTruth(run, value);
    case 'either': {
      const truths = new Set(value.options.map((option) => truthOf(run, option)));
      return truths.size === 1 ? [...truths][0] : undefined;
    }
    default:
      return true;
  }
}

/** Takes the way that the condition decides, or both. */
export function branch(
  run: Run,
  at: Span,
  condition: Value,
  ways: (taken: boolean) => Value,
): Value {
  const truth = truthOf(run, condition) ?? run.scenario.pins?.get(at);
  const before = run.state;
  if (!before) return UNKNOWN;
  if (truth !== undefined && run.context.phase !== 'setup') run.trace.branches.set(at, truth);
  if (truth !== undefined && !run.scenario.pins?.has(at)) return ways(truth);
  const origins = originsOf(run, condition);
  const dependsOnEvent = run.context.dependsOnEvent || origins.some(isEventOrigin);
  const previous = before.decisions;
  return eachOf(run, truth === undefined ? [true, false] : [truth], (taken) => {
    const decision = { at, taken, origins, previous, depth: (previous?.depth ?? 0) + 1 };
    if (taken && before.checked === 'yes') run.trace.forks.push(decision);
    run.state = { ...before, decisions: decision };
    return within(run, { dependsOnEvent }, () => ways(taken));
  });
}

/** Runs `action` and keeps what it throws from the code around it. */
export function attempt(run: Run, action: () => Value): Omit<Pending, 'kind'> {
  const thrown: Exit[] = [];
  const value = within(run, { exits: { ...run.context.exits, thrown } }, action);
  return { fulfilled: exitOf(run, value), rejected: mergeExits(thrown) };
}

/** The caller goes on however a promise ends, until it awaits it. */
export function promiseFrom(run: Run, { fulfilled, rejected }: Omit<Pending, 'kind'>): Pending {
  resume(run, [fulfilled, rejected]);
  return { kind: 'promise', fulfilled, rejected, since: run.state };
}

export function promiseOf(run: Run, action: () => Value): Pending {
  return promiseFrom(
    run,
    attempt(run, () => awaited(run, action())),
  );
}

export function awaited(run: Run, value: Value): Value {
  if (value.kind === 'either' && value.options.some((option) => option.kind === 'promise')) {
    return eachOf(run, value.options, (option) => awaited(run, option));
  }
  const now = run.state;
  if (value.kind !== 'promise' || !now) return value;
  const { fulfilled, rejected, since } = value;
  // Awaited at once, each ending keeps its own state. Later, only the merged state is known.
  if (rejected)
    run.context.exits.thrown.push(now === since ? rejected : { ...rejected, state: now });
  if (!fulfilled) return halt(run);
  if (now === since) run.state = fulfilled.state;
  return fulfilled.value;
}
