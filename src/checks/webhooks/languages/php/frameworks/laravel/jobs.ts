// Queued jobs and closures.
import { attempt, eachOf } from '../../../../engine/control.js';
import { argumentsOf, noteWork } from '../../../../engine/observe.js';
import { isBody, isSignatureOrigin, originsOf } from '../../../../engine/origins.js';
import type { Primitive, Run } from '../../../../engine/run.js';
import { REQUEST, UNDEFINED, external, type Call, type Value } from '../../../../engine/values.js';
import { provide } from '../../container.js';
import { fileOfClass } from '../../symbols.js';
import { tellsOfProvider } from '../../tells.js';

function runLater(run: Run, handle: Value, { at }: Call): Value {
  if (handle.kind === 'function') {
    const args = handle.definition.parameters.map((one) => provide(run, one, handle.scope));
    // The request is answered however the job ends.
    eachOf(run, [true, false], (isRun) => {
      if (isRun) attempt(run, () => run.call(handle, { at, args }));
      return UNDEFINED;
    });
  }
  return external('Illuminate', 'PendingDispatch');
}

/** A job that cannot check the event may still show whose it is. One that might check is not read. */
function isWorthReading(run: Run, type: Value, call: Call): boolean {
  const origins = originsOf(run, ...argumentsOf(call));
  const mayCheck = origins.some((origin) => origin === REQUEST || isSignatureOrigin(origin));
  const isUnchecked = run.state?.checked === 'no' && !mayCheck;
  return isUnchecked && origins.some(isBody) && tellsOfProvider(run, fileOfClass(run, type));
}

function runJob(run: Run, job: Value, call: Call): Value {
  noteWork(run, call.at);
  return runLater(run, run.member(job, 'handle', call.at), call);
}

/** `Job::dispatch(…)`. */
export const dispatchClass: Primitive = (call, run, { self }) =>
  self?.kind === 'class' && isWorthReading(run, self, call)
    ? runJob(run, run.call(self, call), call)
    : undefined;

/** `dispatch(new Job(…))`, or a closure. */
export const dispatch: Primitive = (call, run) => {
  const [job] = call.args;
  if (job?.kind === 'function') return runLater(run, job, call);
  const isRead = job?.kind === 'object' && job.class && isWorthReading(run, job.class, call);
  return isRead ? runJob(run, job, call) : undefined;
};
