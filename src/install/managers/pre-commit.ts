// The pre-commit framework. A hook in its config is told of only one pushed ref, so gatepost
// stays a plain hook, which the framework runs as `<hook>.legacy`.
import path from 'node:path';
import { exists, readText } from '../files.js';
import { HOOKS, type Advice, type Manager, type Plan } from '../manager.js';
import { valueAt } from '../nested-data.js';
import type { Site } from '../site.js';
import { readYaml } from '../yaml-entries.js';
import { checkHooksFolder, installHook, isPreCommitScript, uninstallHook } from './git.js';

const COMMIT_HOOKS = HOOKS.filter((hook) => hook !== 'pre-push');

const configOf = (site: Site): string => path.join(site.root, '.pre-commit-config.yaml');

function listAt(data: unknown, key: string): unknown[] {
  const value = valueAt(data, [key]);
  return Array.isArray(value) ? value : [];
}

function hasEntry(site: Site): boolean {
  return listAt(readYaml(readText(configOf(site))), 'repos')
    .flatMap((repo) => listAt(repo, 'hooks'))
    .some((hook) => valueAt(hook, ['id']) === 'gatepost');
}

function planBesideEntry(site: Site): Plan {
  const advice: Advice[] = [{ kind: 'entry-in-use' }];
  if (!COMMIT_HOOKS.every((hook) => isPreCommitScript(path.join(site.hooksDir, hook)))) {
    const types = COMMIT_HOOKS.map((hook) => `-t ${hook}`).join(' ');
    advice.push({ kind: 'activate', command: `pre-commit install ${types}` });
  }
  const twice = COMMIT_HOOKS.flatMap((hook) => uninstallHook(site, hook));
  return { changes: [...twice, ...installHook(site, 'pre-push')], advice };
}

export const preCommit: Manager = {
  name: 'pre-commit',
  owns: (_site, hookFile) => isPreCommitScript(hookFile),
  isConfigured: (site) => exists(configOf(site)),

  planInstall(site) {
    const advice = checkHooksFolder(site);
    if (hasEntry(site)) return planBesideEntry(site);
    const changes = HOOKS.flatMap((hook) => installHook(site, hook));
    return { changes, advice: [...advice, { kind: 'share-entry' }] };
  },

  // Its files are plain hooks, which the git manager removes.
  planUninstall: () => ({ changes: [] }),
};
