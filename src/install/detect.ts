import path from 'node:path';
import { filesIn } from './files.js';
import { HOOKS, type Manager, type ManagerName } from './manager.js';
import { git } from './managers/git.js';
import { husky } from './managers/husky.js';
import { lefthook } from './managers/lefthook.js';
import { preCommit } from './managers/pre-commit.js';
import { simpleGitHooks } from './managers/simple-git-hooks.js';
import type { Site } from './site.js';

/** Where several are configured and none is running, the first wins. */
export const MANAGERS = [husky, lefthook, simpleGitHooks, preCommit, git];

export interface Choice {
  manager: Manager;
  reason: 'asked' | 'running' | 'configured' | 'default';
}

/** A manager that was given up can leave other hooks behind, so gatepost's three count first. */
export function runningManager(site: Site): Manager | undefined {
  const others = filesIn(site.hooksDir).filter((file) => path.extname(file) === '');
  for (const file of [...HOOKS.map((hook) => path.join(site.hooksDir, hook)), ...others]) {
    const owner = MANAGERS.find((manager) => manager.owns(site, file));
    if (owner) return owner;
  }
  return undefined;
}

export function chooseManager(site: Site, name: ManagerName | undefined): Choice {
  const asked = MANAGERS.find((manager) => manager.name === name);
  if (asked) return { manager: asked, reason: 'asked' };
  const running = runningManager(site);
  if (running) return { manager: running, reason: 'running' };
  const configured = MANAGERS.find((manager) => manager.isConfigured(site));
  if (configured) return { manager: configured, reason: 'configured' };
  return { manager: git, reason: 'default' };
}
