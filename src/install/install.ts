import fs from 'node:fs';
import path from 'node:path';
import { applyChanges, type FileChange } from '../rewrite/apply-changes.js';
import { chooseManager, MANAGERS, runningManager, type Choice } from './detect.js';
import { filesIn, isFolder, isWithin } from './files.js';
import type { Advice, ManagerName, Plan } from './manager.js';
import { joinPlans } from './plans.js';
import { madeHooksFolder, recordChanges, recordRemoval } from './record.js';
import type { Site } from './site.js';

export interface ChangedFile {
  action: 'created' | 'changed' | 'removed' | 'renamed';
  /** From the top of the work tree. */
  path: string;
  from?: string;
  /** It lies in the work tree, and so is there to be committed. */
  isShared: boolean;
}

export interface Outcome {
  files: ChangedFile[];
  advice: Advice[];
}

export interface InstallPlan extends Required<Plan> {
  manager: ManagerName;
  reason: Choice['reason'];
}

const ACTIONS = { create: 'created', edit: 'changed', remove: 'removed', move: 'renamed' } as const;

/** A file that is removed to make room for another shows as one change. */
function describe(site: Site, changes: FileChange[]): ChangedFile[] {
  const files = new Map<string, ChangedFile>();
  for (const change of changes) {
    const file = path.join(site.root, change.path);
    const isRewritten = change.kind === 'create' && files.has(change.path);
    files.set(change.path, {
      action: isRewritten ? 'changed' : ACTIONS[change.kind],
      path: change.path,
      ...(change.kind === 'move' && { from: change.from }),
      isShared: isWithin(file, site.root) && !isWithin(file, site.commonDir),
    });
  }
  return [...files.values()];
}

function removeEmptiedFolders(site: Site, changes: FileChange[], keep: string[]): void {
  for (const change of changes.filter(({ kind }) => kind === 'remove')) {
    let folder = path.dirname(path.join(site.root, change.path));
    while (!keep.includes(folder) && isFolder(folder) && filesIn(folder).length === 0) {
      fs.rmdirSync(folder);
      folder = path.dirname(folder);
    }
  }
}

/** Makes every change of a plan, or none. */
export function carryOut(site: Site, { changes, advice }: Required<Plan>): Outcome {
  const keep = madeHooksFolder(site) ? [] : [site.hooksDir, site.defaultHooksDir];
  applyChanges(site.root, changes);
  removeEmptiedFolders(site, changes, keep);
  return { files: describe(site, changes), advice };
}

function rivalAdvice(site: Site, chosen: ManagerName): Advice[] {
  const by = runningManager(site)?.name;
  const isPlain = (name: ManagerName): boolean => name === 'git' || name === 'pre-commit';
  return by && isPlain(chosen) && !isPlain(by) ? [{ kind: 'overwritten', by }] : [];
}

export function planInstall(site: Site, asked?: ManagerName): InstallPlan {
  const { manager, reason } = chooseManager(site, asked);
  const own = { changes: recordChanges(site), advice: rivalAdvice(site, manager.name) };
  return { ...joinPlans([manager.planInstall(site), own]), manager: manager.name, reason };
}

/** Without a name it looks at every manager, since the team may have switched after `init`. */
export function planUninstall(site: Site, asked?: ManagerName): Required<Plan> {
  // Under the pre-commit framework, the hooks are plain ones.
  const name = asked === 'pre-commit' ? 'git' : asked;
  const plans = MANAGERS.map((manager) => ({ manager, plan: manager.planUninstall(site) }));
  const chosen = plans.filter(({ manager }) => !name || manager.name === name);
  const remains = plans.some((other) => !chosen.includes(other) && other.plan.changes.length > 0);
  const record = { changes: remains ? [] : recordRemoval(site) };
  return joinPlans([...chosen.map(({ plan }) => plan), record]);
}
