import type { Command } from './command.js';

export interface CommandEntry {
  summary: string;
  load(): Promise<{ command: Command }>;
}

/** In the order of the help. Each command is a chunk of its own, loaded when it is run. */
export const COMMANDS: Record<string, CommandEntry> = {
  // Setting up

  // The gate

  // Webhooks

  // Tiers

  // Readiness
};
