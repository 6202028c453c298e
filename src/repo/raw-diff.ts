import type { Difference } from '../model/snapshot.js';
import { isFileMode, type Listing } from './blob-snapshot.js';

/** Plumbing with these flags prints the same whatever the user's diff settings are. */
export const RAW_DIFF = ['--raw', '-z', '--no-abbrev', '--no-renames', '--ignore-submodules=all'];

/** An id is undefined on the side where the path is no regular file. */
export interface BlobChange {
  path: string;
  before: string | undefined;
  after: string | undefined;
}

/** Reads one record, `:MODE MODE ID ID STATUS`. A change of mode alone gives nothing. */
export function parseRawRecord(record: string, path: string): BlobChange | undefined {
  const [oldMode = '', newMode = '', oldId, newId] = record.slice(1).split(' ');
  const before = isFileMode(oldMode) ? oldId : undefined;
  const after = isFileMode(newMode) ? newId : undefined;
  return before === after ? undefined : { path, before, after };
}

export function parseRawDiff(fields: readonly string[]): BlobChange[] {
  const changes: BlobChange[] = [];
  for (let index = 0; index < fields.length; index += 2) {
    const change = parseRawRecord(fields[index] ?? '', fields[index + 1] ?? '');
    if (change) changes.push(change);
  }
  return changes;
}

export function differenceOf(changes: readonly BlobChange[]): Difference {
  const difference: Difference = { added: [], modified: [], removed: [] };
  for (const { path, before, after } of changes) {
    if (before === undefined) difference.added.push(path);
    else if (after === undefined) difference.removed.push(path);
    else difference.modified.push(path);
  }
  return difference;
}

/** One side of the changes, laid over `base`. */
export function listSide(
  changes: readonly BlobChange[],
  side: 'before' | 'after',
  base?: Listing,
): Listing {
  const listing = new Map(base);
  for (const change of changes) {
    const id = change[side];
    if (id === undefined) listing.delete(change.path);
    else listing.set(change.path, id);
  }
  return listing;
}
