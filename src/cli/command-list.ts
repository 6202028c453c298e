import type { Command } from './command.js';

export interface CommandEntry {
  summary: string;
  load(): Promise<{ command: Command }>;
}

/** In the order of the help. Each command is a chunk of its own, loaded when it is run. */
export const COMMANDS: Record<string, CommandEntry> = {
  // Setting up
  init: {
    summary: 'Install the commit, merge and push hooks',
    load: () => import('./commands/init.js'),
  },
  uninstall: {
    summary: 'Remove the hooks',
    load: () => import('./commands/uninstall.js'),
  },

  // The gate

  // Webhooks

  // Tiers

  // Readiness
};
