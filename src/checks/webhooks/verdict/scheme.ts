// Whether a check that is written by hand follows the provider's scheme.
import { GENERIC, PROVIDERS } from '../catalog/index.js';
import type { Provider, Scheme } from '../catalog/provider.js';
import { escapePattern } from '../catalog/tells.js';
import { bodiesIn } from '../engine/data.js';
import { isHeader } from '../engine/origins.js';
import type { Run } from '../engine/run.js';
import type { Verification } from '../engine/trace.js';
import { optionsOf, type Value } from '../engine/values.js';
import { manualReview, type Fault } from './fault.js';
import type { Probe } from './probe.js';
import { offeredTo } from '../engine/verify.js';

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
function schemesFor({ run, trace }: Probe, provider: Provider, check: Verification): Scheme[] {
  const schemes = provider.schemes ?? [];
  const read = offeredTo(run, check)
    .filter(isHeader)
    .map(({ name }) => name);
  const special = schemes.filter(({ header }) => header && read.includes(header));
  const optional = schemes.filter(
    ({ header }) => !header || trace.signs.headers.has(header) || read.includes(undefined),
  );
  return special.length > 0 && read.length === 1 ? special : optional;
}

function unsignedTimeFault(provider: Provider, verification: Verification): Fault | undefined {
  const { signed, at } = verification;
  const isBodyAlone = signed?.kind === 'input' && signed.part === 'raw';
  if (!provider.ageTest || !isBodyAlone) return undefined;
  const message = `${provider.name} signs the timestamp with the body, and here the body is checked alone.`;
  return { kind: 'wrong-hmac-algorithm', verification, at, message };
}

export function schemeFault(
  probe: Probe,
  provider: Provider,
  verification: Verification,
): Fault | undefined {
  if (verification.method === 'public-key') return unsignedTimeFault(provider, verification);
  if (verification.method !== 'digest') return undefined;
  const offered = offeredTo(probe.run, verification);
  const isOwnHeader = offered.some(
    (one) => isHeader(one) && provider.signatureHeaders?.includes(one.name ?? ''),
  );
  if (provider.proof === 'public-key' && isOwnHeader) {
    const message = `${provider.name} signs with a private key, so no HMAC can match.`;
    return { kind: 'wrong-hmac-algorithm', verification, at: verification.digest?.at, message };
  }
  const mismatches = schemesFor(probe, provider, verification).map((scheme) =>
    mismatchOf(probe.run, verification, scheme),
  );
  if (mismatches.length === 0 || mismatches.includes(undefined)) return undefined;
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

/** One route may take several providers' calls. A check is for one whose signature header it reads. */
export function providerOfCheck(probe: Probe, usual: Provider, check: Verification): Provider {
  if (check.provider || usual === GENERIC || usual.family) return usual;
  const read = offeredTo(probe.run, check).filter(isHeader);
  const owners = PROVIDERS.filter(({ signatureHeaders }) =>
    read.some(({ name = '' }) => signatureHeaders?.includes(name)),
  );
  if (!owners.includes(usual)) return owners[0] ?? usual;
  const others = owners.filter(({ headers }) =>
    headers?.some((name) => probe.trace.signs.headers.has(name)),
  );
  return [usual, ...others].find((one) => !schemeFault(probe, one, check)) ?? usual;
}
