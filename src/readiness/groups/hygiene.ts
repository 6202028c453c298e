import { mapLimited, unique } from '../../model/collections.js';
import { isInside, joinPaths } from '../../model/paths.js';
import { count } from '../../model/words.js';
import { isScript } from '../../syntax/languages.js';
import { SourceFile } from '../../syntax/source-file.js';
import { readDocument } from '../checkout/checkout.js';
import { Disk } from '../checkout/disk.js';
import { findDocument } from '../checkout/documents.js';
import { isTestOrSample } from '../checkout/kinds.js';
import { hasPlugAndPlay, usesModernYarn } from '../checkout/manager.js';
import { Package } from '../checkout/package.js';
import { remotePage, repositoryPage } from '../checkout/repository-url.js';
import { compilerOption } from '../checkout/tsconfig.js';
import { textOf } from '../checkout/values.js';
import {
  publishedPackages,
  trackedFiles,
  type Release,
  type ReleaseCheck,
  type ReleaseGroup,
} from '../release-context.js';
import { documentRepair } from '../repair/repairs.js';
import { CODE_OF_CONDUCT_TEXT, contributingText, securityText } from '../repair/templates.js';
import { fail, pass, skip, warn, type Evidence } from '../result.js';
import { hasBuildScript, tarballOf } from '../tarball/tarball.js';
import { targetsOf, topFolderOf } from '../tarball/targets.js';

const COMMUNITY_FOLDERS = ['', '.github', 'docs'];
const USUAL_OUTPUT = /^(?:dist|build|out)$/;
const MARKER = /\b(?:TODO|FIXME)\b/;

function communityFile(
  name: string,
  what: string,
  textFor: (root: Package, release: Release) => string | Promise<string>,
): ReleaseCheck {
  const file = `${name}.md`;
  const pattern = new RegExp(`^${name.toLowerCase().replaceAll('_', '[-_]?')}$`);
  return {
    id: `hygiene/${name.toLowerCase().replaceAll('_', '-')}`,
    examines: `A ${name} is in the root, \`.github\` or \`docs\`.`,
    unmet: 'warn',
    remedy: `Add ${file}.`,
    traits: ['publishing'],
    test(_root, release) {
      const found = findDocument(release, pattern, COMMUNITY_FOLDERS);
      return found
        ? pass(`${found} is there.`)
        : warn(`There is no ${file}.`, [{ file, detail: 'missing' }]);
    },
    repairs: async (root, release) => [
      documentRepair(release.disk, file, what, await textFor(root, release)),
    ],
  };
}

/** The folders that a package's build writes, and in which git tracks nothing. */
async function outputFoldersOf(pkg: Package, release: Release): Promise<string[]> {
  if (!hasBuildScript(pkg, release) || isTestOrSample(`${pkg.folder}/`)) return [];
  const tsconfig = pkg.path('tsconfig.json');
  const emits =
    pkg.hasScript('build') &&
    /\btsc\b/.test(pkg.scripts.get('build') ?? '') &&
    !(await compilerOption(release, tsconfig, 'noEmit'));
  const outDir = emits ? textOf(await compilerOption(release, tsconfig, 'outDir')) : undefined;
  const names = [
    ...targetsOf(pkg.manifest.fields)
      .flatMap(({ path }) => topFolderOf(path) ?? [])
      // The fields of a private package may describe a copy of it that is published from elsewhere.
      .filter((name) => pkg.isPublishable || USUAL_OUTPUT.test(name)),
    ...['dist', 'build', 'out', '.next'].filter((name) => release.disk.isFolder(pkg.path(name))),
    ...(outDir && !outDir.includes('$') ? [outDir] : []),
  ];
  const tracked = [...(await trackedFiles(release))];
  // Before the first commit nothing is tracked, so sources can be told from output only by name.
  const mayBeSource = (name: string): boolean =>
    tracked.length === 0 && !USUAL_OUTPUT.test(name) && release.disk.isFolder(pkg.path(name));
  return unique(names.filter((name) => !mayBeSource(name)).map((name) => pkg.path(name))).filter(
    (folder) => !folder.startsWith('..') && !tracked.some((path) => isInside(path, folder)),
  );
}

async function usesPlugAndPlay(release: Release): Promise<boolean> {
  if (hasPlugAndPlay(release)) return true;
  const { nodeLinker = 'pnp' } = (await readDocument(release, '.yarnrc.yml')).fields;
  return nodeLinker === 'pnp' && usesModernYarn(release);
}

const gitignore: ReleaseCheck = {
  id: 'hygiene/gitignore',
  examines:
    "A .gitignore exists, and ignores node_modules (unless Plug'n'Play is used) and the build's output folder (unless that is tracked).",
  unmet: 'fail',
  remedy: 'List node_modules and the output of the build in .gitignore.',
  traits: ['without-manifest'],
  async test(_root, release) {
    const outputs = await Promise.all(release.packages.map((pkg) => outputFoldersOf(pkg, release)));
    const folders = [
      ...((await usesPlugAndPlay(release)) ? [] : ['node_modules']),
      ...outputs.flat(),
    ];
    const ignored = await release.ignored(folders.map((folder) => `${folder}/index.js`));
    const evidence = folders
      .filter((folder) => !ignored.has(`${folder}/index.js`))
      .map((folder) => ({ file: '.gitignore', detail: `${folder} is not ignored` }));
    if (!release.disk.isFile('.gitignore') && ignored.size === 0) {
      return fail(
        'There is no .gitignore.',
        evidence.length > 0 ? evidence : [{ file: '.gitignore' }],
      );
    }
    return evidence.length > 0
      ? fail('git would record generated files.', evidence)
      : pass('Generated files are ignored.');
  },
};

async function markersIn(path: string, disk: Disk): Promise<Evidence[]> {
  const bytes = isScript(path) ? disk.bytes(path) : undefined;
  const file = bytes && new SourceFile(path, bytes);
  if (!file || !MARKER.test(file.text)) return [];
  const script = await file.script();
  return ('error' in script ? [] : script.comments).flatMap(({ start, end }) => {
    const found = /\b(?:TODO|FIXME)\b.{0,80}/.exec(file.text.slice(start, end));
    return found
      ? [{ file: path, line: file.lines.locate(start + found.index).line, detail: found[0] }]
      : [];
  });
}

const todo: ReleaseCheck = {
  id: 'hygiene/todo',
  examines: 'No packed source has a TODO or FIXME comment. Strings do not count.',
  unmet: 'warn',
  remedy: 'Do what the comment says, or move it to the issue tracker.',
  traits: ['publishing'],
  async test(_root, release) {
    if (!release.config.release.boundary.dry_run) return skip('Turned off in the config.');
    const tarballs = await Promise.all(
      publishedPackages(release).map((pkg) => tarballOf(pkg, release)),
    );
    const paths = unique(
      tarballs.flatMap(({ folder, files }) => [...files].map((path) => joinPaths(folder, path))),
    );
    const evidence = (await mapLimited(paths, 1, (path) => markersIn(path, release.disk))).flat();
    if (evidence.length === 0) return pass('No packed source has a TODO or FIXME.');
    return warn(`Packed source has ${count(evidence.length, 'TODO or FIXME comment')}.`, evidence);
  },
};

export const hygieneGroup: ReleaseGroup = {
  title: 'Hygiene',
  about: 'Once, at the root.',
  scope: 'root',
  checks: [
    communityFile('CONTRIBUTING', 'setup and pull requests', contributingText),
    communityFile(
      'CODE_OF_CONDUCT',
      'the adoption of the Contributor Covenant 2.1',
      () => CODE_OF_CONDUCT_TEXT,
    ),
    communityFile('SECURITY', 'how to report a vulnerability', async (root, release) =>
      securityText(repositoryPage(root.field('repository')) ?? (await remotePage(release))),
    ),
    gitignore,
    todo,
  ],
};
