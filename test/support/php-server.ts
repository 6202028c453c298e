import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as assert from 'uvu/assert';
import type { Sandbox } from './sandbox.js';

/** Serves the sandbox with `php -S` on loopback while `use` runs. */
export async function withPhpServer(
  sandbox: Sandbox,
  env: Record<string, string>,
  use: (origin: string) => Promise<void>,
) {
  // A warning is then printed before the status is set, and so shows as a wrong status.
  const args = ['-d', 'display_errors=1', '-d', 'output_buffering=0', '-S', '127.0.0.1:0'];
  const server = spawn('php', args, { cwd: sandbox.dir, env: { ...sandbox.env, ...env } });
  try {
    const [banner] = await once(server.stderr, 'data');
    const [origin] = /http:\/\/127[^)]+/.exec(String(banner)) ?? [];
    assert.ok(origin, String(banner));
    await use(origin);
  } finally {
    server.kill();
  }
}
