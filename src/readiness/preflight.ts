import type { Config } from '../config/schema.js';
import { openCheckout } from './checkout/open.js';
import { preflightGroup } from './groups/preflight/group.js';
import { inspectionOf, type Inspection } from './inspection.js';
import { PREFLIGHT_PLAN, runChecks } from './run-checks.js';

export interface PreflightOptions {
  /** Check the members of a workspace too. By default the config decides. */
  workspaces?: boolean;
  configPath?: string;
}

export interface Preflight extends Inspection {
  /** The format that the config asks for. */
  format: Config['preflight']['format'];
}

/** Is this repository ready to work in? It runs nothing and writes nothing. */
export async function preflight(dir: string, options: PreflightOptions): Promise<Preflight> {
  const { configPath, workspaces: value } = options;
  const flags = [{ source: '--workspaces', keys: ['preflight', 'workspaces'], value }];
  const opened = await openCheckout(dir, 'members', {
    configPath,
    flags: value === undefined ? [] : flags,
  });
  const settings = opened.config.preflight;
  const checkout = {
    ...opened,
    packages: opened.packages.slice(0, settings.workspaces ? Infinity : 1),
  };
  const examined = await runChecks([preflightGroup(settings)], checkout, PREFLIGHT_PLAN);
  return { ...inspectionOf(checkout, examined), format: settings.format };
}
