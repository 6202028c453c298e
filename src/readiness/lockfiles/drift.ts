import { getOrCreate, groupBy } from '../../model/collections.js';
import { parentOf } from '../../model/paths.js';
import type { Checkout } from '../checkout/checkout.js';
import { managerOf, type ManagerName } from '../checkout/manager.js';
import { INSTALLED_FIELDS, type Package } from '../checkout/package.js';
import type { Evidence } from '../result.js';
import { shared } from '../shared-work.js';
import { readBunLockfile } from './bun.js';
import type { Lockfile, LockfileReader } from './lockfile.js';
import { readNpmLockfile } from './npm.js';
import { readPnpmLockfile } from './pnpm.js';
import { readYarnLockfile } from './yarn.js';

const READERS: Record<ManagerName, LockfileReader> = {
  npm: readNpmLockfile,
  pnpm: readPnpmLockfile,
  yarn: readYarnLockfile,
  bun: readBunLockfile,
};

const readLockfiles = shared<Checkout, [], Map<string, ReturnType<LockfileReader>>>(
  () => new Map(),
);

function uncovered(pkg: Package, lockfile: Lockfile, folder: string): Evidence[] {
  // Where a name stands in two fields, the managers differ on which range wins.
  return [...groupBy(pkg.dependencies(), ({ name }) => name).values()].flatMap((declarations) => {
    const reasons = declarations.map((dependency) => lockfile.mismatch(folder, dependency));
    const [first] = declarations;
    if (!first || reasons.includes(undefined)) return [];
    return [pkg.manifest.at([first.field, first.name], reasons[0])];
  });
}

/** How a package.json and the lockfile at `path` differ, or why that cannot be read. */
export async function driftOf(
  pkg: Package,
  path: string,
  checkout: Checkout,
): Promise<Evidence[] | { fault: Evidence }> {
  const read = READERS[managerOf(pkg, checkout).name];
  const lockfile = await getOrCreate(readLockfiles(checkout), path, () => read(path, checkout));
  if ('fault' in lockfile) return lockfile;

  const folder = parentOf(path) === pkg.folder ? '' : pkg.folder;
  const declared = pkg.dependencies([...INSTALLED_FIELDS, 'peerDependencies']);
  const leftovers = (lockfile.recorded?.(folder) ?? [])
    .filter((name) => !declared.some((dependency) => dependency.name === name))
    .map((name) => ({ file: path, field: name, detail: `no longer in ${pkg.manifest.path}` }));
  return [...uncovered(pkg, lockfile, folder), ...leftovers];
}
