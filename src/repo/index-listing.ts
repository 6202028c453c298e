import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../model/collections.js';
import { EngineError } from '../model/errors.js';
import { isFileMode, type Listing } from './blob-snapshot.js';
import { gitFields } from './git-process.js';
import { parseRawDiff, RAW_DIFF, type BlobChange } from './raw-diff.js';
import type { Repository } from './repository.js';

/** The index that git names, which under `commit -a` is not `.git/index`. */
export async function listIndex(repository: Repository): Promise<Listing> {
  const listing = new Map<string, string>();
  // Each entry is `MODE ID STAGE<tab>PATH`.
  for (const entry of await gitFields(repository.root, ['ls-files', '--stage', '-z'])) {
    const tab = entry.indexOf('\t');
    const file = entry.slice(tab + 1);
    if (entry[tab - 1] !== '0') {
      throw new EngineError(`${file} has a merge conflict: resolve it and \`git add\` it first.`);
    }
    if (isFileMode(entry)) listing.set(file, entry.slice(7, tab - 2));
  }
  return listing;
}

export async function stagedSince(repository: Repository, commit: string): Promise<BlobChange[]> {
  const args = ['diff-index', '--cached', ...RAW_DIFF, commit, '--'];
  return parseRawDiff(await gitFields(repository.root, args));
}

/** In pre-merge-commit there is no MERGE_HEAD yet, only a variable for each merged commit. */
function mergedHeads(repository: Repository): string[] {
  const file = path.join(repository.gitDir, 'MERGE_HEAD');
  if (fs.existsSync(file)) return fs.readFileSync(file, 'utf8').split('\n').filter(Boolean);
  return Object.keys(process.env).flatMap(
    (name) => /^GITHEAD_([\da-f]{40,64})$/i.exec(name)?.[1]?.toLowerCase() ?? [],
  );
}

/** The parents of the commit that is about to be made. */
export function parentsOfIndex(repository: Repository): string[] {
  return repository.head ? unique([repository.head, ...mergedHeads(repository)]) : [];
}
