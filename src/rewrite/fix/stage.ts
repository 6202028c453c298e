// The way to the disk: through a staging folder and one more scan.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Analysis } from '../../gate/analysis.js';
import { EngineError, messageOf } from '../../model/errors.js';
import type { Finding } from '../../model/finding.js';
import { applyChanges } from '../apply-changes.js';
import { objectionTo, type Contents } from './proof.js';

/** A file's bytes as they were when its repair was worked out, and after it. */
export interface Rewrite {
  path: string;
  before: Uint8Array;
  after: Uint8Array;
}

/** Gives what was read back, so that the scan sees the very bytes that are put in place. */
function stage(folder: string, rewrites: readonly Rewrite[]): Contents {
  const staged = new Map<string, Uint8Array>();
  for (const rewrite of rewrites) {
    const file = path.join(folder, rewrite.path);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, rewrite.after);
    staged.set(rewrite.path, fs.readFileSync(file));
  }
  return staged;
}

function refuseStale(root: string, rewrites: readonly Rewrite[]): void {
  const stale = rewrites.find(
    (one) => !fs.readFileSync(path.join(root, one.path)).equals(one.before),
  );
  if (stale)
    throw new Error(`${stale.path} has changed since it was scanned. Nothing was changed.`);
}

export async function writeRepairs(
  root: string,
  analysis: Analysis,
  rewrites: readonly Rewrite[],
  repaired: readonly Finding[],
): Promise<void> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gatepost-fix-'));
  try {
    const staged = stage(folder, rewrites);
    const objection = await objectionTo(analysis, staged, repaired);
    if (objection) throw new Error(`Nothing was changed, because ${objection}.`);
    refuseStale(root, rewrites);
    applyChanges(
      root,
      [...staged].map(([file, content]) => ({ kind: 'edit', path: file, content })),
    );
  } catch (error) {
    throw new EngineError(`${messageOf(error)} The repaired files are staged in ${folder}`);
  }
  fs.rmSync(folder, { recursive: true });
}
