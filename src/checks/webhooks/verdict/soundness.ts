// Faults in a check itself: what it signs, how it compares, and where its secret goes.
import { isPlaceholder } from '../../secrets/values/placeholder.js';
import { GENERIC, PROVIDERS } from '../catalog/index.js';
import type { Provider, Scheme } from '../catalog/provider.js';
import { escapePattern } from '../catalog/tells.js';
import { bodiesIn } from '../engine/data.js';
import { isHeader, originsOf, valuesIn } from '../engine/origins.js';
import type { Run } from '../engine/run.js';
import { decisionsOf } from '../engine/state.js';
import type { Leak, Verification } from '../engine/trace.js';
import {
  isNothing,
  optionsOf,
  type Cause,
  type Input,
  type Origin,
  type Value,
} from '../engine/values.js';
import { manualReview, type Fault } from './fault.js';
import type { Probe } from './probe.js';

const MIN_SECRET_LENGTH = 6;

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

function bodyFault(run: Run, provider: Provider, verification: Verification): Fault | undefined {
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

/** The text is made of fields that the scheme names, but not of all of them in its order. */
function misordersFields(parts: readonly Value[], template: string): boolean {
  const fields = parts.map(
    (part) => `{${part.kind === 'input' ? part.name?.split('.').at(-1) : ''}}`,
  );
  return fields.every((field) => template.includes(field)) && fields.join('') !== template;
}

/** Whether the text that is signed could be that of the scheme. */
function signsText(run: Run, signed: Value, template: string): boolean {
  const parts = signed.kind === 'text' ? signed.parts : [signed];
  const isWholeBody = (part: Value): boolean =>
    optionsOf(part).every(
      (one) => one.kind === 'input' && one.name === undefined && bodiesIn(run, one).length > 0,
    );
  const isItem = (part: Value): boolean => part.kind === 'input' && part.name === '';
  if (!template.includes('{body}'))
    return (
      !misordersFields(parts, template) && parts.every((part) => isItem(part) || !isWholeBody(part))
    );
  // A URL or a method may be written out, so only its place beside the body can be judged.
  if (/\{(?:url|method)\}/.test(template)) {
    const position = parts.findIndex(isWholeBody);
    const isLast = position === parts.length - 1;
    return position === -1 || (position > 0 && isLast === template.endsWith('{body}'));
  }
  const pattern = parts.map((part) => {
    if (part.kind === 'constant') return escapePattern(String(part.value));
    if (isWholeBody(part)) return '\\{body\\}';
    return part.kind === 'input' || part.kind === 'setting' ? '(?:\\{(?!body)\\w+\\}|v\\d)' : '.*';
  });
  return new RegExp(`^${pattern.join('')}$`).test(template);
}

function mismatchOf(
  run: Run,
  { digest, encoding, signed }: Verification,
  scheme: Scheme,
): string | undefined {
  if (!digest?.key !== (scheme.isPlainHash ?? false))
    return scheme.isPlainHash ? 'a plain hash, not an HMAC' : 'an HMAC, not a plain hash';
  if (digest?.algorithm && digest.algorithm !== scheme.algorithm)
    return `${scheme.algorithm.toUpperCase()}, not ${digest.algorithm.toUpperCase()}`;
  if (encoding && encoding !== scheme.encoding)
    return `a ${scheme.encoding} digest, not ${encoding}`;
  const isSigned =
    !signed || optionsOf(signed).some((option) => signsText(run, option, scheme.signed));
  return isSigned ? undefined : `the text ${scheme.signed}, which is not what is hashed here`;
}

/** The provider's schemes for the header that the code reads. */
function schemesFor(
  { run, trace }: Probe,
  provider: Provider,
  { offered }: Verification,
): Scheme[] {
  const schemes = provider.schemes ?? [];
  const read = (offered ? originsOf(run, offered) : []).filter(isHeader).map(({ name }) => name);
  const special = schemes.filter(({ header }) => header && read.includes(header));
  const optional = schemes.filter(
    ({ header }) => !header || trace.signs.headers.has(header) || read.includes(undefined),
  );
  return special.length > 0 && read.length === 1 ? special : optional;
}

function schemeFault(
  probe: Probe,
  provider: Provider,
  verification: Verification,
): Fault | undefined {
  if (verification.method !== 'digest') return undefined;
  const mismatches = schemesFor(probe, provider, verification).map((scheme) =>
    mismatchOf(probe.run, verification, scheme),
  );
  if (mismatches.length === 0 || mismatches.includes(undefined)) return undefined;
  const offered = verification.offered ? originsOf(probe.run, verification.offered) : [];
  // One route for several senders picks each one's header and scheme.
  if (offered.length > 0 && offered.every((origin) => isHeader(origin) && origin.name === ''))
    return manualReview('which header holds the signature is not known', verification.at);
  return {
    kind: 'wrong-hmac-algorithm',
    verification,
    at: verification.digest?.at,
    message: `${provider.name} signs with ${mismatches[0]}.`,
  };
}

export function timingFault(verification: Verification): Fault | undefined {
  if (!verification.isTimingUnsafe) return undefined;
  const fault = { kind: 'timing-unsafe-comparison', verification, at: verification.at } as const;
  if (verification.method !== 'token')
    return {
      ...fault,
      message: 'The signature is compared in a way that takes longer the more of it is right.',
    };
  return {
    ...fault,
    severity: 'medium',
    keepsState: true,
    message: 'The token is compared in a way that takes longer the more of it is right.',
  };
}

function literalKeyFault(provider: Provider, verification: Verification): Fault | undefined {
  const { key } = verification;
  if (provider.proof === 'public-key' || key?.kind !== 'constant' || typeof key.value !== 'string')
    return undefined;
  const secret = key.value.replace(/^(?:Bearer|Basic) /, '');
  if (secret.length < MIN_SECRET_LENGTH || isPlaceholder(secret)) return undefined;
  return {
    kind: 'hardcoded-secret',
    verification,
    at: key.at,
    secret,
    keepsState: true,
    message: 'The signing secret is written in the source.',
  };
}

/** A digest of something that is not seen to come from the request proves nothing about it. */
function unseenBodyFault(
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

/** The sender names the certificate's address, and no condition before the check looks at it. */
function certificateFault(run: Run, verification: Verification): Fault | undefined {
  const { publicKey, state, at } = verification;
  const isAddress = (origin: Origin): boolean =>
    isHeader(origin) && /cert\w*-url/.test(origin.name ?? '');
  if (!publicKey || !originsOf(run, publicKey).some(isAddress)) return undefined;
  if (decisionsOf(state).some(({ origins }) => origins.some(isAddress))) return undefined;
  return {
    kind: 'verification-bypass',
    verification,
    at,
    message: 'The certificate is fetched from any host that the sender names.',
  };
}

/** One route may take several providers' calls. A check is for the one whose header it reads. */
function providerOfCheck(run: Run, usual: Provider, { offered, provider }: Verification): Provider {
  const read = (offered ? originsOf(run, offered) : []).filter(isHeader);
  const isRead = ({ signatureHeaders }: Provider): boolean =>
    read.some(({ name = '' }) => signatureHeaders?.includes(name));
  if (provider || usual === GENERIC || usual.family || isRead(usual)) return usual;
  return PROVIDERS.find(isRead) ?? usual;
}

/** The same comparison has been given the raw body first, and tries another form if that fails. */
function isSecondTry({ run, trace }: Probe, verification: Verification): boolean {
  const first = trace.verifications.find(({ at }) => at === verification.at);
  if (!first?.signed || first === verification) return false;
  return bodiesIn(run, first.signed).some(({ part }) => part === 'raw');
}

export function faultsOfCheck(probe: Probe, sender: Provider, verification: Verification): Fault[] {
  const { run } = probe;
  if (verification.isSelfSigned) return [];
  const provider = providerOfCheck(run, sender, verification);
  const body = isSecondTry(probe, verification)
    ? undefined
    : bodyFault(run, provider, verification);
  const scheme = schemeFault(probe, provider, verification);
  const unseen = scheme ? undefined : unseenBodyFault(run, provider, verification);
  return [
    body,
    scheme,
    unseen,
    certificateFault(run, verification),
    timingFault(verification),
    literalKeyFault(provider, verification),
  ].filter((fault) => fault !== undefined);
}

/** `leaks` are those of every request that was simulated. */
export function leakFaults(
  { run, trace }: Probe,
  provider: Provider,
  leaks: readonly Leak[],
): Fault[] {
  if (provider.proof === 'public-key') return [];
  const keys = trace.verifications.flatMap(({ key }) => (key ? originsOf(run, key) : []));
  const secrets = new Set(
    keys.flatMap((origin) => (origin.kind === 'setting' ? [origin.name] : [])),
  );
  const digests = new Set(trace.verifications.map(({ digest }) => digest?.at));
  const isSensitive = ({ value }: Leak): boolean =>
    value.kind === 'setting'
      ? secrets.has(value.name)
      : value.kind === 'digest' && digests.has(value.at);
  return leaks.filter(isSensitive).map(({ at, to, value }) => {
    const what = value.kind === 'setting' ? 'The signing secret' : 'The expected signature';
    const message =
      to === 'log'
        ? `${what} is written to the log.`
        : `${what} is sent in the response, so anyone can sign a request.`;
    return { kind: 'secret-logged', at, message, keepsState: to === 'log' };
  });
}
