import { spawnSync } from 'node:child_process';
import type { Callback, Test } from 'uvu';

/** Registers a test that needs another program. Where that is absent, it is skipped by name. */
export function testWith(test: Test, program: string, name: string, body: Callback) {
  if (spawnSync(program, ['--version']).status === 0) return test(name, body);
  console.log(`skipped: ${name} (${program} is not installed)`);
  test.skip(name, body);
}
