import fs from 'node:fs';
import { join } from 'node:path';
import { getOrCreate } from '../../model/collections.js';
import { joinPaths, nameOf, parentOf } from '../../model/paths.js';
import { decodeText } from '../../syntax/decode.js';

/** Larger files are not read. A lockfile is the largest that any check needs. */
const MAX_FILE_BYTES = 64 * 1024 * 1024;

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/**
 * The work tree as it lies on this machine, with what a snapshot leaves out: ignored files,
 * installed packages and whatever links lead to. What cannot be read counts as absent.
 */
export class Disk {
  private readonly listings = new Map<string, fs.Dirent[]>();

  constructor(readonly root: string) {}

  absolute(path: string): string {
    return join(this.root, path);
  }

  private stat(path: string): fs.Stats | undefined {
    return attempt(() => fs.statSync(this.absolute(path), { throwIfNoEntry: false }));
  }

  private entries(folder: string): fs.Dirent[] {
    const read = (): fs.Dirent[] => fs.readdirSync(this.absolute(folder), { withFileTypes: true });
    return getOrCreate(this.listings, folder, () => attempt(read) ?? []);
  }

  /** After a script has run, folders may hold other files. */
  forgetListings(): void {
    this.listings.clear();
  }

  isFile(path: string): boolean {
    return this.stat(path)?.isFile() ?? false;
  }

  isFolder(path: string): boolean {
    return this.stat(path)?.isDirectory() ?? false;
  }

  sizeOf(path: string): number {
    return this.stat(path)?.size ?? 0;
  }

  /** Whether it exists in exactly this case, even where the file system does not mind. */
  hasExactly(path: string): boolean {
    if (path === '') return true;
    const parent = parentOf(path);
    return (
      this.hasExactly(parent) && this.entries(parent).some(({ name }) => name === nameOf(path))
    );
  }

  /** The paths of the files directly in a folder, sorted. */
  filesIn(folder: string): string[] {
    const paths = this.entries(folder).map(({ name }) => joinPaths(folder, name));
    return paths.filter((path) => this.isFile(path)).sort();
  }

  /** The paths of the files at any depth, but for installed packages and git's own. */
  filesUnder(folder: string): string[] {
    return this.entries(folder).flatMap((entry) => {
      const path = joinPaths(folder, entry.name);
      if (!entry.isDirectory()) return [path];
      return entry.name === 'node_modules' || entry.name === '.git' ? [] : this.filesUnder(path);
    });
  }

  bytes(path: string): Buffer | undefined {
    const stats = this.stat(path);
    if (!stats?.isFile() || stats.size > MAX_FILE_BYTES) return undefined;
    return attempt(() => fs.readFileSync(this.absolute(path)));
  }

  /** Undefined for a binary file too. */
  text(path: string): string | undefined {
    const bytes = this.bytes(path);
    return bytes && decodeText(bytes)?.text;
  }
}
