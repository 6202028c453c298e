// What the adapters of every language ask about the project's files.
import { MARKER } from '../candidates.js';
import type { Run } from '../engine/run.js';

export function marksOf(run: Run, path: string): number {
  return run.ask(`marks ${path}`, (project) => project.facts(MARKER, path)) ?? 0;
}

export function firstExisting(run: Run, paths: readonly string[]): string | undefined {
  return run.ask(`first of ${paths.join()}`, async (project) =>
    paths.find((path) => project.has(path)),
  );
}
