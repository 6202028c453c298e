import type * as V8 from 'node:v8';

/** V8's optimizer is tuned for programs that run much longer than these commands do. */
const FLAGS: Record<string, string | undefined> = {
  // By default a third of the CPU time goes on optimized code that is ready too late.
  check: '--interrupt-budget=1500000',
  // Inlining the parser's many small methods takes a core from the threads that parse.
  scan: '--no-turbo-inlining',
};

/** Only on Node 20, where the flags were measured: an unknown one would print an error. */
export function tuneOptimizer(command: string, load: (id: string) => unknown): void {
  const flags = FLAGS[command];
  if (!flags || !process.versions.v8.startsWith('11.3.')) return;
  // Once a flag has changed, V8 rejects the code cache of Node's own modules.
  load('node:child_process');
  load('node:crypto');
  (load('node:v8') as typeof V8).setFlagsFromString(flags);
}
