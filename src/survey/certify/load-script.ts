import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Runner } from './runner.js';

const LOAD_FAILED = 70;

/** It leaves at once, so that an entry which starts a server does not run into the time limit. */
const LOADER = `process.on('uncaughtException', (error) => {
  console.error((error?.name ?? 'Error') + ': ' + (error?.message ?? error));
  process.exit(${LOAD_FAILED});
});
await import(process.argv.pop());
process.exit(0);
`;

/** Imports a file in a fresh Node process, and says why that failed, if it did. */
export async function loadScript(
  file: string,
  isBin: boolean,
  runner: Runner,
): Promise<string | undefined> {
  // A file, because `node -e` would lend the entry globals such as `require` and `fs`.
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gatepost-'));
  const loader = path.join(folder, 'load.mjs');
  try {
    fs.writeFileSync(loader, LOADER);
    const url = pathToFileURL(path.join(runner.dir, file)).href;
    const result = await runner.run(process.execPath, [loader, url]);
    const { exitCode } = result;
    // A program that is given no arguments may well print its usage and exit 1.
    const leftByItself = isBin && exitCode !== undefined && exitCode !== LOAD_FAILED;
    if (exitCode === 0 || leftByItself) return undefined;
    return `${file} does not load: ${runner.describeFailure(result)}`;
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
