import { UsageError } from '../../../model/errors.js';
import type { WebhooksSettings } from '../../../model/settings.js';
import { didYouMean } from '../../../model/spelling.js';
import { GENERIC, PROVIDERS } from './index.js';

export function validateProviders({ providers, verifiers }: WebhooksSettings): void {
  const known = [...PROVIDERS, GENERIC].map(({ id }) => id).sort();
  const named = [...providers, ...verifiers.flatMap(({ provider }) => provider ?? [])];
  const unknown = named.find((id) => !known.includes(id));
  if (unknown === undefined) return;
  const advice = didYouMean(unknown, known) ?? `The providers are ${known.join(', ')}.`;
  throw new UsageError(`There is no webhook provider "${unknown}". ${advice}`);
}
