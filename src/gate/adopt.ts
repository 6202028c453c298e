import path from 'node:path';
import type { Progress } from '../model/progress.js';
import { writeAtomically } from '../repo/atomic-write.js';
import { commitSnapshot } from '../repo/commit-snapshot.js';
import type { Repository } from '../repo/repository.js';
import { Analysis } from './analysis.js';
import { formatBaseline } from './baseline-file.js';
import { dropEchoed } from './echoes.js';
import { createEngine } from './engine.js';
import { judgeInFull } from './judge.js';
import { entriesOf } from './known-findings.js';
import { baselinePathOf, fromDisk, loadPolicy } from './policy.js';
import { isActive, isFault, type JudgedFinding } from './result.js';
import { findSite, snapshotOf } from './workspace.js';

export interface Adoption {
  baselinePath: string;
  /** What a new baseline now holds. Empty if there was one already, or nothing to accept. */
  accepted: JudgedFinding[];
  hasTieredFiles: boolean;
}

/**
 * Baselines what is committed at HEAD, so that a leak which has not happened yet, such as an
 * untracked `.env`, is never accepted. An existing baseline is left alone.
 */
export async function adoptHead(repository: Repository, progress?: Progress): Promise<Adoption> {
  const { root, head } = repository;
  const site = await findSite(root);
  const { config } = site;
  const baselinePath = baselinePathOf(config);
  const policy = await loadPolicy(config, fromDisk(root));
  const engine = await createEngine({ config, options: { progress }, repository });
  const workTree = new Analysis(engine, await snapshotOf(site)).view.project();
  const tiered = await engine.checks.find(({ name }) => name === 'tiers')?.subjects(workTree);
  const adoption = { baselinePath, accepted: [], hasTieredFiles: Boolean(tiered?.length) };
  if (!head || !config.baseline.enabled || (await fromDisk(root)(baselinePath))) return adoption;

  const snapshot = await commitSnapshot(repository, head, config.max_file_size);
  if (snapshot.has(baselinePath)) return adoption;
  const { findings } = await judgeInFull(new Analysis(engine, snapshot), { policy });
  engine.cache.save();
  const faults = findings.filter(isActive).filter(isFault);
  if (faults.length > 0)
    writeAtomically(path.resolve(root, baselinePath), formatBaseline(entriesOf(faults)));
  return { ...adoption, accepted: dropEchoed(faults) };
}
