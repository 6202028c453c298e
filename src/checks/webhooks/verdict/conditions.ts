// Finds the condition that lets a forged request round a check, or past its failure.
import type { Span } from '../../../syntax/flow/form.js';
import { decisionsOf, type Decision } from '../engine/state.js';
import type { Verification } from '../engine/trace.js';
import { FAILURE, OPAQUE } from '../engine/values.js';
import { manualReview, type Fault } from './fault.js';
import type { Breach, Trial } from './trial.js';

const MAX_DECISIONS = 16;
const MAX_FORKS = 4;

export function pinsOf(decisions: readonly Decision[]): Map<Span, boolean> {
  return new Map(decisions.map(({ at, taken }) => [at, taken]));
}

async function skippedBySetting(
  trial: Trial,
  decision: Decision,
  names: string[],
): Promise<Fault | undefined> {
  const fault = { kind: 'verification-bypass', at: decision.at } as const;
  if (await trial.send({ unsetSettings: names })) {
    return {
      ...fault,
      severity: 'high',
      message: `The signature check is skipped unless ${names.join(' or ')} is set.`,
    };
  }
  return {
    ...fault,
    severity: 'medium',
    keepsState: true,
    message: `Setting ${names.join(' or ')} turns the signature check off.`,
  };
}

export async function skippedBy(trial: Trial, decision: Decision): Promise<Fault | undefined> {
  const { origins, at } = decision;
  const inputs = origins.filter((origin) => origin.kind === 'input');
  const names = origins.flatMap((origin) => (origin.kind === 'setting' ? [origin.name] : []));
  if (origins.includes(OPAQUE) || inputs.some(({ part }) => part === 'path' || part === 'absent'))
    return undefined;
  if (inputs.length > 0)
    return {
      kind: 'verification-bypass',
      at,
      message:
        'The sender decides whether the signature is checked: this condition depends on the request.',
    };
  return names.length > 0 ? skippedBySetting(trial, decision, names) : undefined;
}

/** Finds the condition that lets a request go round the check, by flipping each in turn. */
export async function findBypass(
  trial: Trial,
  verification: Verification,
): Promise<Fault | undefined> {
  const decisions = decisionsOf(verification.state).slice(-MAX_DECISIONS);
  const faults: (Fault | undefined)[] = [];
  for (const decision of decisions) {
    const pins = pinsOf(decisions).set(decision.at, !decision.taken);
    const breach = await trial.send({ pins });
    if (!breach) continue;
    const fault = breach.work.state.escape ? undefined : await skippedBy(trial, decision);
    faults.push(
      fault ??
        manualReview(
          'a condition that cannot be worked out decides whether the check runs',
          decision.at,
        ),
    );
  }
  return (
    faults.find((fault) => fault && !fault.keepsState && fault.kind !== 'manual-review') ??
    faults.find((fault) => !fault?.keepsState) ??
    faults[0]
  );
}

/** Whether one way of the fork stops a forged request, and still lets a genuine one through. */
async function decidesRefusal(
  trial: Trial,
  { probe, work }: Breach,
  { at }: Decision,
): Promise<boolean> {
  for (const taken of [true, false]) {
    const pins = new Map(probe.scenario.pins).set(at, taken);
    if (await trial.send({ pins })) continue;
    const genuine = (await trial.send({ pins, isForged: false }))?.probe.trace;
    const deeds = genuine ? [...genuine.works, ...genuine.placeholders, ...genuine.steps] : [];
    return deeds.some(({ key }) => key === work.key);
  }
  return false;
}

/** The check fails, and then a further condition decides whether that ends the request. */
export async function findExcuse(trial: Trial, breach: Breach): Promise<Fault | undefined> {
  const { checked, caught } = breach.work.state;
  if (checked !== 'yes') return undefined;
  // In a `catch`, a test of the error or of the body only picks how the failure is swallowed.
  const mayExcuse = ({ origins }: Decision): boolean =>
    caught ? origins.some(({ kind }) => kind === 'setting') : !origins.includes(FAILURE);
  for (const fork of breach.probe.trace.forks.filter(mayExcuse).slice(0, MAX_FORKS)) {
    if (!(await decidesRefusal(trial, breach, fork))) continue;
    const reason = 'a condition that cannot be worked out decides whether a failed check refuses';
    return (await skippedBy(trial, fork)) ?? manualReview(reason, fork.at);
  }
  return undefined;
}
