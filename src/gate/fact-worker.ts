import { Worker } from 'node:worker_threads';
import { EngineError } from '../model/errors.js';
import type { CheckName } from '../model/finding.js';
import type { CheckSettings } from '../model/settings.js';
import { packageFile } from '../package-files.js';
import type { Extracted } from './extract.js';

export interface WorkerSetup {
  checkNames: CheckName[];
  settings: CheckSettings;
}

export interface Request {
  id: number;
  files: { path: string; bytes: Uint8Array; kindIds: string[] }[];
}

export interface Reply {
  id: number;
  /** JSON, which crosses threads faster than objects do. */
  results: string;
}

/** The main thread's stack, so that the same files are too deep on both. */
const STACK_MB = 1.15;
/** Syntax trees die young if they have room to. */
const YOUNG_GENERATION_MB = 96;

/** A thread that extracts facts. */
export class FactWorker {
  private readonly thread: Worker;
  private readonly waiting = new Map<number, (results: Extracted[][]) => void>();
  private readonly failed: Promise<never>;
  private requests = 0;

  constructor(setup: WorkerSetup) {
    this.thread = new Worker(packageFile('dist/worker.cjs'), {
      workerData: setup,
      execArgv: [],
      resourceLimits: { stackSizeMb: STACK_MB, maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    });
    this.thread.on('message', ({ id, results }: Reply) => {
      this.waiting.get(id)?.(JSON.parse(results) as Extracted[][]);
      this.waiting.delete(id);
    });
    this.failed = new Promise((_, reject) => {
      this.thread.on('error', (error) => reject(new EngineError(error.message, { cause: error })));
    });
    this.failed.catch(() => undefined);
  }

  extract(files: Request['files']): Promise<Extracted[][]> {
    const id = this.requests++;
    const answered = new Promise<Extracted[][]>((resolve) => this.waiting.set(id, resolve));
    this.thread.postMessage({ id, files } satisfies Request);
    return Promise.race([answered, this.failed]);
  }

  stop(): void {
    void this.thread.terminate();
  }
}
