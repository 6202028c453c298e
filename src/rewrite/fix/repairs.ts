// Which faults have a mechanical repair, in which language.
import { languageNameOf, type LanguageName } from '../../checks/webhooks/candidates.js';
import type { FaultKind } from '../../checks/webhooks/verdict/fault.js';
import * as scriptAwait from './javascript/await.js';
import * as scriptComparison from './javascript/comparison.js';
import { repairParser } from './javascript/express.js';
import * as scriptBody from './javascript/raw-body.js';
import * as phpComparison from './php/comparison.js';
import * as phpBody from './php/raw-body.js';
import * as pythonAwait from './python/await.js';
import * as pythonComparison from './python/comparison.js';
import * as pythonBody from './python/raw-body.js';
import type { Cause, Repair } from './repair.js';

/** Gives undefined where the fault is not of the mechanical sort, and may throw `Declined`. */
type Repairer = (cause: Cause) => Promise<Repair | undefined>;

const REPAIRERS: Partial<Record<FaultKind, Partial<Record<LanguageName, Repairer>>>> = {
  'timing-unsafe-comparison': {
    javascript: scriptComparison.repairComparison,
    python: pythonComparison.repairComparison,
    php: phpComparison.repairComparison,
  },
  'raw-body-misuse': {
    javascript: scriptBody.repairRawBody,
    python: pythonBody.repairRawBody,
    php: phpBody.repairRawBody,
  },
  'express-middleware-ordering': { javascript: repairParser },
  'verification-result-ignored': {
    javascript: scriptAwait.repairAwait,
    python: pythonAwait.repairAwait,
  },
};

export function hasRepairer(ruleId: string): boolean {
  return Object.keys(REPAIRERS).some((kind) => ruleId.endsWith(`/${kind}`));
}

/** One repair for a fault and its repeats. */
export async function repairOf(cause: Cause): Promise<Repair | undefined> {
  const language = languageNameOf(cause.verdict.at.path);
  const repairer = language && REPAIRERS[cause.fault.kind]?.[language];
  const whole: Repair = { safety: 'safe', edits: [] };
  for (const fault of [cause.fault, ...(cause.fault.repeats ?? [])]) {
    const repair = await repairer?.({ ...cause, fault });
    if (!repair) return undefined;
    if (repair.safety === 'unsafe') whole.safety = 'unsafe';
    whole.edits.push(...repair.edits);
  }
  return whole;
}
