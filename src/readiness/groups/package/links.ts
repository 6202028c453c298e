import { relativePath } from '../../../repo/disk-paths.js';
import type { Repair } from '../../check.js';
import { allPackages } from '../../checkout/checkout.js';
import { Package } from '../../checkout/package.js';
import { remotePage, repositoryPage } from '../../checkout/repository-url.js';
import { isEmpty, textOf } from '../../checkout/values.js';
import type { Release, ReleaseCheck } from '../../release-context.js';
import { fieldRepair } from '../../repair/repairs.js';
import { info, pass, warn } from '../../result.js';

/** The page that the package's own field names, or else the git remote's. */
async function pageOf(pkg: Package, release: Release): Promise<string | undefined> {
  return repositoryPage(pkg.field('repository')) ?? remotePage(release);
}

async function linkRepair(
  pkg: Package,
  release: Release,
  field: string,
  valueFor: (page: string) => unknown,
): Promise<Repair[]> {
  const page = await pageOf(pkg, release);
  if (page === undefined) return [];
  const repair = fieldRepair(release.disk, pkg.manifest.path, [field], valueFor(page));
  const isOwn = repositoryPage(pkg.field('repository')) !== undefined;
  const others = allPackages(release).flatMap(
    (other) => repositoryPage(other.field('repository')) ?? [],
  );
  const conflicts = !isOwn && others.some((other) => other.toLowerCase() !== page.toLowerCase());
  return [
    conflicts ? { ...repair, needsPerson: 'another package names another repository' } : repair,
  ];
}

export const repository: ReleaseCheck = {
  id: 'package/repository',
  examines: '`repository` is a valid URL, or a shorthand such as `owner/repo`.',
  unmet: 'warn; not on GitHub while there is an action.yml or a server.json: info',
  remedy: 'Set "repository" to the address of the git repository.',
  test(pkg, { snapshot }) {
    const page = repositoryPage(pkg.field('repository'));
    if (page === undefined) {
      const isAbsent = isEmpty(pkg.field('repository'));
      return warn(
        isAbsent ? 'There is no repository field.' : 'The repository is not a valid address.',
        pkg.at('repository'),
      );
    }
    const listed = ['action.yml', 'action.yaml', 'server.json'].find((name) =>
      snapshot.has(pkg.path(name)),
    );
    if (!listed || page.startsWith('https://github.com/'))
      return pass(`The repository is ${page}.`);
    return info(
      `The repository is not on GitHub, where users of ${listed} will look.`,
      pkg.at('repository'),
    );
  },
  repairs(pkg, release) {
    const directory = relativePath(
      release.repository?.root ?? release.disk.root,
      release.disk.absolute(pkg.folder),
    );
    return linkRepair(pkg, release, 'repository', (page) => ({
      type: 'git',
      url: `git+${page}.git`,
      ...(directory && { directory }),
    }));
  },
};

export const bugs: ReleaseCheck = {
  id: 'package/bugs',
  examines: '`bugs` is not empty.',
  unmet: 'warn',
  remedy: 'Set "bugs" to the address of the issue tracker.',
  test(pkg) {
    const stated = [pkg.field('bugs'), pkg.field('bugs', 'url'), pkg.field('bugs', 'email')].some(
      textOf,
    );
    return stated
      ? pass('There is a bugs field.')
      : warn('There is no bugs field.', pkg.at('bugs'));
  },
  repairs: (pkg, release) =>
    linkRepair(pkg, release, 'bugs', (page) => ({ url: `${page}/issues` })),
};

export const homepage: ReleaseCheck = {
  id: 'package/homepage',
  examines: '`homepage` is not empty.',
  unmet: 'warn',
  remedy: 'Set "homepage" to the address of the documentation.',
  test: (pkg) =>
    textOf(pkg.field('homepage'))
      ? pass('There is a homepage.')
      : warn('There is no homepage.', pkg.at('homepage')),
  repairs: (pkg, release) => linkRepair(pkg, release, 'homepage', (page) => `${page}#readme`),
};
