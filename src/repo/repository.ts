import path from 'node:path';
import { UsageError } from '../model/errors.js';
import { BlobReader } from './blob-reader.js';
import { GitError, GitMissingError } from './git-error.js';
import { gitBytes } from './git-process.js';

export interface Repository {
  /** The top of the work tree. All three folders are absolute. */
  root: string;
  /** This worktree's own git directory. */
  gitDir: string;
  /** The git directory that all worktrees share. */
  commonDir: string;
  objectFormat: 'sha1' | 'sha256';
  /** Undefined before the first commit. */
  head: string | undefined;
  blobs: BlobReader;
}

const LOCATE = ['--absolute-git-dir', '--git-common-dir', '--show-object-format'];
/** `--revs-only` prints nothing, and does not fail, for a HEAD that has no commit yet. */
const HEAD = ['--revs-only', 'HEAD'];

async function locate(cwd: string, rootFlag: string): Promise<Repository> {
  const output = await gitBytes(cwd, ['rev-parse', rootFlag, ...LOCATE, ...HEAD]);
  const [root = '', gitDir = '', commonDir = '', format, head] = output.toString().split('\n');
  return {
    root: path.resolve(root),
    gitDir: path.resolve(gitDir),
    commonDir: path.resolve(cwd, commonDir),
    objectFormat: format === 'sha256' ? 'sha256' : 'sha1',
    head: head || undefined,
    blobs: new BlobReader(path.resolve(root)),
  };
}

function says(error: unknown, words: string): boolean {
  return error instanceof GitError && error.stderr.includes(words);
}

/** The repository around a folder. In a bare one, `root` is the git directory. */
export async function requireRepository(cwd: string, { bare = false } = {}): Promise<Repository> {
  try {
    return await locate(cwd, '--show-toplevel');
  } catch (error) {
    const hasNoWorkTree = says(error, 'must be run in a work tree');
    if (hasNoWorkTree && bare) return locate(cwd, '--absolute-git-dir');
    if (!hasNoWorkTree && !says(error, 'not a git repository (or any')) throw error;
    throw new UsageError(
      'This is not the work tree of a git repository: go to one, or use `gatepost scan`, which needs none.',
    );
  }
}

/** Undefined outside a repository, and where git is not installed. */
export async function findRepository(cwd: string): Promise<Repository | undefined> {
  try {
    return await requireRepository(cwd);
  } catch (error) {
    if (error instanceof UsageError || error instanceof GitMissingError) return undefined;
    throw error;
  }
}
