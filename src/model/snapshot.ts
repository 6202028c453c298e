/** A file's bytes, or why they cannot be had. */
export type Content = { bytes: Uint8Array } | { unreadable: string };

/**
 * The regular files of the index, a commit, a work tree or a test. Paths are relative, with `/`.
 * Links and submodules are not in it.
 */
export interface Snapshot {
  readonly paths: readonly string[];
  has(path: string): boolean;
  /** Equal ids mean equal bytes. In a repository this is git's blob id. */
  contentId(path: string): string | undefined;
  read(path: string): Promise<Content>;
}

/** The paths that differ between two snapshots. */
export interface Difference {
  added: string[];
  modified: string[];
  removed: string[];
}

export function differenceBetween(before: Snapshot, after: Snapshot): Difference {
  const isModified = (path: string): boolean => before.contentId(path) !== after.contentId(path);
  return {
    added: after.paths.filter((path) => !before.has(path)),
    modified: after.paths.filter((path) => before.has(path) && isModified(path)),
    removed: before.paths.filter((path) => !after.has(path)),
  };
}
