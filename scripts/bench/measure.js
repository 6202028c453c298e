import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { HOME } from './corpus.js';

// NODE_EXTRA_CA_CERTS multiplies Node's start-up, which would flatter every ratio to it.
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** Runs one program to its end. */
export function run(cwd, [command, ...args], input = '') {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, { cwd, env: ENVIRONMENT });
    let output = '';
    child.stdout.on('data', (chunk) => (output += chunk));
    child.stderr.on('data', (chunk) => (output += chunk));
    child.stdin.on('error', () => undefined).end(input);
    child.on('error', reject).on('close', (status) => resolve({ status, output }));
  });
}

const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

/**
 * The median wall time of each contestant, in milliseconds. They take turns, so that a change in
 * the machine's load falls on all. The first round warms up, and does not count.
 */
export async function race(rounds, contestants) {
  const times = Object.fromEntries(Object.keys(contestants).map((name) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const [name, { prepare, start }] of Object.entries(contestants)) {
      await prepare?.();
      const started = performance.now();
      const results = [await start()].flat();
      if (round > 0) times[name].push(performance.now() - started);
      const failed = results.find(({ status }) => status !== 0 && status !== 1);
      if (failed) throw new Error(`${name} gave exit ${failed.status}:\n${failed.output}`);
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}

/** Runs a Node program, and adds its peak resident memory, threads included, in MB. */
export async function runWithPeak(cwd, [node, ...args]) {
  const [probe, result] = ['probe.cjs', 'peak.txt'].map((name) => path.join(HOME, name));
  const write = `require('fs').writeFileSync(${JSON.stringify(result)}, String(process.resourceUsage().maxRSS))`;
  fs.writeFileSync(probe, `process.on('exit', () => ${write});`);
  const ended = await run(cwd, [node, '--require', probe, ...args]);
  return { ...ended, peak: Number(fs.readFileSync(result, 'utf8')) / 1024 };
}

/** A command that is fast because it checks nothing must not win. */
export async function prove(name, start, evidence) {
  const results = [await start()].flat();
  const output = results.map((result) => result.output).join('');
  const missed = evidence.filter((text) => !output.includes(text));
  if (missed.length > 0 || results.some(({ status }) => status === 0)) {
    throw new Error(
      `${name} missed a planted fault (${missed.join(', ')}):\n${output.slice(0, 2000)}`,
    );
  }
}
