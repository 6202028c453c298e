import { gitBytes, gitFields, startGit } from './git-process.js';
import { parseRawDiff, parseRawRecord, RAW_DIFF, type BlobChange } from './raw-diff.js';
import type { Repository } from './repository.js';

export interface Commit {
  id: string;
  parents: string[];
}

export interface CommitChanges extends Commit {
  /** One list for each parent. A root commit has one list, of all its files. */
  changes: BlobChange[][];
}

/** A folder of a repository. Paths are relative to it. */
export interface Subtree {
  repository: Repository;
  folder: string;
}

function parseCommit(line: string): Commit {
  const [id = '', ...parents] = line.split(' ');
  return { id, parents };
}

function diffTree(folder: string): string[] {
  return ['diff-tree', '-r', '--root', ...RAW_DIFF, ...(folder ? [`--relative=${folder}/`] : [])];
}

/** Parents come before their children. `revisions` go through stdin, as there may be thousands. */
export async function listCommits(
  repository: Repository,
  revisions: readonly string[],
  flags: readonly string[] = [],
): Promise<Commit[]> {
  const args = ['rev-list', '--reverse', '--topo-order', '--parents', '--stdin', ...flags, '--'];
  const output = await gitBytes(repository.root, args, revisions.map((id) => `${id}\n`).join(''));
  return output.toString().split('\n').filter(Boolean).map(parseCommit);
}

export async function lastCommitTouching(
  { repository, folder, tip }: Subtree & { tip: string },
  path: string,
): Promise<Commit | undefined> {
  const pathspec = `:(literal)${folder ? `${folder}/` : ''}${path}`;
  const output = await gitBytes(repository.root, ['rev-list', '-1', tip, '--', pathspec]);
  const id = output.toString().trim();
  // With a path, `--parents` would give rewritten parents, so they are asked for apart.
  return id ? (await listCommits(repository, [id], ['--no-walk']))[0] : undefined;
}

/** What a commit changed from its first parent. */
export async function changesOf(
  { repository, folder }: Subtree,
  commit: Commit,
): Promise<BlobChange[]> {
  const args = [...diffTree(folder), '--no-commit-id', ...commit.parents.slice(0, 1), commit.id];
  return parseRawDiff(await gitFields(repository.root, args));
}

async function* fieldsOf(stream: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of stream) {
    const data = Buffer.concat([rest, chunk]);
    const end = data.lastIndexOf(0) + 1;
    rest = data.subarray(end);
    yield* data.toString('utf8', 0, end).split('\0').slice(0, -1);
  }
}

/** One list of changes for each line that `git diff-tree --stdin --always` was given. */
async function* diffsOf(stream: AsyncIterable<Buffer>): AsyncGenerator<BlobChange[]> {
  let diff: BlobChange[] | undefined;
  let record: string | undefined;
  for await (const field of fieldsOf(stream)) {
    if (record !== undefined) {
      const change = parseRawRecord(record, field);
      if (change) diff?.push(change);
      record = undefined;
    } else if (field.startsWith(':')) {
      record = field;
    } else {
      if (diff) yield diff;
      diff = [];
    }
  }
  if (diff) yield diff;
}

/** Streams what each commit changed, from one git process for them all. */
export async function* streamChanges(
  { repository, folder }: Subtree,
  commits: readonly Commit[],
): AsyncGenerator<CommitChanges> {
  const linesOf = ({ id, parents }: Commit): string[] =>
    parents.length > 0 ? parents.map((parent) => `${id} ${parent}\n`) : [`${id}\n`];
  const { child, finished } = startGit(repository.root, [
    ...diffTree(folder),
    '--stdin',
    '--always',
  ]);
  finished.catch(() => undefined);
  child.stdin.end(commits.flatMap(linesOf).join(''));
  let index = 0;
  let changes: BlobChange[][] = [];
  for await (const diff of diffsOf(child.stdout)) {
    const commit = commits[index];
    changes.push(diff);
    if (!commit || changes.length < commit.parents.length) continue;
    yield { ...commit, changes };
    changes = [];
    index++;
  }
  await finished;
  if (index !== commits.length)
    throw new Error(`git described ${index} of ${commits.length} commits`);
}
