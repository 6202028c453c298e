// Faults in a check itself: what it signs, how it compares, and where its secret goes.
import { isPlaceholder } from '../../secrets/values/placeholder.js';
import type { Provider } from '../catalog/provider.js';
import { isHeader, originsOf } from '../engine/origins.js';
import type { Run } from '../engine/run.js';
import { decisionsOf } from '../engine/state.js';
import type { Leak, Verification } from '../engine/trace.js';
import type { Origin } from '../engine/values.js';
import { manualReview, type Fault } from './fault.js';
import type { Probe } from './probe.js';
import { providerOfCheck, schemeFault } from './scheme.js';
import { bodyFault, unseenBodyFault } from './signed-body.js';

const MIN_SECRET_LENGTH = 6;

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
  // Code that is not simulated, or a person, may still fill it in.
  if (verification.hasEmptyKey)
    return manualReview(
      'the secret is left empty, and unless it is filled in anyone can sign',
      key?.kind === 'constant' ? key.at : undefined,
    );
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

export function faultsOfCheck(probe: Probe, sender: Provider, verification: Verification): Fault[] {
  const { run } = probe;
  if (verification.isSelfSigned) return [];
  const provider = providerOfCheck(probe, sender, verification);
  const body = bodyFault(run, provider, verification);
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
