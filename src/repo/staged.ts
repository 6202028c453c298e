import type { Listing } from './blob-snapshot.js';
import { listIndex, parentsOfIndex, stagedSince } from './index-listing.js';
import type { BlobChange } from './raw-diff.js';
import { requireRepository, type Repository } from './repository.js';

/** The commit that is about to be made. */
export interface Staged {
  repository: Repository;
  listing: Listing;
  /** What it changes, for each of its parents. */
  changes: BlobChange[][];
}

export async function readStaged(cwd: string): Promise<Staged> {
  const repository = await requireRepository(cwd);
  const [listing, changes] = await Promise.all([
    listIndex(repository),
    Promise.all(parentsOfIndex(repository).map((parent) => stagedSince(repository, parent))),
  ]);
  return { repository, listing, changes };
}
