import { codeOf, EngineError, messageOf } from '../model/errors.js';

export class GitError extends EngineError {
  constructor(
    args: readonly string[],
    readonly status: number | null,
    readonly stderr: string,
  ) {
    const lines = stderr.trim().split('\n');
    const cause = lines.find((line) => /^(?:fatal|error):/.test(line)) ?? lines[0];
    super(`\`git ${args[0]}\` failed (${cause || `exit ${status}`}), so nothing was judged.`);
  }
}

export class GitMissingError extends EngineError {
  constructor() {
    super('git was not found: install it, or add it to PATH.');
  }
}

export function startFailure(error: unknown): EngineError {
  if (codeOf(error) === 'ENOENT') return new GitMissingError();
  return new EngineError(`git could not be started (${messageOf(error)}).`);
}
