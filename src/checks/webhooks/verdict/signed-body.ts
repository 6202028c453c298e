// Whether the bytes that a check is given are the ones that were sent.
import type { Provider } from '../catalog/provider.js';
import { bodiesIn } from '../engine/data.js';
import { valuesIn } from '../engine/origins.js';
import type { Run } from '../engine/run.js';
import type { Verification } from '../engine/trace.js';
import { isNothing, type Cause, type Input } from '../engine/values.js';
import { manualReview, type Fault } from './fault.js';
import type { Probe } from './probe.js';

const BODY_MESSAGES: Partial<Record<Input['part'], string>> = {
  parsed: 'The signature is checked against the parsed body, not the bytes that were signed.',
  reserialised:
    'The signature is checked against a body that was parsed and serialised again, which need not be the bytes that were signed.',
  absent: 'The signature is checked against a raw body that nothing has kept.',
};

const CAUSE_MESSAGES: Partial<Record<Cause['by'], string>> = {
  read: 'The body has already been read when the signature check asks for it.',
  repr: "The body's bytes are made text without being decoded, so what is checked is b'…'.",
};

/** A signature that is a field of the body cannot cover that body's bytes, or a header's time. */
export function isSignedInBody(run: Run, { method, offered }: Verification): boolean {
  return method === 'public-key' && !!offered && bodiesIn(run, offered).length > 0;
}

export function bodyFault(
  run: Run,
  provider: Provider,
  verification: Verification,
): Fault | undefined {
  const bodies = verification.signed ? bodiesIn(run, verification.signed) : [];
  if (provider.parsedBody === 'correct' || isSignedInBody(run, verification)) return undefined;
  const { signed, at } = verification;
  if (signed?.kind === 'input' && signed.part === 'raw' && signed.isStream) {
    const message = "The check is given the request's stream, not the bytes that it holds.";
    return { kind: 'raw-body-misuse', verification, at, message };
  }
  if (signed && [...valuesIn(run, [signed])].some(({ kind }) => kind === 'promise')) {
    const message = 'The check is given a promise of the body, which is never awaited.';
    return { kind: 'raw-body-misuse', verification, at, message };
  }
  const raw = bodies.filter(({ part }) => part === 'raw');
  if (raw.some(({ isAssumed }) => !isAssumed)) return undefined;
  if (raw.length > 0)
    return manualReview('nothing here shows that the body is still raw', verification.at);
  // An unknown sender may well sign single fields, or a form of its own.
  const direct = valuesIn(run, verification.signed ? [verification.signed] : []);
  const whole = bodies.filter((one) =>
    provider.id === 'generic' ? one.name === undefined && direct.has(one) : !one.name,
  );
  const body = whole.find(({ cause }) => cause) ?? whole[0];
  if (!body) return undefined;
  const fault = {
    verification,
    body,
    at: body.part === 'reserialised' ? body.at : verification.at,
  };
  if (provider.parsedBody === 'tolerated' && body.part === 'reserialised') {
    return {
      ...fault,
      kind: 'raw-body-misuse',
      severity: 'low',
      keepsState: true,
      message: BODY_MESSAGES.reserialised ?? '',
    };
  }
  if (body.cause?.by === 'parser') {
    const message =
      'A body parser runs before the signature check, so the bytes that were signed are gone.';
    return { ...fault, kind: 'express-middleware-ordering', at: body.cause.at, message };
  }
  const message = body.cause ? CAUSE_MESSAGES[body.cause.by] : BODY_MESSAGES[body.part];
  return { ...fault, kind: 'raw-body-misuse', message: message ?? '' };
}

/** A digest of something that is not seen to come from the request proves nothing about it. */
export function unseenBodyFault(
  run: Run,
  provider: Provider,
  verification: Verification,
): Fault | undefined {
  const { method, signed } = verification;
  if (method !== 'digest' || !signed || isNothing(signed) || provider.parsedBody === 'correct')
    return undefined;
  return bodiesIn(run, signed).length === 0
    ? manualReview('the text that is hashed is not seen to be the body', verification.at)
    : undefined;
}

/** The same comparison has been given the raw body first, and tries another form if that fails. */
export function isSecondTry({ run, trace }: Probe, verification: Verification): boolean {
  const first = trace.verifications.find(({ at }) => at === verification.at);
  if (!first?.signed || first === verification) return false;
  return bodiesIn(run, first.signed).some(({ part }) => part === 'raw');
}
