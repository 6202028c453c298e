// A baseline is not rewritten when a file is renamed, so its entries follow the file from here.
import { groupBy, unique } from '../model/collections.js';
import type { Finding } from '../model/finding.js';
import { nameOf } from '../model/paths.js';
import { differenceBetween, type Snapshot } from '../model/snapshot.js';
import { blobSnapshot } from '../repo/blob-snapshot.js';
import { lastCommitTouching, changesOf } from '../repo/commit-changes.js';
import { listCommit } from '../repo/commit-snapshot.js';
import { listSide } from '../repo/raw-diff.js';
import { DEFAULT_MAX_FILE_SIZE } from '../repo/size-limit.js';
import { homeOf, type Entry, type FormerPaths } from './known-findings.js';
import type { History, Policy } from './policy.js';
import { findRenames } from './renames.js';

/** Where a baselined file is now: null if deleted, and absent while history has not told. */
type Whereabouts = Map<string, string | null>;

function likenessOf(ruleId: string, kind: string, value: string): string {
  return kind === 'secret' ? value : ruleId;
}

/** Moves every file that this step removed to its new path, or marks it deleted. */
async function step(
  paths: string[],
  now: Whereabouts,
  before: Snapshot,
  after: Snapshot,
): Promise<void> {
  const { added, removed } = differenceBetween(before, after);
  const isRemoved = new Set(removed);
  const moving = paths.filter(
    (path) => now.get(path) !== null && isRemoved.has(now.get(path) ?? path),
  );
  if (moving.length === 0) return;
  const renames = await findRenames(
    { snapshot: before, paths: removed },
    { snapshot: after, paths: added },
  );
  const newPaths = new Map([...renames].map(([to, from]) => [from, to]));
  for (const path of moving) now.set(path, newPaths.get(now.get(path) ?? path) ?? null);
}

async function trace(paths: string[], snapshot: Snapshot, history: History): Promise<Whereabouts> {
  const { repository, tip, folder } = history;
  const snapshotOf = (listing: ReadonlyMap<string, string>): Snapshot =>
    blobSnapshot(repository, listing, DEFAULT_MAX_FILE_SIZE);
  const atTip = snapshotOf(await listCommit(repository, tip, folder));
  const now: Whereabouts = new Map();
  for (const path of paths) {
    const visited = new Set<string>();
    for (let current = now.get(path) ?? path; now.get(path) !== null && !atTip.has(current);) {
      const commit = await lastCommitTouching(history, current);
      if (!commit || visited.has(commit.id)) break;
      visited.add(commit.id);
      const changes = await changesOf(history, commit);
      await step(
        paths,
        now,
        snapshotOf(listSide(changes, 'before')),
        snapshotOf(listSide(changes, 'after')),
      );
      current = now.get(path) ?? path;
    }
  }
  await step(paths, now, atTip, snapshot);
  return now;
}

/** With no history to ask, as in a shallow clone, a gone file is where its finding turned up. */
function guess(
  entry: Entry,
  findings: readonly Finding[],
  isLost: (path: string) => boolean,
): [string, string][] {
  const fits = ({ identity, path }: Finding): boolean => {
    if (!isLost(entry.path) && path !== entry.path) return false;
    const hasLostTarget = entry.kind === 'target' && isLost(entry.value);
    return identity.value === entry.value || hasLostTarget;
  };
  const candidates = findings.filter(fits);
  const keepsName = (finding: Finding): boolean => nameOf(finding.path) === nameOf(entry.path);
  const found = candidates.find(keepsName) ?? candidates[0];
  if (!found) return [];
  const moves: [string, string][] = [[homeOf(found), entry.path]];
  return entry.kind === 'target' ? [...moves, [found.identity.value, entry.value]] : moves;
}

/** The former paths that could let these unused entries cover these findings. */
export async function followBaseline(
  snapshot: Snapshot,
  { history }: Policy,
  entries: readonly Entry[],
  findings: readonly Finding[],
): Promise<FormerPaths> {
  const alike = groupBy(findings, ({ ruleId, identity }) =>
    likenessOf(ruleId, identity.kind, identity.value),
  );
  const alikeTo = ({ ruleId, kind, value }: Entry): Finding[] =>
    alike.get(likenessOf(ruleId, kind, value)) ?? [];
  const hopeful = entries.filter((entry) => alikeTo(entry).length > 0);
  const involved = hopeful.flatMap(({ path, kind, value }) =>
    kind === 'target' ? [path, value] : [path],
  );
  const gone = unique(involved).filter((path) => !snapshot.has(path));
  if (gone.length === 0) return new Map();

  const now: Whereabouts = history ? await trace(gone, snapshot, history) : new Map();
  const formerPaths = new Map(
    [...now].flatMap(([from, to]) => (to === null ? [] : [[to, from] as const])),
  );
  const isLost = (path: string): boolean => !snapshot.has(path) && !now.has(path);
  for (const entry of hopeful) {
    const free = alikeTo(entry).filter(
      (finding) => (formerPaths.get(homeOf(finding)) ?? entry.path) === entry.path,
    );
    for (const [to, from] of guess(entry, free, isLost)) formerPaths.set(to, from);
  }
  return formerPaths;
}
