import type { Snapshot } from '../model/snapshot.js';
import { blobSnapshot, isFileMode, type Listing } from './blob-snapshot.js';
import { gitFields } from './git-process.js';
import type { Repository } from './repository.js';
import { DEFAULT_MAX_FILE_SIZE } from './size-limit.js';

/** The files of a commit under `folder`, with paths relative to that. */
export async function listCommit(
  repository: Repository,
  commit: string,
  folder = '',
): Promise<Listing> {
  const prefix = folder && `${folder}/`;
  const listing = new Map<string, string>();
  const args = ['ls-tree', '-r', '-z', '--full-tree', commit];
  // Each entry is `MODE blob ID<tab>PATH`.
  for (const entry of await gitFields(repository.root, args)) {
    const tab = entry.indexOf('\t');
    if (!isFileMode(entry) || !entry.startsWith(prefix, tab + 1)) continue;
    listing.set(entry.slice(tab + 1 + prefix.length), entry.slice(12, tab));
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
