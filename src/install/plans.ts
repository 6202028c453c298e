import { exists, isLink, readDecoded } from './files.js';
import type { Plan } from './manager.js';
import { fromRoot, type Site } from './site.js';

export function joinPlans(plans: Plan[]): Required<Plan> {
  return {
    changes: plans.flatMap((plan) => plan.changes),
    advice: plans.flatMap((plan) => plan.advice ?? []),
    manualEdits: plans.flatMap((plan) => plan.manualEdits ?? []),
  };
}

export function manualEdit(site: Site, file: string, reason: string, lines: string): Plan {
  return { changes: [], manualEdits: [{ path: fromRoot(site, file), reason, lines }] };
}

/** A link may lead to a file that other repositories share. */
export function whyNotEditable(file: string): string | undefined {
  if (isLink(file)) return 'it is a link';
  return exists(file) && !readDecoded(file) ? 'it is not a text file' : undefined;
}
