import fs from 'node:fs';
import path from 'node:path';
import type { Config } from '../config/schema.js';
import { UsageError } from '../model/errors.js';
import { isInside } from '../model/paths.js';
import type { Snapshot } from '../model/snapshot.js';
import { relativePath } from '../repo/disk-paths.js';
import type { Staged } from '../repo/staged.js';
import { workTreeSnapshot } from '../repo/work-tree-snapshot.js';

interface Named {
  /** The index, and any named file that it lacks. */
  snapshot: Snapshot;
  /** The named files that are not staged. */
  named: string[];
}

/** Resolves links above the file, as the repository's root has them resolved, but not the file's own. */
function pathInRepository(root: string, absolute: string): string {
  const folder = path.dirname(absolute);
  const real = fs.existsSync(folder) ? fs.realpathSync.native(folder) : folder;
  return relativePath(root, path.join(real, path.basename(absolute)));
}

function overlay(base: Snapshot, top: Snapshot): Snapshot {
  const sourceOf = (name: string): Snapshot => (top.has(name) ? top : base);
  return {
    paths: [...base.paths, ...top.paths].sort(),
    has: (name) => sourceOf(name).has(name),
    contentId: (name) => sourceOf(name).contentId(name),
    read: (name) => sourceOf(name).read(name),
  };
}

/** Makes sense of the files on the command line. A folder stands for the tracked files in it. */
export function withNamedFiles(
  { repository, changes }: Staged,
  index: Snapshot,
  { cwd, files = [] }: { cwd: string; files?: readonly string[] },
  config: Config,
): Named {
  const { root, objectFormat } = repository;
  const changed = new Set(changes.flat().map((change) => change.path));
  const untracked = new Map<string, string>();

  function expand(file: string): string[] {
    const absolute = path.resolve(fs.realpathSync.native(cwd), file);
    const name = pathInRepository(root, absolute);
    if (index.has(name) || changed.has(name)) return [name];
    const stats = fs.lstatSync(absolute, { throwIfNoEntry: false });
    if (!stats) throw new UsageError(`${file} does not exist: check the path.`);
    if (/^\.\.(?:\/|$)/.test(name)) {
      throw new UsageError(
        `${file} is outside the repository: use \`gatepost scan\` on its folder.`,
      );
    }
    if (stats.isDirectory()) return index.paths.filter((known) => isInside(known, name));
    untracked.set(name, absolute);
    return [name];
  }

  const names = files.flatMap(expand);
  const onDisk = workTreeSnapshot(untracked, { sizeLimit: config.max_file_size, objectFormat });
  const snapshot = onDisk.paths.length > 0 ? overlay(index, onDisk) : index;
  return { snapshot, named: names.filter((name) => snapshot.has(name) && !changed.has(name)) };
}
