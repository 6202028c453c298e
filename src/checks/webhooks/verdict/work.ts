// Whether a request did what a genuine one does.
import type { Span } from '../../../syntax/flow/form.js';
import { originsOf } from '../engine/origins.js';
import { decisionsOf, type Decision } from '../engine/state.js';
import type { Trace, Verification, Work } from '../engine/trace.js';
import type { Probe } from './probe.js';

export type WorkFinder = (trace: Trace) => Work | undefined;

const keysOf = (works: Iterable<Work>): Set<string> => new Set([...works].map(({ key }) => key));

/** Calls whose results the check needs, such as the look-up of a tenant's secret. */
function preparationsOf({ run, trace }: Probe): Set<Span | undefined> {
  const needed = trace.verifications.flatMap(({ key, signed, callee }) =>
    [key, signed, callee].filter((value) => value !== undefined),
  );
  return new Set(
    originsOf(run, ...needed).map((origin) => (origin.kind === 'mark' ? origin.at : undefined)),
  );
}

/** A handler with no work yet is judged by what it does after its check, or else by its last step. */
function standInFinder(genuine: Trace): WorkFinder {
  const placeholders = keysOf(
    genuine.placeholders.filter(({ state, isInCatch }) => state.checked !== 'no' && !isInCatch),
  );
  const last = genuine.steps.at(-1);
  if (placeholders.size === 0) return ({ steps }) => steps.find(({ key }) => key === last?.key);
  return (trace) => trace.placeholders.find(({ key }) => placeholders.has(key));
}

function routingOf({ state }: Work | Verification): Decision[] {
  return decisionsOf(state).filter(
    ({ origins }) =>
      origins.length > 0 && origins.every((one) => one.kind === 'input' && one.part === 'path'),
  );
}

/** A server that dispatches by hand does this work for paths on which none of its checks lies. */
function isOfOtherRoute(work: Work, checks: readonly Verification[]): boolean {
  const turns = routingOf(work);
  const partsFrom = (check: Verification): boolean =>
    routingOf(check).some(({ at, taken }) =>
      turns.some((one) => one.at === at && one.taken !== taken),
    );
  return turns.length > 0 && checks.length > 0 && checks.every(partsFrom);
}

/** What the checked route does too is never another's. */
function otherRoutesWork({ works, verifications }: Trace): Set<string> {
  const own = works.filter((work) => !isOfOtherRoute(work, verifications));
  const ownSites = new Set(own.map(({ at }) => at));
  return keysOf(works.filter(({ at }) => !ownSites.has(at)));
}

export function workFinder(genuine: Probe): WorkFinder {
  const preparations = preparationsOf(genuine);
  const records = new Set(genuine.trace.works.map(({ record, isInCatch }) => !isInCatch && record));
  const elsewhere = otherRoutesWork(genuine.trace);
  // A record that only a failure leaves is a refusal's bookkeeping, whatever the status.
  const isWork = (work: Work): boolean =>
    !preparations.has(work.at) &&
    (work.record === undefined || records.has(work.record)) &&
    !elsewhere.has(work.key);
  const usual = keysOf([...genuine.trace.accepted].filter(isWork));
  const findStandIn = standInFinder(genuine.trace);
  return (trace) => {
    const work = trace.works
      .filter(isWork)
      .find((one) => trace.accepted.has(one) || usual.has(one.key));
    return work ?? (usual.size === 0 ? findStandIn(trace) : undefined);
  };
}
