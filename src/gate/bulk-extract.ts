import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import type { Snapshot } from '../model/snapshot.js';
import type { FactKind } from '../syntax/facts.js';
import { SourceFile } from '../syntax/source-file.js';
import { extract, type Extracted } from './extract.js';
import type { FactWorker, WorkerSetup } from './fact-worker.js';
import { SYNTAX } from './syntax-fact.js';

export interface Job {
  path: string;
  kinds: FactKind[];
}

/** A thread pays for its start and its warm-up only with this many files to parse. */
const FILES_PER_THREAD = 100;
const MAX_WORKERS = 7;
const BATCH_SIZE = 8;
/** Batches queued for each worker, so that it stays busy while the main thread parses. */
const BATCHES_AHEAD = 4;

type Store = (job: Job, results: Extracted[]) => void;

async function startWorkers(jobs: readonly Job[], setup: WorkerSetup): Promise<FactWorker[]> {
  const parses = jobs.filter((job) => job.kinds.includes(SYNTAX)).length;
  const threads = Math.min(availableParallelism(), Math.floor(parses / FILES_PER_THREAD));
  if (threads < 2) return [];
  const { FactWorker } = await import('./fact-worker.js');
  return Array.from({ length: Math.min(threads - 1, MAX_WORKERS) }, () => new FactWorker(setup));
}

/** Hands out the jobs in batches, to whichever thread is free. */
class JobQueue {
  private next = 0;

  constructor(
    private readonly jobs: readonly Job[],
    private readonly snapshot: Snapshot,
    private readonly store: Store,
  ) {}

  async drain(
    run: (batch: (Job & { bytes: Uint8Array })[]) => Promise<Extracted[][]>,
  ): Promise<void> {
    while (this.next < this.jobs.length) {
      const jobs = this.jobs.slice(this.next, (this.next += BATCH_SIZE));
      const batch = (await Promise.all(jobs.map((job) => this.read(job)))).flat();
      const results = await run(batch);
      batch.forEach((job, index) => this.store(job, results[index] ?? []));
    }
  }

  abandon(): void {
    this.next = this.jobs.length;
  }

  private async read(job: Job): Promise<(Job & { bytes: Uint8Array })[]> {
    const content = await this.snapshot.read(job.path);
    if ('bytes' in content) return [{ ...job, bytes: content.bytes }];
    this.store(
      job,
      job.kinds.map(() => ({ failure: content.unreadable })),
    );
    return [];
  }
}

function drainHere(queue: JobQueue, hasWorkers: boolean): Promise<void> {
  return queue.drain(async (batch) => {
    const results: Extracted[][] = [];
    for (const { path, bytes, kinds } of batch) {
      const file = new SourceFile(path, bytes);
      results.push(await Promise.all(kinds.map((kind) => extract(kind, file))));
      // Lets the workers' replies in.
      if (hasWorkers) await setImmediate();
    }
    await setImmediate();
    return results;
  });
}

function drainInto(queue: JobQueue, worker: FactWorker): Promise<void> {
  return queue.drain((batch) =>
    worker.extract(
      batch.map(({ path, bytes, kinds }) => ({ path, bytes, kindIds: kinds.map(({ id }) => id) })),
    ),
  );
}

/** Reads and parses each file once for all its facts, on every core if there are many. */
export async function extractInBulk(
  jobs: readonly Job[],
  snapshot: Snapshot,
  setup: WorkerSetup,
  store: Store,
): Promise<void> {
  const queue = new JobQueue(jobs, snapshot, store);
  const workers = await startWorkers(jobs, setup);
  const ahead = (drain: () => Promise<void>): Promise<void>[] =>
    Array.from({ length: BATCHES_AHEAD }, drain);
  try {
    // Without workers, reading ahead keeps git busy while this thread works.
    await Promise.all([
      ...workers.flatMap((worker) => ahead(() => drainInto(queue, worker))),
      ...(workers.length > 0 ? [drainHere(queue, true)] : ahead(() => drainHere(queue, false))),
    ]);
  } finally {
    queue.abandon();
    for (const worker of workers) worker.stop();
  }
}
