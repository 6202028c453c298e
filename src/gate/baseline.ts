import path from 'node:path';
import { UsageError } from '../model/errors.js';
import { writeAtomically } from '../repo/atomic-write.js';
import { Analysis } from './analysis.js';
import { formatBaseline, sortEntries } from './baseline-file.js';
import { entryTest } from './baseline-scope.js';
import { judgeInFull } from './judge.js';
import { entriesOf, keyOf, occurrencesIn, type Entry } from './known-findings.js';
import type { RunOptions } from './options.js';
import { baselinePathOf, fromDisk, loadBaseline } from './policy.js';
import { isActive, isFault, type JudgedFinding, type Judgement } from './result.js';
import { openWorkTree } from './scan.js';
import { findSite } from './workspace.js';

export interface BaselineListing {
  /** As the config names it. */
  path: string;
  entries: Entry[];
}

export interface BaselineUpdate extends BaselineListing, Pick<Judgement, 'skipped'> {
  /** The findings that it did not cover before. */
  accepted: JudgedFinding[];
  /** How many occurrences it no longer holds. */
  dropped: number;
}

export async function showBaseline(dir: string, options: RunOptions): Promise<BaselineListing> {
  const { config, root } = await findSite(dir, options);
  const entries = (await loadBaseline(config, fromDisk(root))) ?? [];
  return { path: baselinePathOf(config), entries: sortEntries(entries) };
}

/** `write` accepts today's findings and `prune` accepts none. Both drop the entries of fixed ones. */
export async function updateBaseline(
  action: 'write' | 'prune',
  dir: string,
  options: RunOptions,
): Promise<BaselineUpdate> {
  if (options.baseline === false) {
    throw new UsageError(`--no-baseline makes no sense with baseline ${action}: leave it out.`);
  }
  const { site, engine, snapshot, policy } = await openWorkTree(dir, options);
  const earlier = await loadBaseline(site.config, fromDisk(site.root));
  const trial = { policy: { ...policy, baseline: earlier ?? [] } };
  const judgement = await judgeInFull(new Analysis(engine, snapshot), trial);
  engine.cache.save();

  const { findings, skipped } = judgement;
  const accepted = action === 'write' ? findings.filter(isActive).filter(isFault) : [];
  const covered = findings.filter(({ suppressed }) => suppressed === 'baseline');
  const wasSeen = entryTest(engine, judgement);
  const unused = judgement.baseline.unused();
  const current = new Map(
    entriesOf([...covered, ...accepted]).map((entry) => [keyOf(entry), entry]),
  );
  for (const entry of unused.filter((candidate) => !wasSeen(candidate))) {
    const count = entry.count + (current.get(keyOf(entry))?.count ?? 0);
    current.set(keyOf(entry), { ...entry, count });
  }
  const entries = sortEntries([...current.values()]);
  const name = baselinePathOf(site.config);
  if (earlier || action === 'write')
    writeAtomically(path.resolve(site.root, name), formatBaseline(entries));
  return { path: name, entries, accepted, dropped: occurrencesIn(unused.filter(wasSeen)), skipped };
}
