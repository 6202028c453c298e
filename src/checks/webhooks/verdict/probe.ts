// Sends simulated requests to a route.
import type { FunctionDefinition, Span } from '../../../syntax/flow/form.js';
import { wrappedBy } from '../engine/calls.js';
import { freshContext } from '../engine/control.js';
import { Machine, OverBudget, isOverBudget, simulate, type Program } from '../engine/machine.js';
import { noteEnding } from '../engine/observe.js';
import type { Route, Run, Scenario } from '../engine/run.js';
import { START } from '../engine/state.js';
import { Trace } from '../engine/trace.js';
import type { Value } from '../engine/values.js';
import { routesOf } from './program.js';

const MAX_DISPATCHED_PATHS = 40;
const SCOUTING: Scenario = { isForged: false, isScouting: true };

/** What came of one request. */
export interface Probe {
  /** It gives meaning to the values in the trace. */
  run: Run;
  route: Route;
  scenario: Scenario;
  trace: Trace;
  /** The function that the route was given, inside any wrappers. */
  handler?: FunctionDefinition;
  /** Its file has no other route that takes a POST. */
  isOnlyRoute?: boolean;
  /** Where the budget ran out. */
  exhaustedAt?: Span;
}

function definitionOf(
  run: Run,
  lazyValue: Value,
  entered: Set<FunctionDefinition>,
): FunctionDefinition | undefined {
  const value = run.force(lazyValue);
  const inner =
    value.kind === 'external'
      ? wrappedBy(run, value)
      : value.kind === 'function'
        ? value.wraps
        : undefined;
  const wrapped = inner && definitionOf(run, inner, entered);
  if (value.kind !== 'function') return wrapped;
  return wrapped && (entered.has(wrapped) || !entered.has(value.definition))
    ? wrapped
    : value.definition;
}

function send(run: Machine, route: Route, scenario: Scenario): Probe {
  const trace = new Trace();
  Object.assign(run, { scenario, trace, state: START, context: freshContext('request'), steps: 0 });
  try {
    route.serve();
    noteEnding(run);
    run.state ??= START;
    return {
      run,
      route,
      scenario,
      trace,
      handler: definitionOf(run, route.handler, trace.entered),
    };
  } catch (error) {
    if (!isOverBudget(error)) throw error;
    return {
      run,
      route,
      scenario,
      trace,
      exhaustedAt: error instanceof OverBudget ? error.at : route.at,
    };
  }
}

type Scouted = Probe[] | { exhaustedAt?: Span };

function scoutRoute(run: Machine, route: Route): Probe[] {
  const probe = send(run, route, SCOUTING);
  const paths = route.dispatches ? [...probe.trace.paths].slice(0, MAX_DISPATCHED_PATHS) : [];
  return [probe, ...paths.map((path) => send(run, route, { ...SCOUTING, path }))];
}

/**
 * A first look at each route that is registered in the subject. While files are still being read,
 * only the routes that lack one are tried again. The result comes from one run over them all.
 */
export async function probeAll(program: Program, subject: string): Promise<Scouted> {
  const satisfied = new Set<number>();
  let isPartial = false;

  function scout(run: Machine): Probe[] {
    const routes = routesOf(run).filter(({ at }) => at.path === subject);
    if (run.misses > 0) return [];
    isPartial = satisfied.size > 0;
    return routes.flatMap((route, index) => {
      if (satisfied.has(index)) return [];
      const { misses } = run;
      const probes = scoutRoute(run, route);
      if (run.misses === misses) satisfied.add(index);
      return probes;
    });
  }

  const scouted = await simulate(program, { isForged: false }, (run): Scouted => {
    try {
      return scout(run);
    } catch (error) {
      if (!isOverBudget(error)) throw error;
      return { exhaustedAt: error instanceof OverBudget ? error.at : undefined };
    }
  });
  return isPartial ? probeAll(program, subject) : scouted;
}

/** Another request to the same route. Undefined where the scenario leaves it unregistered. */
export function probeAgain(
  program: Program,
  first: Probe,
  changes: Scenario,
): Promise<Probe | undefined> {
  const scenario = { ...changes, path: first.scenario.path };
  return simulate(program, scenario, (run) => {
    try {
      const route = routesOf(run).find(
        ({ at, path }) => at === first.route.at && path === first.route.path,
      );
      return route && send(run, route, scenario);
    } catch (error) {
      if (!isOverBudget(error)) throw error;
      return { ...first, exhaustedAt: first.route.at };
    }
  });
}
