import type { Config } from '../../../config/schema.js';
import { unique } from '../../../model/collections.js';
import type { Group } from '../../check.js';
import { envFiles } from './env.js';
import { dependencies, lockfile, lockfileDrift, packageManager } from './install.js';
import { nodeVersion, packageJson, workspaces } from './manifest.js';
import { configuredScript, scriptBuild, scriptDev, scriptTest } from './scripts.js';

export function preflightGroup({ scripts }: Pick<Config['preflight'], 'scripts'>): Group {
  const scriptChecks =
    scripts.length > 0
      ? unique(scripts).map(configuredScript)
      : [scriptDev, scriptBuild, scriptTest];
  return {
    title: 'Ready to work in',
    about:
      'For each package. Names in `preflight.scripts` replace the three script checks, as `preflight/script-NAME`, and a missing one warns.',
    scope: 'package',
    checks: [
      packageJson,
      nodeVersion,
      packageManager,
      lockfile,
      lockfileDrift,
      dependencies,
      ...scriptChecks,
      envFiles,
      workspaces,
    ],
  };
}
