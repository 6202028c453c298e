import { CHECK_NAMES, type CheckName } from '../model/finding.js';
import type { RuleDoc } from '../model/rule-doc.js';
import type { CheckSettings } from '../model/settings.js';
import type { Check } from './check.js';

interface Entry {
  load(): Promise<{ createCheck(settings: CheckSettings): Check | Promise<Check> }>;
  loadDocs(): Promise<{ ruleDocs(): RuleDoc[] }>;
}

const CHECKS: Record<CheckName, Entry> = {
  tiers: {
    load: () => import('./tiers/check.js'),
    loadDocs: () => import('./tiers/rule-docs.js'),
  },
  secrets: {
    load: () => import('./secrets/check.js'),
    loadDocs: () => import('./secrets/rule-docs.js'),
  },
  webhooks: {
    load: () => import('./webhooks/check.js'),
    loadDocs: () => import('./webhooks/rule-docs.js'),
  },
};

export async function loadCheck(name: CheckName, settings: CheckSettings): Promise<Check> {
  const { createCheck } = await CHECKS[name].load();
  return createCheck(settings);
}

export async function loadRuleDocs(names: readonly CheckName[] = CHECK_NAMES): Promise<RuleDoc[]> {
  const modules = await Promise.all(names.map((name) => CHECKS[name].loadDocs()));
  return modules.flatMap((module) => module.ruleDocs());
}
