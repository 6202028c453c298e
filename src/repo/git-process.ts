// git for the commit hook and for bulk data. simple-git (git.ts) gives only whole strings, takes
// no stdin, and waits 50 ms after a command that prints nothing.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from '../model/collections.js';
import { gitEnvironment } from './git-environment.js';
import { GitError, startFailure } from './git-error.js';

const environment = once(gitEnvironment);

export interface GitProcess {
  child: ChildProcessWithoutNullStreams;
  /** Rejects unless git exits with 0. */
  finished: Promise<void>;
}

export function startGit(cwd: string, args: readonly string[]): GitProcess {
  const child = spawn('git', args, { cwd, env: environment(), windowsHide: true });
  let stderr = '';
  child.stderr.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
  // A git that stops reading has failed, and its exit status says why.
  child.stdin.on('error', () => undefined);
  const finished = new Promise<void>((resolve, reject) => {
    child.on('error', (error) => reject(startFailure(error)));
    child.on('close', (status) => {
      if (status === 0) resolve();
      else reject(new GitError(args, status, stderr));
    });
  });
  return { child, finished };
}

export async function gitBytes(cwd: string, args: readonly string[], input = ''): Promise<Buffer> {
  const { child, finished } = startGit(cwd, args);
  const chunks: Buffer[] = [];
  child.stdout.on('data', (chunk: Buffer) => chunks.push(chunk));
  child.stdin.end(input);
  await finished;
  return Buffer.concat(chunks);
}

/** The fields of a command's `-z` output. */
export async function gitFields(cwd: string, args: readonly string[]): Promise<string[]> {
  return (await gitBytes(cwd, args)).toString().split('\0').slice(0, -1);
}
