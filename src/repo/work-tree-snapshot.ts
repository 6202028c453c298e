import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { codeOf } from '../model/errors.js';
import type { Content, Snapshot } from '../model/snapshot.js';
import type { Table } from './cache-table.js';
import { tooLarge } from './size-limit.js';
import type { DiskPaths } from './work-tree-files.js';

/** A file changed this recently could change again within one tick of the file system's clock. */
const RACY_MS = 2000;

interface Options {
  sizeLimit: number;
  objectFormat?: string;
  /** Remembers content ids by size and times, so that an unchanged file is not read again. */
  knownIds?: Table;
}

interface DiskFile {
  place: string | Buffer;
  /** Undefined where even that is denied. The whole of `Stats` takes 800 bytes for each file. */
  stats: Pick<fs.Stats, 'ino' | 'size' | 'mtimeMs' | 'ctimeMs'> | undefined;
  id: string | undefined;
}

function findFile(place: string | Buffer): DiskFile | undefined {
  try {
    const stats = fs.lstatSync(place, { throwIfNoEntry: false });
    if (!stats?.isFile()) return undefined;
    const { ino, size, mtimeMs, ctimeMs } = stats;
    return { place, stats: { ino, size, mtimeMs, ctimeMs }, id: undefined };
  } catch (error) {
    return codeOf(error) === 'ENOTDIR' ? undefined : { place, stats: undefined, id: undefined };
  }
}

function readFile({ place, stats }: DiskFile, sizeLimit: number): Content {
  if (stats && stats.size > sizeLimit) return tooLarge(stats.size, sizeLimit);
  try {
    return { bytes: fs.readFileSync(place) };
  } catch (error) {
    return { unreadable: `it could not be read (${codeOf(error)})` };
  }
}

function blobId(bytes: Uint8Array, objectFormat: string): string {
  return createHash(objectFormat).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
}

class WorkTreeSnapshot implements Snapshot {
  readonly paths: readonly string[];
  private readonly files = new Map<string, DiskFile>();
  private readonly settledBefore = Date.now() - RACY_MS;

  constructor(
    places: DiskPaths,
    private readonly options: Options,
  ) {
    for (const [path, place] of places) {
      const file = findFile(place);
      if (file) this.files.set(path, file);
    }
    this.paths = [...this.files.keys()].sort();
  }

  has(path: string): boolean {
    return this.files.has(path);
  }

  contentId(path: string): string | undefined {
    const file = this.files.get(path);
    return file && (file.id ??= this.identify(file));
  }

  read(path: string): Promise<Content> {
    const file = this.files.get(path);
    const content = file ? readFile(file, this.options.sizeLimit) : { unreadable: 'no such file' };
    return Promise.resolve(content);
  }

  private identify(file: DiskFile): string {
    const { knownIds, sizeLimit, objectFormat = 'sha1' } = this.options;
    const { ino, size, mtimeMs, ctimeMs = Infinity } = file.stats ?? {};
    // A template would keep every piece, at three times the size.
    const key = [ino, size, mtimeMs, ctimeMs, JSON.stringify(String(file.place))].join(' ');
    const known = knownIds?.get<string>(key);
    if (known) return known;
    const content = readFile(file, sizeLimit);
    if (!('bytes' in content)) return `unreadable ${key}`;
    const id = blobId(content.bytes, objectFormat);
    if (ctimeMs < this.settledBefore) knownIds?.set(key, id);
    return id;
  }
}

/** Ids are hashed from the bytes on disk, since a filter or `autocrlf` makes them unlike git's. */
export function workTreeSnapshot(places: DiskPaths, options: Options): Snapshot {
  return new WorkTreeSnapshot(places, options);
}
