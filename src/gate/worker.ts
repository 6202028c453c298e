// The entry of a worker thread: it gets files, and sends back their facts.
import { parentPort, workerData } from 'node:worker_threads';
import { loadCheck } from '../checks/registry.js';
import { SourceFile } from '../syntax/source-file.js';
import { extract, factKindsOf, type Extracted } from './extract.js';
import type { Reply, Request, WorkerSetup } from './fact-worker.js';

const { checkNames, settings } = workerData as WorkerSetup;
const allKinds = Promise.all(checkNames.map((name) => loadCheck(name, settings))).then(factKindsOf);

async function answer({ id, files }: Request): Promise<Reply> {
  const kinds = new Map((await allKinds).map((kind) => [kind.id, kind]));
  const results: Extracted[][] = [];
  for (const { path, bytes, kindIds } of files) {
    const file = new SourceFile(path, bytes);
    const wanted = kindIds.flatMap((kindId) => kinds.get(kindId) ?? []);
    results.push(await Promise.all(wanted.map((kind) => extract(kind, file))));
  }
  return { id, results: JSON.stringify(results) };
}

// A rejection ends the thread with an error, which the main thread reports.
parentPort?.on('message', (request: Request) => {
  void answer(request).then((reply) => parentPort?.postMessage(reply));
});
