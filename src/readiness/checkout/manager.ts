import { unique } from '../../model/collections.js';
import type { Evidence } from '../result.js';
import { shared } from '../shared-work.js';
import { hasFile, readText, type Checkout } from './checkout.js';
import type { Package } from './package.js';
import { textOf, valueAt } from './values.js';

/** Each manager's lockfiles, the one that it prefers first. */
export const LOCKFILES = {
  npm: ['npm-shrinkwrap.json', 'package-lock.json'],
  pnpm: ['pnpm-lock.yaml'],
  yarn: ['yarn.lock'],
  bun: ['bun.lock', 'bun.lockb'],
};

export type ManagerName = keyof typeof LOCKFILES;

export function isManagerName(name: string | undefined): name is ManagerName {
  return name !== undefined && Object.hasOwn(LOCKFILES, name);
}

interface Declaration {
  name: string;
  version: string | undefined;
  evidence: Evidence[];
}

export interface Manager {
  /** npm, if nothing says otherwise. */
  name: ManagerName;
  declared: Declaration | undefined;
  lockfiles: { manager: ManagerName; path: string }[];
}

function declarationOf(pkg: Package): Declaration | undefined {
  const field = pkg.field('packageManager');
  if (field !== undefined) {
    const [name = '', version] = (textOf(field) ?? JSON.stringify(field)).split('@');
    return { name: name.replace(/^\^/, ''), version, evidence: pkg.at('packageManager') };
  }
  const [engine] = [pkg.field('devEngines', 'packageManager')].flat();
  const name = textOf(valueAt(engine, 'name'));
  if (name === undefined) return undefined;
  const version = textOf(valueAt(engine, 'version'));
  return { name, version, evidence: pkg.at('devEngines', 'packageManager') };
}

function lockfilesIn(
  pkg: Package,
  checkout: Checkout,
  declared: string | undefined,
): Manager['lockfiles'] {
  const candidates = Object.entries(LOCKFILES).flatMap(([manager, names]) =>
    names.map((name) => ({ manager: manager as ManagerName, path: pkg.path(name) })),
  );
  const present = candidates.filter(({ path }) => hasFile(checkout, path));
  if (!present.some(({ path }) => checkout.snapshot.has(path))) return present;
  // An ignored lockfile beside one that git records is a leftover, unless its manager is declared.
  return present.filter(({ manager, path }) => manager === declared || checkout.snapshot.has(path));
}

/** A member has the root's manager. So has an undeclared package with no sign of its own. */
export const managerOf = shared((pkg: Package, checkout: Checkout): Manager => {
  if (pkg.role === 'member') return managerOf(checkout.root, checkout);
  const declared = declarationOf(pkg);
  const lockfiles = lockfilesIn(pkg, checkout, declared?.name);
  if (pkg.role === 'undeclared' && lockfiles.length === 0)
    return managerOf(checkout.root, checkout);
  const fallback = hasFile(checkout, 'pnpm-workspace.yaml') ? 'pnpm' : 'npm';
  const name = isManagerName(declared?.name) ? declared.name : (lockfiles[0]?.manager ?? fallback);
  return { name, declared, lockfiles };
});

export function lockfileManagers({ lockfiles }: Manager): ManagerName[] {
  return unique(lockfiles.map(({ manager }) => manager));
}

/** The lockfile that installs this package: the root's or, failing that, its own. */
export function lockfileOf(pkg: Package, checkout: Checkout): string | undefined {
  const names = LOCKFILES[managerOf(pkg, checkout).name];
  const own = names.map((name) => pkg.path(name));
  const candidates = pkg.role === 'member' ? [...names, ...own] : [...own, ...names];
  return candidates.find((path) => hasFile(checkout, path));
}

/** Whether the manager is Yarn 2 or later. */
export const usesModernYarn = shared(async (checkout: Checkout): Promise<boolean> => {
  const { name, declared } = managerOf(checkout.root, checkout);
  if (name !== 'yarn') return false;
  const major = /\d+/.exec(declared?.version ?? '')?.[0];
  if (major !== undefined) return Number(major) >= 2;
  const lockfile = (await readText(checkout, 'yarn.lock')) ?? '';
  return hasFile(checkout, '.yarnrc.yml') || /^__metadata:/m.test(lockfile);
});

export function hasPlugAndPlay(checkout: Checkout): boolean {
  const { disk, root } = checkout;
  const hasLoader = disk.isFile('.pnp.cjs') || disk.isFile('.pnp.js');
  return hasLoader && managerOf(root, checkout).name === 'yarn';
}
