import type { Snapshot } from '../model/snapshot.js';
import { blobSnapshot, isFileMode, type Listing } from './blob-snapshot.js';
import { gitFields } from './git-process.js';
import type { Repository } from './repository.js';
import { DEFAULT_MAX_FILE_SIZE } from './size-limit.js';

export async function listCommit(repository: Repository, commit: string): Promise<Listing> {
  const listing = new Map<string, string>();
  const args = ['ls-tree', '-r', '-z', '--full-tree', commit];
  // Each entry is `MODE blob ID<tab>PATH`.
  for (const entry of await gitFields(repository.root, args)) {
    const tab = entry.indexOf('\t');
    if (isFileMode(entry)) listing.set(entry.slice(tab + 1), entry.slice(12, tab));
  }
  return listing;
}

export async function commitSnapshot(
  repository: Repository,
  commit: string,
  sizeLimit = DEFAULT_MAX_FILE_SIZE,
): Promise<Snapshot> {
  return blobSnapshot(repository, await listCommit(repository, commit), sizeLimit);
}
