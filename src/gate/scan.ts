import path from 'node:path';
import { UsageError } from '../model/errors.js';
import type { Place } from '../model/finding.js';
import type { Snapshot } from '../model/snapshot.js';
import { relativePath } from '../repo/disk-paths.js';
import { Analysis } from './analysis.js';
import { staleEntries } from './baseline-scope.js';
import { createEngine, finishRun, type Engine } from './engine.js';
import { judgeInFull, present } from './judge.js';
import { overridesOf, type RunOptions } from './options.js';
import type { Parent } from './parent.js';
import { fromDisk, loadPolicy, type History, type Policy } from './policy.js';
import type { GateResult, Judgement } from './result.js';
import { findSite, snapshotOf, type Site } from './workspace.js';

export interface ScanOptions extends RunOptions {
  diffOnly?: boolean;
  diffBase?: string;
  history?: boolean;
  /** Report paths from the top of the repository, not from the scanned folder. */
  pathsFromTop?: boolean;
}

export interface WorkTree {
  site: Site;
  engine: Engine;
  snapshot: Snapshot;
  policy: Policy;
}

function historyOf({ repository, root }: Site): History | undefined {
  if (!repository?.head) return undefined;
  return { repository, tip: repository.head, folder: relativePath(repository.root, root) };
}

export async function openWorkTree(dir: string, options: RunOptions): Promise<WorkTree> {
  const site = await findSite(dir, { configPath: options.configPath, flags: overridesOf(options) });
  const { config, repository, root, scope } = site;
  const policy = await loadPolicy(config, fromDisk(root), historyOf(site));
  const engine = await createEngine({ config, options, repository, scope });
  const snapshot = await snapshotOf(site, root, engine.cache.table('content-ids'));
  return { site, engine, snapshot, policy };
}

/** Paths are judged relative to the project's root, and reported relative to the scanned folder. */
function relativeTo(site: Site, options: ScanOptions, judgement: Judgement): Judgement {
  const base = (options.pathsFromTop && site.repository?.root) || site.dir;
  if (base === site.root) return judgement;
  const move = <T extends Pick<Place, 'path'>>(item: T): T => ({
    ...item,
    path: relativePath(base, path.join(site.root, item.path)),
  });
  return {
    ...judgement,
    findings: judgement.findings.map((finding) => ({
      ...move(finding),
      related: finding.related?.map(move),
    })),
    handlers: judgement.handlers.map(move),
    skipped: judgement.skipped.map(move),
    stale: judgement.stale.map(move),
  };
}

async function scanFiles(
  tree: WorkTree,
  parents: Parent[],
  options: ScanOptions,
): Promise<GateResult> {
  const { site, engine, snapshot, policy } = tree;
  const analysis = new Analysis(engine, snapshot);
  const full = await judgeInFull(analysis, { policy, parents });
  const stale = [...full.stale, ...(parents.length === 0 ? staleEntries(engine, full) : [])];
  const judgement = await present(analysis, { ...full, stale });
  const warnings = engine.checks.flatMap(
    (check) => check.warnings?.(analysis.view.project()) ?? [],
  );
  return finishRun(engine, 'scan', relativeTo(site, options, judgement), warnings);
}

export async function runScan(dir: string, options: ScanOptions = {}): Promise<GateResult> {
  const isDiff = options.diffOnly || options.diffBase !== undefined;
  if (isDiff && options.history) {
    throw new UsageError('--history and --diff-only cannot be used together: choose one.');
  }
  const tree = await openWorkTree(dir, options);
  if (options.history) {
    const { judgement, warnings } = await (await import('./history.js')).scanHistory(tree);
    return finishRun(tree.engine, 'history', relativeTo(tree.site, options, judgement), warnings);
  }
  if (!isDiff) return scanFiles(tree, [], options);
  const { mergeBaseParent } = await import('./diff-base.js');
  return scanFiles(tree, [await mergeBaseParent(tree, options.diffBase)], options);
}
