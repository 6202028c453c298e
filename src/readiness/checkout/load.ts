import { joinPaths, parentOf } from '../../model/paths.js';
import { compileGlobs } from '../../syntax/globs.js';
import { readDocument, type Checkout, type Origin } from './checkout.js';
import { Package, type Role } from './package.js';
import { findWorkspaces, type Workspaces } from './workspaces.js';

/** Which packages to report on. `all` takes in each undeclared `packages/NAME` too. */
export type Reach = 'root' | 'members' | 'all';

async function readPackage(origin: Origin, folder: string, role: Role): Promise<Package> {
  return new Package(folder, await readDocument(origin, joinPaths(folder, 'package.json')), role);
}

async function undeclaredFolders(origin: Origin, workspaces: Workspaces): Promise<string[]> {
  const negations = workspaces.patterns.filter((pattern) => pattern.startsWith('!'));
  const isWanted = await compileGlobs(['packages/*/package.json', ...negations]);
  const isKept = await compileGlobs(['**', ...negations]);
  return origin.snapshot.paths
    .filter((path) => /^packages\/[^/]+\/package\.json$/.test(path) && isWanted(path))
    .map(parentOf)
    .filter((folder) => isKept(folder) && !workspaces.folders.includes(folder));
}

export async function loadCheckout(origin: Origin, reach: Reach): Promise<Checkout> {
  const root = await readPackage(origin, '', 'root');
  const workspaces = await findWorkspaces(origin, root);
  const undeclared = reach === 'all' ? await undeclaredFolders(origin, workspaces) : [];
  const members = await Promise.all([
    ...workspaces.folders.map((folder) => readPackage(origin, folder, 'member')),
    ...undeclared.map((folder) => readPackage(origin, folder, 'undeclared')),
  ]);
  const packages = reach === 'root' ? [root] : [root, ...members];
  return { ...origin, root, members, workspaces, packages };
}
