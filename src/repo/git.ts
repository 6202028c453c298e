import { simpleGit, type SimpleGit } from 'simple-git';
import { gitEnvironment } from './git-environment.js';
import { GitError, GitMissingError } from './git-error.js';

/** simple-git drops or refuses every `GIT_*` variable that is not named to it. */
function clientFor(cwd: string, onExit: (status: number, stderr: string) => void): SimpleGit {
  const environment = gitEnvironment();
  return simpleGit({
    baseDir: cwd,
    allowEnvironment: Object.keys(environment),
    // The user's own settings, where they come as GIT_CONFIG_KEY_0 and so on.
    allowConfig: Object.entries(environment)
      .filter(([name]) => name.startsWith('GIT_CONFIG_KEY_'))
      .map(([, key]) => key.toLowerCase()),
    unsafe: { allowUnsafeConfigEnvCount: true },
    // By default it stops reading 50 ms after git exits, which can cut the output short.
    completion: { onExit: false },
    errors(_, { exitCode, stdErr }) {
      onExit(exitCode, Buffer.concat(stdErr).toString());
      return undefined;
    },
  }).env(environment);
}

/** What a git command prints, without the last line end. Throws a `GitError` if it fails. */
export async function git(cwd: string, args: readonly string[]): Promise<string> {
  let failure: Error | undefined;
  const output = await clientFor(cwd, (status, stderr) => {
    if (status < 0) failure = new GitMissingError();
    else if (status !== 0) failure = new GitError(args, status, stderr);
  }).raw([...args]);
  if (failure) throw failure;
  return output.replace(/\r?\n$/, '');
}

/** For the commands that answer "no" with exit 1, such as `config --get` and `merge-base`. */
export async function gitOrNothing(
  cwd: string,
  args: readonly string[],
): Promise<string | undefined> {
  try {
    return await git(cwd, args);
  } catch (error) {
    if (error instanceof GitError && error.status === 1) return undefined;
    throw error;
  }
}

/** The commit that a revision names, with tags peeled. */
export function commitOf(cwd: string, revision: string): Promise<string | undefined> {
  const args = ['--verify', '--quiet', '--end-of-options', `${revision}^{commit}`];
  return gitOrNothing(cwd, ['rev-parse', ...args]);
}
