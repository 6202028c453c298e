import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { maskSecrets } from '../../checks/secrets/mask-secrets.js';
import { MASK } from '../../model/mask.js';
import { runProgram, type ProgramResult } from '../../repo/run-program.js';
import { Disk } from '../checkout/disk.js';
import type { CommandRun, Release } from '../release-context.js';

/** Set for each script, so that one which runs `gatepost release` does not start itself again. */
export const RUNNING_IN = 'GATEPOST_RELEASE_RUNNING_IN';

const KEPT_OUTPUT = 200_000;
const SECRET_NAME = /KEY|TOKEN|SECRET|PASSWORD/i;
const NO_NETWORK =
  /\b(?:ENOTFOUND|EAI_AGAIN|ECONNREFUSED|ECONNRESET|ETIMEDOUT|ENETUNREACH|EHOSTUNREACH|ENOTCACHED|ERR_PNPM_META_FETCH_FAIL|ConnectionRefused)\b/;

export interface Invocation {
  id: string;
  /** A program with its arguments, or a line for the shell. */
  command: string[] | string;
  /** Relative to `root`, which is the project's unless it is given. */
  folder?: string;
  root?: string;
  seconds?: number;
  env?: Record<string, string>;
}

export interface Finished extends CommandRun {
  /** Not masked: for parsing only. */
  stdout: string;
  /** How it ended, as in "exited with 1". */
  ending: string;
}

/** A script may print a short password that no rule would know, but the environment does. */
function maskOutput(output: string): string {
  const values = Object.entries(process.env).flatMap(([name, value = '']) =>
    SECRET_NAME.test(name) && !name.startsWith('GIT_CONFIG_') && value.length >= 8 ? [value] : [],
  );
  const plain = stripVTControlCharacters(output).replace(/\r\n?/g, '\n');
  const kept = plain.length > KEPT_OUTPUT ? plain.slice(-KEPT_OUTPUT).replace(/.*/, '') : plain;
  return maskSecrets(values.reduce((text, value) => text.replaceAll(value, MASK), kept));
}

function endingOf({ notFound, timedOut, exitCode }: ProgramResult, seconds: number): string {
  if (notFound) return 'is not installed';
  if (timedOut) return `timed out after ${seconds} s, and was ended`;
  return exitCode === undefined ? 'was ended by a signal' : `exited with ${exitCode}`;
}

/** Runs a command with a time limit, and notes it for the report. */
export async function runCommand(invocation: Invocation, release: Release): Promise<Finished> {
  const { id, command, folder = '', root = release.disk.root, env } = invocation;
  const { seconds = release.config.release.script_timeout } = invocation;
  const [program = '', ...args] = [command].flat();
  const bins = path.join(root, 'node_modules', '.bin');
  const shell = typeof command === 'string';
  const result = await runProgram(program, args, {
    cwd: path.join(root, folder),
    timeoutMs: seconds * 1000,
    shell,
    env: {
      CI: 'true',
      NO_COLOR: '1',
      npm_config_update_notifier: 'false',
      [RUNNING_IN]: release.disk.root,
      ...(shell && { PATH: `${bins}${path.delimiter}${process.env.PATH}` }),
      ...env,
    },
  });
  release.disk.forgetListings();
  const run = {
    id,
    command: maskSecrets([program, ...args].join(' ')),
    folder,
    succeeded: result.exitCode === 0,
    output: maskOutput(result.output.replaceAll(root + path.sep, '')),
  };
  release.commands.push(run);
  return { ...run, stdout: result.stdout, ending: endingOf(result, seconds) };
}

/** Keeps npm from trying again for a minute where there is no network. */
export const IMPATIENT = { npm_config_fetch_retries: '0', npm_config_fetch_timeout: '30000' };

export function lacksNetwork({ succeeded, output }: CommandRun): boolean {
  return !succeeded && NO_NETWORK.test(output);
}

/** Does some work in a temporary copy of these files, which is removed afterwards. */
export async function inCopy<T>(
  disk: Disk,
  paths: readonly string[],
  work: (root: string) => Promise<T>,
): Promise<T> {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'gatepost-copy-')));
  try {
    for (const file of paths.filter((each) => disk.isFile(each))) {
      fs.cpSync(disk.absolute(file), path.join(root, file), { dereference: true });
    }
    return await work(root);
  } finally {
    fs.rmSync(root, { recursive: true, force: true, maxRetries: 3 });
  }
}
