import { unique } from '../../model/collections.js';
import { extensionOf } from '../../model/paths.js';
import { isGenerated } from '../../syntax/generated-paths.js';
import { isScript } from '../../syntax/languages.js';
import { sourceOfOutput } from '../../syntax/packages/build-output.js';
import { filesOf } from '../checkout/kinds.js';
import { Package } from '../checkout/package.js';
import { sourcesOf, type Release } from '../release-context.js';
import { candidatesFor, targetsOf, type Target } from '../tarball/targets.js';
import { wildcardMatcher } from '../wildcards.js';

const withoutExtension = (path: string): string => path.replace(/(?:\.d)?\.[cm]?[jt]sx?$/, '');

/** The sources behind a pattern such as `dist/icons/*.js`, in that folder or under `src`. */
function sourcesOfPattern({ path }: Target, files: string[]): string[] {
  const stem = withoutExtension(path).replace(/\*+/g, '**');
  const tails = stem.split('/').map((_, index, parts) => parts.slice(index).join('/'));
  const matchers = [stem, ...tails.map((tail) => `src/${tail}`)].map(wildcardMatcher);
  const found = matchers.map((matches) =>
    files.filter((file) => isScript(file) && matches(withoutExtension(file))),
  );
  return found.find(({ length }) => length > 0) ?? [];
}

/** The files in the repository behind one target: the file itself, and the source it is built from. */
async function sourcesOfTarget(target: Target, pkg: Package, release: Release): Promise<string[]> {
  if (target.path.includes('*'))
    return sourcesOfPattern(target, filesOf(pkg, release)).map((path) => pkg.path(path));
  const own = candidatesFor(target)
    .map((path) => pkg.path(path))
    .find((path) => release.snapshot.has(path));
  if (own !== undefined && !isGenerated(own)) return [own];
  const source = (await sourceOfOutput(sourcesOf(release), pkg.folder, target.path)) ?? own;
  return source === undefined ? [] : [source];
}

/** A package's targets, or the index.js that it has in their place. */
export function entryTargets({ manifest: { fields } }: Package): Target[] {
  const implied = fields.main || fields.exports ? [] : [{ field: ['main'], path: 'index.js' }];
  return [...targetsOf(fields), ...implied];
}

export async function entrySources(
  targets: Target[],
  pkg: Package,
  release: Release,
): Promise<string[]> {
  const sources = await Promise.all(targets.map((target) => sourcesOfTarget(target, pkg, release)));
  return unique(sources.flat()).filter((path) => isScript(path) || extensionOf(path) === '');
}
