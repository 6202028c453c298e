import fs from 'node:fs';
import path from 'node:path';
import { BUILD } from '../model/build.js';
import { getOrCreate } from '../model/collections.js';
import { shortHash } from '../model/hash.js';
import { Table } from './cache-table.js';
import type { Repository } from './repository.js';

const SHARDS = 64;
const SHARD_LENGTH = 1 << 20;
const TABLE_LENGTH = 16 << 20;
/** One folder for each build and settings. A few are kept, as branches differ in their config. */
const KEPT_FOLDERS = 3;

function removeOldFolders(home: string): void {
  const newestFirst = fs
    .readdirSync(home)
    .map((name) => path.join(home, name))
    .sort((left, right) => fs.statSync(right).mtimeMs - fs.statSync(left).mtimeMs);
  for (const folder of newestFirst.slice(KEPT_FOLDERS)) {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** Disposable results under the git directory. With no repository it lasts only for this run. */
export class Cache {
  private readonly folder: string | undefined;
  private readonly tables = new Map<string, Table>();

  /** `settings` is whatever else the results depend on. */
  constructor(repository: Repository | undefined, settings: unknown) {
    const name = (): string => shortHash(JSON.stringify([BUILD.engineHash, settings]));
    this.folder = repository && path.join(repository.commonDir, 'gatepost', 'cache', name());
  }

  /** For small rows, most of which a run needs. */
  table(name: string, maxLength = TABLE_LENGTH): Table {
    const create = (): Table => new Table(this.folder && path.join(this.folder, name), maxLength);
    return getOrCreate(this.tables, name, create);
  }

  /** For large rows, few of which a hook needs. */
  shardFor(contentId: string): Table {
    const number = (Number.parseInt(contentId.slice(0, 2), 16) || 0) % SHARDS;
    return this.table(`facts-${number}`, SHARD_LENGTH);
  }

  save(): void {
    if (this.folder === undefined) return;
    try {
      const isNew = !fs.existsSync(this.folder);
      for (const table of this.tables.values()) table.save();
      if (isNew) removeOldFolders(path.dirname(this.folder));
    } catch {
      // A cache that cannot be written costs the next run time, and changes no result.
    }
  }
}
