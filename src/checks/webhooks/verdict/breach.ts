// Explains why a forged request reaches the work although the handler has a check.
import { decisionsOf } from '../engine/state.js';
import type { Verification } from '../engine/trace.js';
import { optionsOf } from '../engine/values.js';
import { findBypass, findExcuse, pinsOf, skippedBy } from './conditions.js';
import { manualReview, spanIn, type Fault } from './fault.js';
import type { Breach, Trial } from './trial.js';

const MAX_CHECKS = 4;

function leadsToCheck({ work, probe }: Breach): boolean {
  return probe.trace.verifications.some(
    ({ state }) => state.hasPassedOn || state.works.includes(work),
  );
}

function whyOff({ isSelfSigned, sdk, key }: Verification): Fault {
  const kind = 'missing-signature-verification';
  if (isSelfSigned)
    return {
      kind,
      message: 'The handler signs the body itself, so its check accepts any request.',
    };
  if (sdk?.needsKey)
    return { kind, message: 'With no secret token, the check accepts every request.' };
  const message =
    key && optionsOf(key).some((one) => one.kind === 'input')
      ? 'The sender can choose the key that the signature is checked with.'
      : 'The signature check is turned off.';
  return { kind: 'verification-bypass', message };
}

/** The request took the way to the check, and still got through. */
function ineffectiveCheck(
  { work, probe }: Breach,
  verification: Verification,
  path: string,
): Fault {
  const { checked, caught } = work.state;
  const at = spanIn(path, verification);
  if (verification.isOff) return { ...whyOff(verification), verification, at };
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
    if (isOwn) return manualReview(escape.reason, escape.at);
    return (await findExcuse(trial, pinned)) ?? ineffectiveCheck(pinned, verification, path);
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
