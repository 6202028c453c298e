import { once } from '../model/collections.js';
import type { Snapshot } from '../model/snapshot.js';
import type { Repository } from './repository.js';

/** The blob id of each regular file. */
export type Listing = ReadonlyMap<string, string>;

/** Leaves out links (120000) and submodules (160000). */
export function isFileMode(mode: string): boolean {
  return mode.startsWith('100');
}

/** A snapshot whose contents come from git's object store. */
export function blobSnapshot(
  repository: Repository,
  listing: Listing,
  sizeLimit: number,
): Snapshot {
  const paths = once(() => [...listing.keys()].sort());
  return {
    get paths() {
      return paths();
    },
    has: (path) => listing.has(path),
    contentId: (path) => listing.get(path),
    read(path) {
      const id = listing.get(path);
      if (id === undefined) return Promise.resolve({ unreadable: 'no such file' });
      return repository.blobs.read(id, sizeLimit);
    },
  };
}
