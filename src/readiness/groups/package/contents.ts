import ignore from 'ignore';
import { findSecrets } from '../../../checks/secrets/find-secrets.js';
import { isInside, joinPaths, nameOf, parentOf } from '../../../model/paths.js';
import { count } from '../../../model/words.js';
import { isScript } from '../../../syntax/languages.js';
import { asTexts } from '../../../syntax/packages/json.js';
import { splitPackageName } from '../../../syntax/packages/workspaces.js';
import { Disk } from '../../checkout/disk.js';
import { parseJson } from '../../checkout/document.js';
import { isEnvFile, isEnvTemplate } from '../../checkout/env-files.js';
import { isTestFile } from '../../checkout/kinds.js';
import { textOf } from '../../checkout/values.js';
import { fail, pass, warn, type Evidence } from '../../result.js';
import { shared } from '../../shared-work.js';
import { tarballCheck, type Tarball } from '../../tarball/tarball.js';
import { targetsOf } from '../../tarball/targets.js';
import { isBundled } from './dependencies.js';

const KEY_FILE = /^id_(?:rsa|dsa|ecdsa|ed25519)$|\.(?:key|p12|pfx)$/;
const CLUTTER =
  /(?:^|\/)(?:_*fixtures?_*|__mocks__|__snapshots__|\.nyc_output)\/|^(?:coverage|logs)\/|\.(?:log|tgz)$/;

function isPrivateKey(path: string, text: string): boolean {
  if (KEY_FILE.test(nameOf(path))) return !text.includes('PUBLIC KEY');
  return (
    text.includes('PRIVATE KEY') &&
    findSecrets(text).some(({ rule }) => rule.includes('private-key'))
  );
}

function sensitivity(path: string, { folder, manifest }: Tarball, disk: Disk): string | undefined {
  const [, installed] = path.split(/(?:^|\/)node_modules\//);
  if (installed !== undefined) {
    return isBundled(manifest, splitPackageName(installed).name)
      ? undefined
      : 'an installed package';
  }
  if (isEnvFile(path) && !isEnvTemplate(path)) return 'an env file';
  if (path.endsWith('.secret') || nameOf(path) === 'credentials.json')
    return 'a file of credentials';
  return isPrivateKey(path, disk.text(joinPaths(folder, path)) ?? '') ? 'a private key' : undefined;
}

export const sensitiveFiles = tarballCheck({
  id: 'package/sensitive-files',
  examines:
    'The tarball has no env file but templates, and no `*.secret`, credentials.json, private key or unbundled node_modules.',
  unmet: 'fail',
  remedy: 'Leave it out through "files". If it has been published before, revoke what it holds.',
  test(tarball, _pkg, { disk }) {
    const evidence = [...tarball.files].flatMap((path) => {
      const detail = sensitivity(path, tarball, disk);
      return detail ? [{ file: joinPaths(tarball.folder, path), detail }] : [];
    });
    if (evidence.length === 0) return pass('No sensitive file is packed.');
    return fail(`${count(evidence.length, 'sensitive file')} would be published.`, evidence);
  },
});

/** The sources that the packed source maps name, from the project's root. */
const mappedSources = shared(
  ({ folder, files }: Tarball, disk: Disk): { map: string; source: string }[] =>
    [...files]
      .filter((path) => path.endsWith('.map'))
      .flatMap((path) => {
        const map = joinPaths(folder, path);
        const { sources, sourceRoot } = parseJson(map, disk.text(map) ?? '').fields;
        return (
          asTexts(sources)
            .map((source) => [textOf(sourceRoot), source].filter(Boolean).join('/'))
            // A bundler's own modules, and the packages that it took in, are not the project's files.
            .filter((source) => isScript(source) && !/^[/\0<]|:|node_modules/.test(source))
            .map((source) => ({ map, source: joinPaths(parentOf(map), source) }))
        );
      }),
);

function hasNeedlessSources(tarball: Tarball, disk: Disk): boolean {
  const { folder, manifest, files } = tarball;
  const isPacked = (top: string): boolean => [...files].some((path) => isInside(path, top));
  if (!isPacked('src') || !isPacked('dist')) return false;
  const isTarget = targetsOf(manifest).some(({ path }) => isInside(path, 'src'));
  return (
    !isTarget &&
    !mappedSources(tarball, disk).some(({ source }) => isInside(source, joinPaths(folder, 'src')))
  );
}

export const tarball = tarballCheck({
  id: 'package/tarball',
  examines:
    'The tarball has no tests, fixtures, coverage, logs, `.tgz` or match of `boundary.exclude_patterns`, and no `src` beside `dist` unless a target or a source map points there.',
  unmet: 'warn',
  remedy: 'Narrow "files", with a "!" pattern if need be.',
  test(packed, _pkg, { disk, config }) {
    const excluded = ignore({ allowRelativePaths: true }).add(
      config.release.boundary.exclude_patterns,
    );
    const named = new Set(targetsOf(packed.manifest).map(({ path }) => path));
    const isClutter = (path: string): boolean =>
      (isTestFile(path) || CLUTTER.test(path)) && !named.has(path);
    const evidence: Evidence[] = [...packed.files]
      .filter((path) => isClutter(path) || excluded.ignores(path))
      .map((path) => ({ file: joinPaths(packed.folder, path) }));
    if (hasNeedlessSources(packed, disk)) {
      evidence.unshift({
        file: joinPaths(packed.folder, 'src'),
        detail: 'packed beside dist, and nothing points to it',
      });
    }
    if (evidence.length > 0)
      return warn('The tarball holds files that users do not need.', evidence);
    return pass(`The tarball has ${count(packed.files.size, 'file')}, and no clutter.`);
  },
});

export const staleBuild = tarballCheck({
  id: 'package/stale-build',
  examines: 'No packed source map names a source file that is gone.',
  unmet: 'warn',
  remedy: 'Empty the output folder, and build again.',
  test(packed, _pkg, { disk }) {
    const evidence = mappedSources(packed, disk)
      .filter(({ source }) => !source.startsWith('../') && !disk.isFile(source))
      .map(({ map, source }) => ({ file: map, detail: `${source} is gone` }));
    if (evidence.length === 0) return pass('No source map names a deleted file.');
    return warn('The build holds output of deleted sources.', evidence);
  },
});
