import type * as V8 from 'node:v8';

/** V8's optimizer is tuned for programs that run much longer than these commands do. */
const OPTIMIZER_FLAGS: Record<string, string | undefined> = {
  // By default a third of the CPU time goes on optimized code that is ready too late.
  check: '--interrupt-budget=1500000',
  // Inlining the parser's many small methods takes a core from the threads that parse.
  scan: '--no-turbo-inlining',
};

/**
 * By default the heap grows to four times what is alive before it is collected. And V8 takes the
 * values of a simulation for long-lived, and puts them where only such a collection frees them.
 */
const HEAP_FLAGS = '--heap-growing-percent=50 --no-allocation-site-pretenuring';
const ANALYSING_EVERY_FILE = ['scan', 'inventory', 'fix'];

const V8_OF_NODE_20 = 11;
const V8_OF_NODE_24 = 13;

/** Only on the versions where the flags were measured: an unknown one would print an error. */
function flagsFor(command: string): string[] {
  const version = Number.parseInt(process.versions.v8);
  const optimizer = version === V8_OF_NODE_20 ? OPTIMIZER_FLAGS[command] : undefined;
  const limitsHeap = version <= V8_OF_NODE_24 && ANALYSING_EVERY_FILE.includes(command);
  return [...(optimizer ? [optimizer] : []), ...(limitsHeap ? [HEAP_FLAGS] : [])];
}

export function tuneV8(command: string, load: (id: string) => unknown): void {
  const flags = flagsFor(command);
  if (flags.length === 0) return;
  // Once a flag has changed, V8 rejects the code cache of Node's own modules.
  load('node:child_process');
  load('node:crypto');
  (load('node:v8') as typeof V8).setFlagsFromString(flags.join(' '));
}
