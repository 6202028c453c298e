import { unique } from '../../../model/collections.js';
import { extensionOf, joinPaths, parentOf } from '../../../model/paths.js';
import { count } from '../../../model/words.js';
import { isScript } from '../../../syntax/languages.js';
import type { JsonObject } from '../../../syntax/packages/json.js';
import { Disk } from '../../checkout/disk.js';
import { Package } from '../../checkout/package.js';
import { isEmpty, textOf } from '../../checkout/values.js';
import type { Release, ReleaseCheck } from '../../release-context.js';
import { fieldRepair } from '../../repair/repairs.js';
import { fail, pass, skip, warn, type Evidence } from '../../result.js';
import { loadsFrom } from '../../tarball/load-graph.js';
import {
  awaitsBuild,
  isAdmitted,
  publishDirectoryOf,
  publishedManifest,
  tarballCheck,
  tarballOf,
  type Tarball,
} from '../../tarball/tarball.js';
import {
  ENTRY_FIELDS,
  filesNamedBy,
  targetsOf,
  topFolderOf,
  type Target,
} from '../../tarball/targets.js';

export const entry: ReleaseCheck = {
  id: 'package/entry',
  examines: 'There is `exports`, `main`, `bin`, `types`, or an index.js beside package.json.',
  unmet: 'fail',
  remedy: 'Add "exports" or "bin", so that the package can be imported or run.',
  async test(pkg, release) {
    const manifest = await publishedManifest(pkg, release);
    const field = ENTRY_FIELDS.find((name) => name !== 'module' && !isEmpty(manifest[name]));
    if (field) return pass(`The entry point is given by ${field}.`);
    if (release.disk.isFile(pkg.path('index.js'))) return pass('The entry point is index.js.');
    return fail('There is no entry point.', pkg.at('exports'));
  },
};

/** The files that the targets name, or index.js, which needs no field. */
export function entryFiles(manifest: JsonObject, present: ReadonlySet<string>): string[] {
  const implied = manifest.main || manifest.exports ? [] : [{ field: ['main'], path: 'index.js' }];
  return [...targetsOf(manifest), ...implied].flatMap((target) => filesNamedBy(target, present));
}

/** Every target, and whatever the targets import: a list with less would break the package. */
async function coveringFiles(pkg: Package, release: Release): Promise<string[]> {
  const { disk } = release;
  const { manifest, folder, files: packed } = await tarballOf(pkg, release);
  const entries = entryFiles(manifest, packed);
  const loads = await loadsFrom(entries, { disk, folder, manifest, withDeferred: true }, (path) =>
    disk.isFile(joinPaths(folder, path)),
  );
  const promised = targetsOf(manifest).filter(
    (target) => filesNamedBy(target, packed).length === 0,
  );
  const paths = [
    ...entries,
    ...promised.map(({ path }) => path),
    ...loads.flatMap(({ target }) => target ?? []),
  ];
  return unique(paths.map((path) => topFolderOf(path) ?? path)).filter(
    (path) => !/^(?:package\.json|\.\.|)$/.test(path),
  );
}

export const files: ReleaseCheck = {
  id: 'package/files',
  examines: '`files` is a list that is not empty.',
  unmet: 'fail; with an .npmignore: warn',
  remedy: 'List in "files" what should be published, so that nothing else can slip in.',
  test(pkg, release) {
    const listed = pkg.field('files');
    if (Array.isArray(listed) && listed.some(textOf))
      return pass('"files" says what is published.');
    const directory = publishDirectoryOf(pkg, release);
    if (directory) return pass(`Only ${directory} is published.`);
    const npmignore = pkg.path('.npmignore');
    if (!release.disk.isFile(npmignore))
      return fail('There is no "files" list, so everything is published.', pkg.at('files'));
    return warn('Only .npmignore limits what is published, so a new file ships by default.', [
      { file: npmignore },
    ]);
  },
  async repairs(pkg, release) {
    const list = await coveringFiles(pkg, release);
    if (list.length === 0) return [];
    const repair = fieldRepair(release.disk, pkg.manifest.path, ['files'], list);
    const conflicts = release.disk.isFile(pkg.path('.npmignore'));
    return [conflicts ? { ...repair, needsPerson: '"files" would override .npmignore' } : repair];
  },
};

function filesOnDisk({ path }: Target, folder: string, disk: Disk): Set<string> {
  const start = joinPaths(
    folder,
    path.includes('*') ? parentOf(path.slice(0, path.indexOf('*'))) : parentOf(path),
  );
  const paths = disk.hasExactly(start) ? disk.filesUnder(start) : [];
  return new Set(paths.map((file) => (folder ? file.slice(folder.length + 1) : file)));
}

const UNBUILT = 'not built yet';

/** Why a target is not in the tarball. */
async function faultOf(
  target: Target,
  tarball: Tarball,
  pkg: Package,
  release: Release,
): Promise<string | undefined> {
  if (filesNamedBy(target, tarball.files).length > 0) return undefined;
  const present = filesOnDisk(target, tarball.folder, release.disk);
  if (filesNamedBy(target, present).length > 0) return 'exists, but is not in the tarball';
  const inOtherCase = [...tarball.files].find(
    (path) => path.toLowerCase() === target.path.toLowerCase(),
  );
  if (inOtherCase) return `differs in case from ${inOtherCase}`;
  // `"main": "dist"` names the folder that the build writes.
  const path =
    extensionOf(target.path) === '' && !topFolderOf(target.path)
      ? `${target.path}/index.js`
      : target.path;
  if (!(await awaitsBuild(path, pkg, release))) return 'does not exist';
  return isAdmitted(target, tarball.manifest) ? UNBUILT : 'would be left out by "files"';
}

export const targets = tarballCheck({
  id: 'package/targets',
  examines:
    'Each path in `main`, `module`, `types`, `bin` and `exports`, under every condition, exists in exactly that case and is in the tarball. A `*` needs one match.',
  unmet:
    'fail; under `--no-run`, output that is not built yet: skip, unless `files` would leave it out',
  remedy: 'Correct the path, build the file, or add it to "files".',
  async test(tarball, pkg, release) {
    const all = targetsOf(tarball.manifest);
    const evidence: Evidence[] = [];
    let unbuilt = 0;
    for (const target of all) {
      const fault = await faultOf(target, tarball, pkg, release);
      if (fault === UNBUILT) unbuilt++;
      else if (fault) evidence.push(pkg.manifest.at(target.field, `${target.path} ${fault}`));
    }
    if (evidence.length > 0)
      return fail(
        `${count(evidence.length, 'target is', 'targets are')} missing from the tarball.`,
        evidence,
      );
    if (unbuilt > 0) return skip(`${count(unbuilt, 'target is', 'targets are')} ${UNBUILT}.`);
    return pass('Each target is in the tarball.');
  },
});

export const bin = tarballCheck({
  id: 'package/bin',
  examines: 'Each JavaScript `bin` starts with `#!`.',
  unmet: 'fail; no `bin`, or not built: skip',
  remedy: 'Make "#!/usr/bin/env node" the first line, with no byte-order mark before it.',
  test({ manifest, folder }, _pkg, { disk }) {
    const paths = targetsOf({ bin: manifest.bin }).map(({ path }) => joinPaths(folder, path));
    if (paths.length === 0) return skip('There is no bin.');
    const scripts = unique(paths).filter(
      (path) => (isScript(path) || extensionOf(path) === '') && disk.text(path) !== undefined,
    );
    if (scripts.length === 0) return skip('There is no JavaScript bin to read.');
    const bare = scripts.filter((path) => disk.bytes(path)?.toString('latin1', 0, 2) !== '#!');
    if (bare.length === 0) return pass('Each bin starts with #!.');
    return fail(
      'A bin does not start with #!, so the shell would run it.',
      bare.map((file) => ({ file, line: 1 })),
    );
  },
});
