import type * as V8 from 'node:v8';

/** About ten times the default. Code that stays hot, as in a large commit, is still optimized. */
const BUDGET = 1_500_000;

/**
 * In a run as short as a hook's, V8 spends a third of the CPU time on optimized code that is
 * ready too late. Only Node 20's V8 is known to have this flag, and an unknown one prints an error.
 */
export function delayOptimizer(load: (id: string) => unknown): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  // Once a flag has changed, V8 rejects the code cache of Node's own modules.
  load('node:child_process');
  load('node:crypto');
  (load('node:v8') as typeof V8).setFlagsFromString(`--interrupt-budget=${BUDGET}`);
}
