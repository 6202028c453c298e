import { spawnSync } from 'node:child_process';
import type { Callback, Test } from 'uvu';

export function skipFor(test: Test, missing: string, name: string, body: Callback) {
  console.log(`skipped: ${name} (${missing} is not installed)`);
  test.skip(name, body);
}

/** Registers a test that needs another program. Where that is absent, it is skipped by name. */
export function testWith(test: Test, program: string, name: string, body: Callback) {
  if (spawnSync(program, ['--version']).status === 0) return test(name, body);
  skipFor(test, program, name, body);
}
