import { EngineError, UsageError } from '../model/errors.js';
import { differenceBetween } from '../model/snapshot.js';
import { blobSnapshot } from '../repo/blob-snapshot.js';
import { listCommit } from '../repo/commit-snapshot.js';
import { relativePath } from '../repo/disk-paths.js';
import { commitOf, git, gitOrNothing } from '../repo/git.js';
import { parentWithOwnConfig, plainParent, type Parent } from './parent.js';
import type { WorkTree } from './scan.js';

const FETCH_MORE = 'fetch more history (in GitHub Actions, `fetch-depth: 0`)';

async function defaultBases(root: string): Promise<string[]> {
  const remotes = (await git(root, ['remote'])).split('\n');
  const remote = remotes.includes('origin') ? 'origin' : remotes[0];
  const { GITHUB_BASE_REF } = process.env;
  const branches = GITHUB_BASE_REF ? [GITHUB_BASE_REF] : ['HEAD', 'main', 'master'];
  const tracking = branches.map((branch) => `${remote || 'origin'}/${branch}`);
  return GITHUB_BASE_REF ? [...tracking, GITHUB_BASE_REF] : tracking;
}

async function firstCommit(root: string, revisions: string[]): Promise<string | undefined> {
  for (const revision of revisions) {
    const commit = await commitOf(root, revision);
    if (commit) return commit;
  }
  return undefined;
}

async function mergeBaseOf(root: string, base: string | undefined): Promise<string> {
  const revisions = base ? [base] : await defaultBases(root);
  const commit = await firstCommit(root, revisions);
  const mergeBase = commit && (await gitOrNothing(root, ['merge-base', commit, 'HEAD']));
  if (mergeBase) return mergeBase;
  const [name] = revisions;
  if ((await git(root, ['rev-parse', '--is-shallow-repository'])) === 'true') {
    throw new EngineError(
      `This clone is too shallow to find the merge base with ${name}: ${FETCH_MORE}.`,
    );
  }
  const problem = commit ? 'shares no history with HEAD' : 'is not a commit here';
  throw new UsageError(`${name} ${problem}: name the branch to compare with in --diff-base.`);
}

/** The commit where the work tree's branch left `base`, as a parent. */
export async function mergeBaseParent(
  { site, engine, snapshot }: WorkTree,
  base?: string,
): Promise<Parent> {
  const { repository, root, config } = site;
  if (!repository?.head) {
    throw new UsageError('--diff-only needs a git repository with a commit: leave it out here.');
  }
  const commit = await mergeBaseOf(repository.root, base);
  const listing = await listCommit(repository, commit, relativePath(repository.root, root));
  const before = blobSnapshot(repository, listing, config.max_file_size);
  const createParent = engine.options.configPath ? plainParent : parentWithOwnConfig;
  return createParent(engine, before, differenceBetween(before, snapshot));
}
