import { getOrCreate } from '../../model/collections.js';
import type { Effect } from './outline.js';

/** What one piece of code does itself, leaving aside the functions that it calls. */
export interface Conduct {
  io: boolean;
  /** The names outside of it that it writes to or through. */
  writes: Set<string>;
  /** It writes to its instance or to an argument, which may well be local to its caller. */
  writesToCaller: boolean;
  calls: Set<string>;
}

export function noConduct(): Conduct {
  return { io: false, writes: new Set(), writesToCaller: false, calls: new Set() };
}

/** The names that have a trait, or call one that has it, at any depth. */
function spread(named: Map<string, Conduct>, hasTrait: (conduct: Conduct) => boolean): Set<string> {
  const callers = new Map<string, string[]>();
  const reached = new Set<string>();
  for (const [name, conduct] of named) {
    if (hasTrait(conduct)) reached.add(name);
    for (const callee of conduct.calls) getOrCreate(callers, callee, () => []).push(name);
  }
  // Iterating a Set also visits what is added on the way.
  for (const name of reached) callers.get(name)?.forEach((caller) => reached.add(caller));
  return reached;
}

/** Gives the effects of code that may call the `named` code of the same file. */
export function effectsAmong(named: Map<string, Conduct>): (conduct: Conduct) => Effect[] {
  const doIo = spread(named, ({ io }) => io);
  const doWrite = spread(named, ({ writes }) => writes.size > 0);
  return ({ io, writes, writesToCaller, calls }) => {
    const callsInto = (names: Set<string>): boolean => [...calls].some((name) => names.has(name));
    const effects: Effect[] = [];
    if (io || callsInto(doIo)) effects.push('io');
    if (writes.size > 0 || writesToCaller || callsInto(doWrite)) effects.push('state');
    return effects.length > 0 ? effects : ['pure'];
  };
}
