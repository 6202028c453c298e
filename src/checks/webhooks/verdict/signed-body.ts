// Whether the bytes that a check is given are the ones that were sent.
import type { Provider } from '../catalog/provider.js';
import { bodiesIn } from '../engine/data.js';
import { originsOf, valuesIn } from '../engine/origins.js';
import type { Run } from '../engine/run.js';
import type { Verification } from '../engine/trace.js';
import { isNothing, type Cause, type Input } from '../engine/values.js';
import { manualReview, type Fault } from './fault.js';

const BODY_MESSAGES: Partial<Record<Input['part'], string>> = {
  parsed: 'The signature is checked against the parsed body, not the bytes that were signed.',
  reserialised:
    'The signature is checked against a body that was parsed and serialised again, which need not be the bytes that were signed.',
  absent: 'The signature is checked against a raw body that nothing has kept.',
};

const CAUSE_MESSAGES: Record<Cause['by'], string> = {
  parser: 'A body parser runs before the signature check, so the bytes that were signed are gone.',
  read: 'The body has already been read when the signature check asks for it.',
  repr: "The body's bytes are made text without being decoded, so what is checked is b'…'.",
};

/** A signature that is a field of the body cannot cover that body's bytes, or a header's time. */
export function isSignedInBody(run: Run, { method, offered }: Verification): boolean {
  return method === 'public-key' && !!offered && bodiesIn(run, offered).length > 0;
}

/** The check is given something that would only lead to the bytes. */
function unreadBodyFault(run: Run, verification: Verification): Fault | undefined {
  const { signed, at } = verification;
  const fault = { kind: 'raw-body-misuse', verification, at } as const;
  if (signed?.kind === 'input' && signed.part === 'raw' && signed.isStream)
    return {
      ...fault,
      message: "The check is given the request's stream, not the bytes that it holds.",
    };
  const isPending = signed && [...valuesIn(run, [signed])].some(({ kind }) => kind === 'promise');
  if (!isPending) return undefined;
  return { ...fault, message: 'The check is given a promise of the body, which is never awaited.' };
}

function alteredBodyFault(verification: Verification, body: Input): Fault {
  const { part, cause } = body;
  const fault = {
    kind: 'raw-body-misuse',
    verification,
    body,
    at: part === 'reserialised' ? body.at : verification.at,
    message: BODY_MESSAGES[part] ?? '',
  } as const;
  if (!cause) return fault;
  const message = CAUSE_MESSAGES[cause.by];
  return cause.by === 'parser'
    ? { ...fault, kind: 'express-middleware-ordering', at: cause.at, message }
    : { ...fault, message };
}

export function bodyFault(
  run: Run,
  provider: Provider,
  verification: Verification,
): Fault | undefined {
  const { signed, at } = verification;
  if (!signed || provider.parsedBody === 'correct' || isSignedInBody(run, verification))
    return undefined;
  const unread = unreadBodyFault(run, verification);
  if (unread) return unread;
  const bodies = bodiesIn(run, signed);
  const raw = bodies.filter(({ part }) => part === 'raw');
  if (raw.some(({ isAssumed }) => !isAssumed)) return undefined;
  if (raw.length > 0) return manualReview('nothing here shows that the body is still raw', at);
  // An unknown sender may well sign single fields, or a form of its own.
  const direct = valuesIn(run, [signed]);
  const whole = bodies.filter((one) =>
    provider.id === 'generic' ? one.name === undefined && direct.has(one) : !one.name,
  );
  const body = whole.find(({ cause }) => cause) ?? whole[0];
  return body && alteredBodyFault(verification, body);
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

/**
 * Beside a check of the raw body, some others say nothing: that of a signed token in the URL, and
 * the same comparison again with another form of the body.
 */
export function tellingChecks(run: Run, checks: readonly Verification[]): readonly Verification[] {
  const ofBytes = checks.filter(
    ({ signed }) => signed && bodiesIn(run, signed).some(({ part }) => part === 'raw'),
  );
  if (ofBytes.length === 0) return checks;
  const isOfUrl = ({ offered }: Verification): boolean =>
    !!offered &&
    originsOf(run, offered).some((one) => one.kind === 'input' && one.part === 'query');
  const isAside = (check: Verification): boolean =>
    isOfUrl(check) || ofBytes.some(({ at }) => at === check.at);
  return checks.filter((check) => ofBytes.includes(check) || !isAside(check));
}
