import path from 'node:path';
import { unique } from '../model/collections.js';
import { foldersAbove } from '../model/paths.js';
import { packageFile } from '../package-files.js';
import { git } from '../repo/git.js';
import type { Repository } from '../repo/repository.js';
import { isWithin, realPath, withSlashes } from './files.js';

/** Where the hooks go, and what they will run. Every path is absolute, with its links resolved. */
export interface Site {
  root: string;
  cwd: string;
  commonDir: string;
  /** Where git looks for hooks now. */
  hooksDir: string;
  /** Where it would look without core.hooksPath. */
  defaultHooksDir: string;
  /** The folders from `cwd` up to the root, then every other one with a tracked package.json. */
  packages: string[];
  node: string;
  cli: string;
}

/** With `/`. The root itself is the empty string. */
export function fromRoot({ root }: Pick<Site, 'root'>, file: string): string {
  return withSlashes(path.relative(root, file));
}

export function foldersUpToRoot({ root }: Pick<Site, 'root'>, start: string): string[] {
  if (!isWithin(start, root)) return [root];
  const relative = fromRoot({ root }, start);
  return [relative, ...foldersAbove(relative)].map((folder) => path.join(root, folder));
}

export async function locateSite(repository: Repository, directory: string): Promise<Site> {
  const root = realPath(repository.root);
  const cwd = realPath(directory);
  const commonDir = realPath(repository.commonDir);
  const [hooksDir, manifests] = await Promise.all([
    git(root, ['rev-parse', '--git-path', 'hooks']),
    git(root, ['ls-files', '-z', '--', '*/package.json']),
  ]);
  const tracked = manifests.split('\0').map((file) => path.join(root, path.dirname(file)));
  return {
    root,
    cwd,
    commonDir,
    hooksDir: realPath(path.resolve(root, hooksDir)),
    defaultHooksDir: realPath(path.join(commonDir, 'hooks')),
    packages: unique([...foldersUpToRoot({ root }, cwd), ...tracked]),
    node: process.execPath,
    cli: packageFile('dist/gatepost.cjs'),
  };
}
