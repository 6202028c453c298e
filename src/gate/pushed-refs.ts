import { unique } from '../model/collections.js';
import { UsageError } from '../model/errors.js';
import { listCommits, type Commit } from '../repo/commit-changes.js';
import { gitBytes } from '../repo/git-process.js';
import type { Repository } from '../repo/repository.js';

export interface Push {
  /** The remote's name, or its URL if it has none. */
  remote: string;
  /** What is pushed, and what the remote has in its place. Any revisions. */
  refs: { local: string; remote: string | undefined }[];
}

/** One pushed commit, and the history that goes with it. */
export interface Outgoing {
  tip: string;
  commits: Commit[];
  /** The commits that the remote has, on which the outgoing ones build. */
  boundary: string[];
}

/** Git gives the hook a line for each ref: `LOCAL_REF LOCAL_ID REMOTE_REF REMOTE_ID`. */
export function parsePushLines(text: string): Push['refs'] {
  const lines = text.split(/\r?\n/).filter((line) => line.trim() !== '');
  return lines.map((line, index) => {
    // The first field is whatever the user typed, and may hold spaces.
    const [, local, remote] = / ([\da-f]{40,64}) \S+ ([\da-f]{40,64})$/.exec(line.trimEnd()) ?? [];
    if (local) return { local, remote };
    throw new UsageError(
      `Line ${index + 1} of stdin is not what git gives a pre-push hook: run pre-push from that hook.`,
    );
  });
}

/** The commits behind these revisions. A deletion, a tagged blob or an unknown id has none. */
async function peel(repository: Repository, revisions: readonly string[]): Promise<string[]> {
  const input = revisions.map((revision) => `${revision}^{commit}\n`).join('');
  const output = await gitBytes(repository.root, ['cat-file', '--batch-check'], input);
  return unique([...output.toString().matchAll(/^([\da-f]+) commit /gm)].map(([, id = '']) => id));
}

function outgoingFrom(tip: string, all: ReadonlyMap<string, Commit>): Outgoing {
  const reached = new Set([tip]);
  for (const id of reached) for (const parent of all.get(id)?.parents ?? []) reached.add(parent);
  return {
    tip,
    commits: [...all.values()].filter(({ id }) => reached.has(id)),
    boundary: [...reached].filter((id) => !all.has(id)),
  };
}

/** What the push would bring to the remote, tip by tip. */
export async function findOutgoing(
  repository: Repository,
  { remote, refs }: Push,
): Promise<Outgoing[]> {
  const exists = (id: string | undefined): id is string => id !== undefined && !/^0+$/.test(id);
  const pushed = refs.map((ref) => ref.local).filter(exists);
  if (pushed.length === 0) return [];
  const [tips, remoteTips] = await Promise.all([
    peel(repository, pushed),
    peel(repository, refs.map((ref) => ref.remote).filter(exists)),
  ]);
  const revisions = [...tips, ...remoteTips.map((id) => `^${id}`)];
  const commits = await listCommits(repository, revisions, [
    '--not',
    `--glob=refs/remotes/${remote}/*`,
  ]);
  const all = new Map(commits.map((commit) => [commit.id, commit]));
  return tips.filter((tip) => all.has(tip)).map((tip) => outgoingFrom(tip, all));
}
