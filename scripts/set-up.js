// Installs and builds whatever is missing or out of date. It must run with no dependency present,
// and prints only to stderr, since stdout belongs to the command that follows.
// The type declarations are slow: --types keeps them up to date, and --no-types does without them.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, args, shell = false) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

function isBuilt(target) {
  const builtAt = fs.statSync(target, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = ['src', 'scripts'].flatMap((folder) =>
    fs.readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
  );
  return [...sources, 'package.json'].every((file) => fs.statSync(file).mtimeMs <= builtAt);
}

if (!fs.existsSync('node_modules/rolldown')) {
  // The flags undo what a surrounding `npm install --global` or `npm pack` passes down.
  const undo = '--global=false --prefix . --include=dev --no-install-links --no-dry-run';
  run('npm', ['ci', '--ignore-scripts', ...undo.split(' ')], process.platform === 'win32');
}

const flags = process.argv.slice(2);
const TYPES = 'dist/types/index.d.ts';
const hasTypes = flags.includes('--types') ? isBuilt(TYPES) : fs.existsSync(TYPES);
const isReady = isBuilt('dist/gatepost.cjs') && (hasTypes || flags.includes('--no-types'));
if (!isReady) run(process.execPath, ['scripts/build.js', ...flags]);
