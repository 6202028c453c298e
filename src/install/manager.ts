import type { FileChange } from '../rewrite/apply-changes.js';
import type { Site } from './site.js';

export const HOOKS = ['pre-commit', 'pre-merge-commit', 'pre-push'] as const;

export type Hook = (typeof HOOKS)[number];

export const MANAGER_NAMES = [
  'git',
  'husky',
  'lefthook',
  'simple-git-hooks',
  'pre-commit',
] as const;

export type ManagerName = (typeof MANAGER_NAMES)[number];

/** What the user should know about an installation, or has still to do. */
export type Advice =
  /** Some hook will not run until this command has been run at the top of the work tree. */
  | { kind: 'activate'; command: string }
  /** The manager's generated hooks still mention gatepost until this command has been run. */
  | { kind: 'refresh'; command: string }
  /** This manager will replace the plain hooks at its next install. */
  | { kind: 'overwritten'; by: ManagerName }
  /** lefthook will stop running this hook of the user's, now that its config names it. */
  | { kind: 'displaced'; path: string }
  /** Other repositories may use this hooks folder too. */
  | { kind: 'shared-folder'; path: string }
  /** A lefthook setting that decides whether or when gatepost runs. */
  | { kind: 'hook-setting'; hook: Hook; setting: 'skip' | 'only' | 'parallel' }
  | { kind: 'share-entry' }
  | { kind: 'entry-in-use' };

/** An edit that gatepost cannot make safely, and leaves to the user. */
export interface ManualEdit {
  path: string;
  /** Completes "because …". */
  reason: string;
  lines: string;
}

/** Planning writes nothing, so a refusal leaves everything as it was. */
export interface Plan {
  changes: FileChange[];
  advice?: Advice[];
  /** With any of these, no change is made. */
  manualEdits?: ManualEdit[];
}

/** One way of running git hooks. gatepost edits its files, and never runs it. */
export interface Manager {
  name: ManagerName;
  /** Whether git, in running this file of its hooks folder, runs the manager. */
  owns(site: Site, hookFile: string): boolean;
  isConfigured(site: Site): boolean;
  planInstall(site: Site): Plan;
  planUninstall(site: Site): Plan;
}
