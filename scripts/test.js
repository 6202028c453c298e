// Runs the uvu suites, one process for each file and one process for each core at a time.
// Arguments keep only the files whose path holds one of them: `npm test -- checks/secrets`.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { compileTests } from './compile-tests.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** A file's tests are over before optimized code would pay for its making. */
const NODE_FLAGS = ['--no-opt'];
/** No test uses TLS, and reading certificates doubles Node's start-up. */
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

const filters = process.argv.slice(2);
const queue = fs
  .readdirSync('test', { recursive: true })
  .map((name) => `test/${name.replaceAll('\\', '/')}`)
  .filter((file) => file.endsWith('.test.ts'))
  .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)))
  .sort();
const scripts = queue.length > 0 ? await compileTests(queue) : undefined;
const totals = { passed: 0, failed: 0, skipped: 0 };

function runFile(file) {
  return new Promise((resolve) => {
    const options = { maxBuffer: 1 << 26, env: ENVIRONMENT };
    execFile(
      process.execPath,
      [...NODE_FLAGS, scripts.get(file)],
      options,
      (error, stdout, stderr) =>
        resolve({ crashed: error !== null, output: stripVTControlCharacters(stdout + stderr) }),
    );
  });
}

function countResults({ crashed, output }) {
  const read = (label) =>
    Number(new RegExp(`^\\s+${label}:\\s+(\\d+)$`, 'm').exec(output)?.[1] ?? 0);
  const passed = read('Passed');
  const failed = read('Total') - passed;
  // A file that dies, or ends without running a test, has no count of its own.
  const broken = failed === 0 && (crashed || passed + read('Skipped') === 0);
  return { passed, failed: broken ? 1 : failed, skipped: read('Skipped') };
}

async function work() {
  for (let file = queue.shift(); file; file = queue.shift()) {
    const started = performance.now();
    const result = await runFile(file);
    const counts = countResults(result);
    for (const key of Object.keys(totals)) totals[key] += counts[key];
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    console.log(`${counts.failed ? 'FAIL' : 'ok  '} ${file} (${counts.passed}, ${seconds} s)`);
    if (counts.failed) console.log(`${result.output}\nFor source lines: node --import tsx ${file}`);
    else for (const [line] of result.output.matchAll(/^skipped: .*/gm)) console.log(`     ${line}`);
  }
}

await Promise.all(Array.from({ length: os.availableParallelism() }, work));
const skipped = totals.skipped > 0 ? `, ${totals.skipped} skipped` : '';
console.log(`${totals.passed} passed, ${totals.failed} failed${skipped}`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
