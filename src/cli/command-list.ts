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
  check: {
    summary: 'Judge the staged changes, as the commit hook does',
    load: () => import('./commands/check.js'),
  },
  'pre-push': {
    summary: 'Judge the pushed commits, then readiness, as the push hook does',
    load: () => import('./commands/pre-push.js'),
  },
  scan: {
    summary: 'Run every check on a work tree',
    load: () => import('./commands/scan.js'),
  },
  baseline: {
    summary: "Accept today's findings, drop the fixed ones, or list them",
    load: () => import('./commands/baseline.js'),
  },
  explain: {
    summary: "Show a rule's reason, examples and remedy",
    load: () => import('./commands/explain.js'),
  },

  // Webhooks
  inventory: {
    summary: 'List the webhook handlers and whether each is verified',
    load: () => import('./commands/inventory.js'),
  },
  fix: {
    summary: 'Repair the webhook faults that have a mechanical remedy',
    load: () => import('./commands/fix.js'),
  },

  // Tiers
  recon: {
    summary: 'Suggest a tier for each file and symbol',
    load: () => import('./commands/recon.js'),
  },
  wire: {
    summary: 'List every import that breaks the tiers',
    load: () => import('./commands/wire.js'),
  },
  certify: {
    summary: 'Score a package out of 100',
    load: () => import('./commands/certify.js'),
  },
  auto: {
    summary: 'Move untiered files into tiers, and rewrite their imports',
    load: () => import('./commands/auto.js'),
  },
  demo: {
    summary: 'Try the tier tools on a sample project',
    load: () => import('./commands/demo.js'),
  },

  // Readiness
  preflight: {
    summary: 'Say whether the repository is ready to work in',
    load: () => import('./commands/preflight.js'),
  },
  release: {
    summary: 'Say whether the package is ready to publish',
    load: () => import('./commands/release.js'),
  },
  sync: {
    summary: 'Copy names and versions from package.json to server.json and other files',
    load: () => import('./commands/sync.js'),
  },
};
