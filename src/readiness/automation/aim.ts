import { foldersAbove, isInside, joinPaths, nameOf } from '../../model/paths.js';
import { tidyGlob } from '../../syntax/globs.js';
import { allPackages, hasFile, type Checkout } from '../checkout/checkout.js';
import { Package } from '../checkout/package.js';
import { wildcardMatcher } from '../wildcards.js';
import type { ManagerCall } from './command-line.js';

/** The package whose scripts a manager finds when it starts in `folder`. */
export function packageAround(folder: string, checkout: Checkout): Package | undefined {
  const home = [folder, ...foldersAbove(folder)].find((each) =>
    hasFile(checkout, joinPaths(each, 'package.json')),
  );
  return allPackages(checkout).find((pkg) => pkg.folder === home);
}

/** A filter is a name or a path, either with wildcards, and pnpm lets `...` stand around it. */
function selects(filter: string, { name = '', folder }: Package): boolean {
  const pattern = tidyGlob(filter.replace(/^\.{3}\^?|\^?\.{3}$|[{}]/g, '')).replace(/\*+/g, '**');
  // What has changed since a commit, or what a variable holds, may be any member.
  if (/^[[!]|\$/.test(pattern)) return true;
  return [name, nameOf(name), folder].some(wildcardMatcher(pattern)) || isInside(folder, pattern);
}

/** The packages that a manager's command acts on, when it is given in the folder `from`. */
export function packagesAimedAt(call: ManagerCall, from: string, checkout: Checkout): Package[] {
  const { filters, verb, operands, folder = '' } = call;
  if (filters.length > 0) {
    const members = checkout.members.filter((pkg) =>
      filters.some((filter) => selects(filter, pkg)),
    );
    const withRoot =
      checkout.members.length === 0 ||
      call.flags.some((flag) => /^(?:--include-workspace-root|-A|--all)$/.test(flag));
    return withRoot ? [checkout.root, ...members] : members;
  }
  if (call.manager === 'pnpm' && call.flags.includes('-w')) return [checkout.root];
  const place = joinPaths(from, folder, verb === 'publish' ? (operands[0] ?? '') : '');
  // A tarball, or a folder of build output, has a manifest that something else has written.
  if (verb === 'publish') return allPackages(checkout).filter((pkg) => pkg.folder === place);
  const pkg = packageAround(place, checkout);
  return pkg ? [pkg] : [];
}
