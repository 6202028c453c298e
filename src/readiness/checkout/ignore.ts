import { foldersAbove, joinPaths, nameOf } from '../../model/paths.js';
import { GitError } from '../../repo/git-error.js';
import { gitBytes } from '../../repo/git-process.js';
import type { IgnoreTest } from './checkout.js';
import { Disk } from './disk.js';

/** The fields that `check-ignore -vz` prints for each match: source, line, pattern, path. */
const FIELDS_PER_MATCH = 4;

async function askGit(folder: string, paths: string[]): Promise<Set<string>> {
  const args = ['check-ignore', '--no-index', '--verbose', '-z', '--stdin'];
  // With `./`, a name that starts with a colon is not taken for pathspec magic.
  const output = await gitBytes(folder, args, paths.map((path) => `./${path}\0`).join(''));
  const fields = output.toString().split('\0');
  const ignored = new Set<string>();
  for (let start = 0; start + FIELDS_PER_MATCH < fields.length; start += FIELDS_PER_MATCH) {
    const [source = '', , pattern = '', path = ''] = fields.slice(start, start + FIELDS_PER_MATCH);
    // Global and per-clone excludes do not reach anybody else's clone.
    const isShared = nameOf(source) === '.gitignore' && !/^(?:\/|\w:|~)/.test(source);
    if (isShared && !pattern.startsWith('!')) ignored.add(path.replace(/^\.\//, ''));
  }
  return ignored;
}

/** The same rules where git cannot be asked: outside a repository, or past a link. */
export function ignoreTestWithoutGit(disk: Disk): IgnoreTest {
  return async (paths) => {
    const { default: ignore } = await import('ignore');
    const isIgnored = (path: string): boolean => {
      const verdicts = foldersAbove(path.replace(/\/$/, '')).map((folder) =>
        ignore({ ignorecase: false, allowRelativePaths: true })
          .add(disk.text(joinPaths(folder, '.gitignore')) ?? '')
          .test(folder ? path.slice(folder.length + 1) : path),
      );
      return verdicts.find(({ ignored, unignored }) => ignored || unignored)?.ignored ?? false;
    };
    return new Set(paths.filter(isIgnored));
  };
}

export function gitIgnoreTest(disk: Disk): IgnoreTest {
  return async (paths) => {
    try {
      return await askGit(disk.root, paths);
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      return error.status === 1 ? new Set() : ignoreTestWithoutGit(disk)(paths);
    }
  };
}
