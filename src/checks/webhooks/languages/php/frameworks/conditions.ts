// Middleware that start-up code adds only under a setting.
import { originsOf } from '../../../engine/origins.js';
import type { Run } from '../../../engine/run.js';
import { decisionsOf } from '../../../engine/state.js';
import type { Value } from '../../../engine/values.js';

const deciding = (): Set<string> => new Set();

/** Notes the settings that choose this middleware, or decide that it is added at all. */
export function noteConditions(run: Run, middleware: readonly Value[]): void {
  const decisions = run.state ? decisionsOf(run.state) : [];
  const choices = middleware.filter(({ kind }) => kind === 'either');
  for (const origin of [
    ...decisions.flatMap(({ origins }) => origins),
    ...originsOf(run, ...choices),
  ])
    if (origin.kind === 'setting') run.slot(deciding).add(origin.name);
}

/** Has the request tried again with each of those settings left unset. */
export function testConditions(run: Run): void {
  for (const name of run.slot(deciding)) run.trace.testedSettings.add(name);
}
