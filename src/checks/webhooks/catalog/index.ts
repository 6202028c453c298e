import type { WebhooksSettings } from '../../../model/settings.js';
import { MESSAGING_PROVIDERS } from './messaging.js';
import { PAYMENT_PROVIDERS } from './payments.js';
import { PLATFORM_PROVIDERS } from './platforms.js';
import type { Provider, SdkCall } from './provider.js';

/** A sender that the catalog does not know. */
export const GENERIC: Provider = {
  id: 'generic',
  name: 'the sender',
  docs: 'https://www.standardwebhooks.com',
  proof: 'hmac',
};

const ENTRIES = [...PLATFORM_PROVIDERS, ...PAYMENT_PROVIDERS, ...MESSAGING_PROVIDERS];

function withFamily(provider: Provider): Provider {
  const family = ENTRIES.find(({ id }) => id === provider.family);
  return family ? { schemes: family.schemes, ageTest: family.ageTest, ...provider } : provider;
}

/** Where two providers fit equally well, the first is taken. */
export const PROVIDERS: readonly Provider[] = ENTRIES.map(withFamily);

export const HANDSHAKES = new Set(PROVIDERS.flatMap(({ handshake }) => handshake ?? []));

export const SIGNERS = new Set(PROVIDERS.flatMap(({ signers }) => signers ?? []));

const NOT_CHECKS = [...SIGNERS, ...PROVIDERS.flatMap(({ notChecks }) => notChecks ?? [])];

/** Whether a dotted path ends in a call of an SDK that is known to verify no delivery. */
export function isNoCheck(path: string): boolean {
  return NOT_CHECKS.some((call) => `.${path}`.endsWith(`.${call}`));
}

export function providerNamed(id: string | undefined): Provider {
  return PROVIDERS.find((provider) => provider.id === id) ?? GENERIC;
}

/** The verify calls of a language: the user's own, and then those of the catalog. */
export function sdkCallsOf(
  language: 'javascript' | 'python' | 'php',
  settings: WebhooksSettings,
): SdkCall[] {
  const configured = settings.verifiers.map((verifier): SdkCall => ({
    from: verifier.module,
    call: verifier.function,
    provider: verifier.provider,
    fails: 'throws',
    isConfigured: true,
  }));
  const listed = PROVIDERS.flatMap((provider) =>
    (provider[language] ?? []).map((call) => ({ ...call, provider: provider.id })),
  );
  return [...configured, ...listed];
}
