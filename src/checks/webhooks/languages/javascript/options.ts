import { argument } from '../../engine/data.js';
import type { Run } from '../../engine/run.js';
import { UNDEFINED, type Call, type Value } from '../../engine/values.js';

/** A field of the object that a call is given at that position. */
export function option(run: Run, call: Call, position: number, name: string): Value {
  const options = run.force(argument(call, position));
  return options.kind === 'object' ? run.force(run.member(options, name, call.at)) : UNDEFINED;
}
