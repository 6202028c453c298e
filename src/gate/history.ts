import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../model/errors.js';
import { listCommits } from '../repo/commit-changes.js';
import { relativePath } from '../repo/disk-paths.js';
import { judgeCommits } from './commit-secrets.js';
import type { Judgement } from './result.js';
import type { WorkTree } from './scan.js';

const SHALLOW =
  'This clone is shallow, so older commits were not searched: run `git fetch --unshallow`.';

/** Secrets in every commit that any ref reaches. */
export async function scanHistory(
  tree: WorkTree,
): Promise<{ judgement: Judgement; warnings: string[] }> {
  const { site, engine, policy, snapshot } = tree;
  const { repository } = site;
  if (!repository) throw new UsageError('--history needs a git repository: leave it out here.');
  if (!engine.checks.some(({ name }) => name === 'secrets')) {
    throw new UsageError('--history searches for secrets only: add secrets to --checks.');
  }
  const commits = await listCommits(repository, [], ['--all']);
  const folder = relativePath(repository.root, site.root);
  const judgement = await judgeCommits(engine, policy, {
    repository,
    folder,
    commits,
    tip: snapshot,
  });
  const isShallow = fs.existsSync(path.join(repository.commonDir, 'shallow'));
  return { judgement, warnings: isShallow ? [SHALLOW] : [] };
}
