import path from 'node:path';
import type { ConfigFile } from '../../config/config-file.js';
import type { Override } from '../../config/environment.js';
import { resolveConfig } from '../../config/load.js';
import { isOlderConfig, olderConfigsIn, withOlderConfigs } from '../../config/older-tools.js';
import type { Config } from '../../config/schema.js';
import { loadConfigFile } from '../../config/search.js';
import { findSite, snapshotOf, type Site, type WorkspaceOptions } from '../../gate/workspace.js';
import { foldersAbove, joinPaths } from '../../model/paths.js';
import { relativePath } from '../../repo/disk-paths.js';
import type { Repository } from '../../repo/repository.js';
import type { Checkout, Origin } from './checkout.js';
import { Disk } from './disk.js';
import { gitIgnoreTest, ignoreTestWithoutGit } from './ignore.js';
import { loadCheckout, type Reach } from './load.js';

export interface WorkTreeCheckout extends Checkout {
  repository: Repository | undefined;
  /** The file that `--config` named, unless it is an older tool's. */
  configPath: string | undefined;
}

async function originAt(site: Site, folder: string): Promise<Origin> {
  const disk = new Disk(folder);
  return {
    snapshot: await snapshotOf(site, folder),
    disk,
    isCommit: false,
    ignored: site.repository ? gitIgnoreTest(disk) : ignoreTestWithoutGit(disk),
    config: site.config,
  };
}

/** A member cannot be judged without its root, which has the manager and the lockfile. */
async function asMember(site: Site, reach: Reach): Promise<Checkout | undefined> {
  if (!site.repository) return undefined;
  const top = new Disk(site.repository.root);
  for (const folder of foldersAbove(relativePath(top.root, site.dir))) {
    if (!top.isFile(joinPaths(folder, 'package.json'))) continue;
    const root = path.resolve(top.root, folder);
    const checkout = await loadCheckout(await originAt(site, root), reach);
    const member = checkout.members.find((pkg) => pkg.folder === relativePath(root, site.dir));
    if (member?.role === 'member') return { ...checkout, packages: [member] };
  }
  return undefined;
}

async function settle(
  { snapshot }: Checkout,
  own: ConfigFile | undefined,
  flags: Override[] | undefined,
): Promise<Config> {
  return resolveConfig(withOlderConfigs(own, await olderConfigsIn(snapshot)), flags);
}

/** The project in the work tree at `dir`, with the older tools' settings under gatepost's own. */
export async function openCheckout(
  dir: string,
  reach: Reach,
  options: WorkspaceOptions,
): Promise<WorkTreeCheckout> {
  const named = options.configPath ? await loadConfigFile(options.configPath) : undefined;
  const namedOlder = named && isOlderConfig(named) ? [named] : [];
  const configPath = namedOlder.length > 0 ? undefined : options.configPath;
  const site = await findSite(dir, { configPath });
  const checkout =
    (await asMember(site, reach)) ?? (await loadCheckout(await originAt(site, site.dir), reach));
  const config = await settle(
    checkout,
    withOlderConfigs(site.configFile, namedOlder),
    options.flags,
  );
  return { ...checkout, config, repository: site.repository, configPath };
}
