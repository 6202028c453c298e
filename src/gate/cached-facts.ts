import { getOrCreate } from '../model/collections.js';
import { extensionOf } from '../model/paths.js';
import type { Table } from '../repo/cache-table.js';
import type { FactKind, FactSource } from '../syntax/facts.js';
import type { SnapshotView } from '../syntax/snapshot-view.js';
import type { Job } from './bulk-extract.js';
import type { Engine } from './engine.js';
import { extract, type Extracted } from './extract.js';

/** Up to here, files are read one by one, and their trees stay at hand for the checks. */
const FEW_FILES = 24;
/** How many facts are kept as objects, which are larger than their JSON in the table. */
const KEPT_VALUES = 2000;

interface Slot {
  table: Table;
  key: string;
}

/** The facts of one snapshot, kept by content id so that every snapshot shares them. */
export class CachedFacts implements FactSource {
  private readonly values = new Map<string, Promise<unknown>>();

  constructor(
    private readonly view: SnapshotView,
    private readonly engine: Engine,
  ) {}

  get<T>(kind: FactKind<T>, path: string): Promise<T | undefined> {
    const slot = this.slotOf(kind, path);
    const load = async (): Promise<unknown> => {
      if (!slot.table.has(slot.key)) await this.extractOne(kind, path);
      return slot.table.get(slot.key);
    };
    if (this.values.size >= KEPT_VALUES) this.values.clear();
    return getOrCreate(this.values, `${kind.id} ${path}`, load) as Promise<T | undefined>;
  }

  async getAll<T>(kind: FactKind<T>, paths: readonly string[]): Promise<(T | undefined)[]> {
    const read = (path: string): T | undefined => {
      const { table, key } = this.slotOf(kind, path);
      return table.get<T>(key);
    };
    const values = paths.map(read);
    const missing = paths.filter((_, index) => values[index] === undefined);
    if (missing.length === 0) return values;
    await this.extractJobs(missing.map((path) => ({ path, kinds: [kind] })));
    return paths.map((path, index) => values[index] ?? read(path));
  }

  /** Extracts whichever of these facts are not known yet. */
  prefetch(kinds: readonly FactKind[], paths: readonly string[]): Promise<void> {
    const isMissing = (kind: FactKind, path: string): boolean => {
      const { table, key } = this.slotOf(kind, path);
      return !table.has(key);
    };
    const jobs = paths.map((path) => ({
      path,
      kinds: kinds.filter((kind) => kind.appliesTo(path) && isMissing(kind, path)),
    }));
    return this.extractJobs(jobs.filter((job) => job.kinds.length > 0));
  }

  private async extractJobs(jobs: readonly Job[]): Promise<void> {
    if (jobs.length <= FEW_FILES) {
      await Promise.all(
        jobs.flatMap(({ path, kinds }) => kinds.map((kind) => this.get(kind, path))),
      );
      return;
    }
    const { extractInBulk } = await import('./bulk-extract.js');
    const { checks, settings, options } = this.engine;
    const setup = { checkNames: checks.map((check) => check.name), settings };
    let done = 0;
    await extractInBulk(jobs, this.view.snapshot, setup, ({ path, kinds }, results) => {
      kinds.forEach((kind, index) => this.store(kind, path, results[index]));
      options.progress?.(`Reading files: ${++done} of ${jobs.length}`);
    });
  }

  private async extractOne(kind: FactKind, path: string): Promise<void> {
    const file = await this.view.source(path);
    if (file) this.store(kind, path, await extract(kind, file));
  }

  private store(kind: FactKind, path: string, result: Extracted | undefined): void {
    if (result && 'failure' in result) return void this.view.unreadable.set(path, result.failure);
    const { table, key } = this.slotOf(kind, path);
    table.set(key, result?.value);
  }

  private slotOf(kind: FactKind, path: string): Slot {
    const { cache } = this.engine;
    const id = this.view.snapshot.contentId(path) ?? '';
    const variant = kind.variantOf ? kind.variantOf(path) : extensionOf(path);
    const key = `${id} ${variant.includes('\n') ? JSON.stringify(variant) : variant}`;
    if (kind.isMarker) return { table: cache.table(kind.id), key };
    return { table: cache.shardFor(id), key: `${key} ${kind.id}` };
  }
}
