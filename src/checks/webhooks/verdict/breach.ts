// Explains why a forged request reaches the work although the handler has a check.
import type { Span } from '../../../syntax/flow/form.js';
import { decisionsOf, type Decision } from '../engine/state.js';
import type { Verification } from '../engine/trace.js';
import { OPAQUE } from '../engine/values.js';
import { manualReview, spanIn, type Fault } from './fault.js';
import type { Breach, Trial } from './trial.js';

const MAX_CHECKS = 4;
const MAX_DECISIONS = 16;

function pinsOf(decisions: readonly Decision[]): Map<Span, boolean> {
  return new Map(decisions.map(({ at, taken }) => [at, taken]));
}

function leadsToCheck({ work, probe }: Breach): boolean {
  return probe.trace.verifications.some(
    ({ state }) => state.hasPassedOn || state.works.includes(work),
  );
}

/** The request took the way to the check, and still got through. */
function ineffectiveCheck(
  { work, probe }: Breach,
  verification: Verification,
  path: string,
): Fault {
  const { checked, caught } = work.state;
  const at = spanIn(path, verification);
  if (verification.isOff) {
    const { needsKey } = verification.sdk ?? {};
    const message = needsKey
      ? 'With no secret token, the check accepts every request.'
      : 'The signature check is turned off.';
    return {
      kind: needsKey ? 'missing-signature-verification' : 'verification-bypass',
      verification,
      at,
      message,
    };
  }
  if (checked === 'no' && leadsToCheck({ work, probe })) {
    return {
      kind: 'verification-after-side-effect',
      verification,
      at: spanIn(path, work),
      message: 'The event is acted on before its signature is checked.',
    };
  }
  if (checked !== 'yes')
    return manualReview(
      'some paths to the work pass the check and others may not',
      verification.at,
    );
  if (caught) {
    return {
      kind: 'verification-error-swallowed',
      verification,
      at: caught,
      message:
        'The error of a bad signature is caught, and the work goes on with the unsigned body.',
    };
  }
  if (verification.isVersionUnknown)
    return manualReview(
      "whether the check must be awaited depends on the SDK's version, which no manifest gives",
      verification.at,
    );
  const hint = verification.isAsync ? ' The check returns a promise.' : '';
  return {
    kind: 'verification-result-ignored',
    verification,
    at,
    message: `A failed signature check does not stop the work.${hint}`,
  };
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

async function skippedBy(trial: Trial, decision: Decision): Promise<Fault | undefined> {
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
async function findBypass(trial: Trial, verification: Verification): Promise<Fault | undefined> {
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

/** `path` is the handler's file. */
export async function explainBreach(
  trial: Trial,
  breach: Breach,
  verifications: readonly Verification[],
  path: string,
): Promise<Fault> {
  const checks = verifications.slice(0, MAX_CHECKS);
  for (const verification of checks) {
    const pinned = await trial.send({ pins: pinsOf(decisionsOf(verification.state)) });
    if (!pinned) continue;
    const { escape, checked } = pinned.work.state;
    const turn =
      checked === 'no' && !leadsToCheck(pinned) ? pinned.work.state.decisions : undefined;
    const detour = turn && !escape ? await skippedBy(trial, turn) : undefined;
    if (detour) return detour;
    const isOwn = escape && escape.stack.length > 0 && checked !== 'yes';
    return isOwn
      ? manualReview(escape.reason, escape.at)
      : ineffectiveCheck(pinned, verification, path);
  }
  for (const verification of checks) {
    const fault = await findBypass(trial, verification);
    if (fault) return fault;
  }
  const { lengthTest } = breach.probe.trace;
  if (lengthTest && !breach.work.state.caught && !(await trial.send({ pins: new Map() }))) {
    return {
      kind: 'verification-bypass',
      at: lengthTest,
      message: 'A signature of the wrong length skips the comparison.',
    };
  }
  return manualReview('a path to the work may go round the check', breach.work.at);
}
