import semver from 'semver';
import { mapLimited, unique } from '../../../model/collections.js';
import { joinPaths, parentOf } from '../../../model/paths.js';
import { count } from '../../../model/words.js';
import { isNeverSource } from '../../../syntax/generated-paths.js';
import { allPackages, readDocument } from '../../checkout/checkout.js';
import { managerOf } from '../../checkout/manager.js';
import { Package } from '../../checkout/package.js';
import { publishedPackages, type Release, type ReleaseCheck } from '../../release-context.js';
import { pass, skip, unavailable, warn } from '../../result.js';
import {
  IMPATIENT,
  inCopy,
  lacksNetwork,
  runCommand,
  type Finished,
} from '../../running/run-command.js';
import { shared } from '../../shared-work.js';
import { tarballOf } from '../../tarball/tarball.js';
import { outcomeOfRuns } from '../run.js';

const NO_EXAMPLES = skip('There is no example project.');

const examplesOf = shared((release: Release): Promise<Package[]> => {
  const paths = release.snapshot.paths.filter(
    (path) => /^examples\/(?:[^/]+\/){0,2}package\.json$/.test(path) && !isNeverSource(path),
  );
  const read = async (path: string): Promise<Package> =>
    release.members.find(({ manifest }) => manifest.path === path) ??
    new Package(parentOf(path), await readDocument(release, path), 'undeclared');
  return Promise.all(paths.map(read));
});

export const examplesPresent: ReleaseCheck = {
  id: 'examples/present',
  examines: '`examples/` holds a project with a package.json.',
  unmet: 'warn',
  remedy: 'Add a small project under examples/ that uses the package.',
  traits: ['publishing'],
  async test(_root, release) {
    const { length } = await examplesOf(release);
    return length > 0
      ? pass(`examples/ holds ${count(length, 'project')}.`)
      : warn('There is no example project.', [{ file: 'examples' }]);
  },
};

export const examplesVersions: ReleaseCheck = {
  id: 'examples/versions',
  examines: "The examples' ranges admit the current version of each package here.",
  unmet: 'warn',
  remedy: 'Raise the range, and check that the example still works.',
  async test(_root, release) {
    const examples = await examplesOf(release);
    if (examples.length === 0) return NO_EXAMPLES;
    const versions = new Map(allPackages(release).map(({ name, version }) => [name, version]));
    const evidence = examples.flatMap((example) => [
      ...(example.manifest.fault ? [example.manifest.fault] : []),
      ...example.dependencies().flatMap(({ field, name, range }) => {
        const version = versions.get(name);
        const wanted = range.replace(/^workspace:/, '');
        const isBehind =
          version &&
          semver.validRange(wanted) &&
          !semver.satisfies(version, wanted, { includePrerelease: true });
        return isBehind
          ? [example.manifest.at([field, name], `${range} does not admit ${version}`)]
          : [];
      }),
    ]);
    return evidence.length > 0
      ? warn('An example does not use the current version.', evidence)
      : pass('The examples use the current versions.');
  },
};

async function buildExample(example: Package, root: string, release: Release): Promise<Finished> {
  const { name } = managerOf(example, release);
  const place = { id: examplesBuild.id, folder: example.folder, root, env: IMPATIENT };
  const install = await runCommand(
    { ...place, command: name === 'npm' ? [name, 'install', '--no-audit'] : [name, 'install'] },
    release,
  );
  if (!install.succeeded || !example.hasScript('build')) return install;
  return runCommand({ ...place, command: [name, 'run', 'build'] }, release);
}

export const examplesBuild: ReleaseCheck = {
  id: 'examples/build',
  examines: 'Each example installs and builds in a temporary copy.',
  unmet: 'fail; no network: unavailable',
  remedy: 'Run the command in the example, and fix what it reports.',
  traits: ['runs'],
  async test(_root, release) {
    const examples = await examplesOf(release);
    if (examples.length === 0) return NO_EXAMPLES;
    // An example may link to a package here, and then needs what the build has written.
    const tarballs = await Promise.all(
      publishedPackages(release).map((pkg) => tarballOf(pkg, release)),
    );
    const built = tarballs.flatMap(({ folder, files }) =>
      [...files].map((path) => joinPaths(folder, path)),
    );
    const runs = await inCopy(release.disk, unique([...release.snapshot.paths, ...built]), (root) =>
      mapLimited(examples, 1, (example) => buildExample(example, root, release)),
    );
    const outcome = outcomeOfRuns(
      runs.filter((run) => !lacksNetwork(run)),
      'Each example installs and builds.',
    );
    const offline = runs.find(lacksNetwork);
    return offline && outcome.status === 'pass'
      ? unavailable('the registry cannot be reached.', offline.command)
      : outcome;
  },
};
