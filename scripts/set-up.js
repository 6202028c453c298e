// Installs and builds whatever is missing or out of date. It must run with no dependency present,
// and prints only to stderr, since stdout belongs to the command that follows.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, args, shell = false) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

function isBuilt() {
  const builtAt = fs.statSync('dist/gatepost.cjs', { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = fs.readdirSync('src', { recursive: true }).map((name) => `src/${name}`);
  return [...sources, 'package.json'].every((file) => fs.statSync(file).mtimeMs <= builtAt);
}

if (!fs.existsSync('node_modules/rolldown')) {
  // The flags undo what a surrounding `npm install --global` or `npm pack` passes down.
  const flags = '--global=false --prefix . --include=dev --ignore-scripts --no-dry-run';
  run('npm', ['ci', ...flags.split(' ')], process.platform === 'win32');
}
if (!isBuilt()) run(process.execPath, ['scripts/build.js']);
