import { createHash } from 'node:crypto';
import type { Snapshot } from './snapshot.js';

/** A file's new content, or null where it is gone. */
export type Edits = ReadonlyMap<string, string | Uint8Array | null>;

const EMPTY: Snapshot = {
  paths: [],
  has: () => false,
  contentId: () => undefined,
  read: () => Promise.resolve({ unreadable: 'no such file' }),
};

export function memorySnapshot(files: Record<string, string | Uint8Array>): Snapshot {
  return withEdits(EMPTY, new Map(Object.entries(files)));
}

/** What `base` would be after the edits, with nothing written anywhere. */
export function withEdits(base: Snapshot, edits: Edits): Snapshot {
  const written = new Map<string, Uint8Array>();
  for (const [path, content] of edits) {
    if (content !== null) written.set(path, Buffer.from(content));
  }
  const sourceOf = (path: string): Snapshot => (edits.has(path) ? EMPTY : base);
  return {
    paths: [...base.paths.filter((path) => !edits.has(path)), ...written.keys()].sort(),
    has: (path) => written.has(path) || sourceOf(path).has(path),
    contentId(path) {
      const bytes = written.get(path);
      if (!bytes) return sourceOf(path).contentId(path);
      return createHash('sha256').update(bytes).digest('hex');
    },
    read(path) {
      const bytes = written.get(path);
      return bytes ? Promise.resolve({ bytes }) : sourceOf(path).read(path);
    },
  };
}
