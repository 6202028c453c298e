import { maskSecrets } from '../checks/secrets/mask-secrets.js';
import { metadataDriftOf, type Drift } from './groups/metadata/drift.js';
import { openPackages } from './release.js';
import type { Evidence } from './result.js';

export interface SyncResult {
  /** The values that were written. */
  updated: Evidence[];
  /** The values that still differ. */
  drift: Evidence[];
}

/** Copies values from each package.json to its server.json and to the configured targets. */
export async function sync(
  dir: string,
  { check, configPath }: { check: boolean; configPath?: string },
): Promise<SyncResult> {
  const checkout = await openPackages(dir, configPath);
  const result: SyncResult = { updated: [], drift: [] };
  for (const pkg of checkout.packages) {
    const { fault } = pkg.manifest;
    const drifts: Drift[] = fault ? [{ evidence: fault }] : await metadataDriftOf(pkg, checkout);
    for (const { evidence, repair } of drifts) {
      const isWritten = !check && repair !== undefined && repair.needsPerson === undefined;
      if (isWritten) await repair.apply('');
      const detail = isWritten
        ? evidence.detail?.replace(', but package.json has', ' became')
        : [evidence.detail, repair?.needsPerson].filter(Boolean).join('; ');
      result[isWritten ? 'updated' : 'drift'].push({
        ...evidence,
        detail: maskSecrets(detail ?? ''),
      });
    }
  }
  return result;
}
