import path from 'node:path';
import type { ConfigFile } from '../config/config-file.js';
import type { Override } from '../config/environment.js';
import { resolveConfig } from '../config/load.js';
import type { Config } from '../config/schema.js';
import { loadConfigFile, searchConfigFile } from '../config/search.js';
import type { Snapshot } from '../model/snapshot.js';
import type { Table } from '../repo/cache-table.js';
import { relativePath, requireFolder } from '../repo/disk-paths.js';
import { GitError } from '../repo/git-error.js';
import { gitBytes } from '../repo/git-process.js';
import { findRepository, type Repository } from '../repo/repository.js';
import { listWithGit, listWithoutGit } from '../repo/work-tree-files.js';
import { workTreeSnapshot } from '../repo/work-tree-snapshot.js';

export interface WorkspaceOptions {
  configPath?: string;
  flags?: Override[];
}

/** A folder that a command was pointed at, and the project around it. */
export interface Site {
  /** The folder itself, as a real absolute path. */
  dir: string;
  /** What config globs and the baseline are relative to: the config's folder, else the repository. */
  root: string;
  /** `dir` as a snapshot path. Empty when it is the root. */
  scope: string;
  repository: Repository | undefined;
  configFile: ConfigFile | undefined;
  config: Config;
}

export interface Workspace extends Site {
  /** The tracked and unignored files under `root`. */
  snapshot: Snapshot;
}

/** In a folder that git ignores, it would list nothing, and the scan would pass in silence. */
async function managingRepository(dir: string): Promise<Repository | undefined> {
  const repository = await findRepository(dir);
  if (!repository || repository.root === dir) return repository;
  if (relativePath(repository.root, dir).startsWith('../')) return undefined;
  try {
    await gitBytes(repository.root, ['check-ignore', '--quiet', '--', dir]);
    return undefined;
  } catch (error) {
    if (error instanceof GitError && error.status === 1) return repository;
    throw error;
  }
}

export async function findSite(target: string, options: WorkspaceOptions = {}): Promise<Site> {
  const dir = requireFolder(target);
  const repository = await managingRepository(dir);
  const top = repository?.root ?? dir;
  const { configPath, flags } = options;
  const configFile = await (configPath ? loadConfigFile(configPath) : searchConfigFile(dir, top));
  const root = configFile && !configPath ? path.dirname(configFile.path) : top;
  const config = resolveConfig(configFile, flags);
  return { dir, root, scope: relativePath(root, dir), repository, configFile, config };
}

/** The work tree under `folder`, by default the site's root, with paths relative to it. */
export async function snapshotOf(
  site: Site,
  folder = site.root,
  knownIds?: Table,
): Promise<Snapshot> {
  const { repository, config } = site;
  const places = await (repository ? listWithGit(folder) : listWithoutGit(folder));
  const objectFormat = repository?.objectFormat;
  return workTreeSnapshot(places, { sizeLimit: config.max_file_size, objectFormat, knownIds });
}

export async function openWorkspace(dir: string, options?: WorkspaceOptions): Promise<Workspace> {
  const site = await findSite(dir, options);
  return { ...site, snapshot: await snapshotOf(site) };
}
