import { isBuiltin } from 'node:module';
import validateName from 'validate-npm-package-name';
import { joinPaths, parentOf } from '../../../model/paths.js';
import { count } from '../../../model/words.js';
import { isRelative } from '../../../syntax/javascript/specifier.js';
import { asTexts, type JsonObject } from '../../../syntax/packages/json.js';
import { splitPackageName } from '../../../syntax/packages/workspaces.js';
import { publishedWithNpm } from '../../automation/publishing.js';
import { managerOf } from '../../checkout/manager.js';
import { RUNTIME_FIELDS, type Dependency } from '../../checkout/package.js';
import { valueAt } from '../../checkout/values.js';
import type { Release, ReleaseCheck } from '../../release-context.js';
import { fail, pass, skip, type Evidence } from '../../result.js';
import { loadsFrom } from '../../tarball/load-graph.js';
import { awaitsBuild, tarballCheck } from '../../tarball/tarball.js';
import { entryFiles } from './entry-points.js';

export function isBundled(manifest: JsonObject, name: string): boolean {
  const bundled = manifest.bundleDependencies ?? manifest.bundledDependencies;
  return bundled === true
    ? valueAt(manifest, 'dependencies', name) !== undefined
    : asTexts(bundled).includes(name);
}

function packageFault(specifier: string, manifest: JsonObject): string | undefined {
  const { name } = splitPackageName(specifier);
  if (specifier.startsWith('#')) return 'is not in "imports"';
  // What is no package's name, such as `bun:test` or `$app/stores`, comes from a runtime or a framework.
  if (isBuiltin(specifier) || name === manifest.name || validateName(name).errors) return undefined;
  const declares = (field: string): boolean => valueAt(manifest, field, name) !== undefined;
  if (
    [...RUNTIME_FIELDS, 'peerDependenciesMeta', 'engines'].some(declares) ||
    isBundled(manifest, name)
  )
    return undefined;
  return declares('devDependencies') ? 'is only a devDependency' : 'is not a dependency';
}

export const imports = tarballCheck({
  id: 'package/imports',
  examines:
    'Each static import and top-level `require` that the packed entry points reach names a packed file, a built-in module, the package itself or a dependency that is not only for development.',
  unmet: 'fail; no packed entry point: skip',
  remedy: 'Add the file to "files", or the package to "dependencies".',
  async test({ folder, manifest, files }, pkg, release) {
    const entries = entryFiles(manifest, files).filter((path) => path !== 'package.json');
    if (entries.length === 0) return skip('No entry point is packed.');
    const evidence: Evidence[] = [];
    const loads = await loadsFrom(entries, { disk: release.disk, folder, manifest }, (path) =>
      files.has(path),
    );
    for (const { from, line, specifier } of loads.filter(({ target }) => target === undefined)) {
      const path = joinPaths(parentOf(from), specifier);
      const isUnbuilt =
        isRelative(specifier) &&
        !release.disk.isFile(joinPaths(folder, path)) &&
        (await awaitsBuild(path, pkg, release));
      const fault = isRelative(specifier)
        ? 'is not in the tarball'
        : packageFault(specifier, manifest);
      if (fault && !isUnbuilt)
        evidence.push({ file: joinPaths(folder, from), line, detail: `${specifier} ${fault}` });
    }
    if (evidence.length === 0) return pass('Each import can be found after an install.');
    return fail(`${count(evidence.length, 'import')} would fail after an install.`, evidence);
  },
});

function dependencyFault(
  { name, range }: Dependency,
  usesNpm: boolean,
  release: Release,
): string | undefined {
  if (/^(?:file:|link:|portal:|\.{1,2}\/)/.test(range)) return `${range} is a path on this machine`;
  const member = release.members.find((pkg) => pkg.name === name);
  if (member && !member.isPublishable && !range.startsWith('npm:')) return 'it is a private member';
  return usesNpm && /^(?:workspace|catalog):/.test(range)
    ? `npm would publish ${range} as it is`
    : undefined;
}

export const dependencies: ReleaseCheck = {
  id: 'package/dependencies',
  examines:
    'No run-time dependency is `file:`, `link:` or a private member. Nor is one `workspace:` or `catalog:` where npm publishes: it is the manager, or a script or CI runs `npm publish` on the folder.',
  unmet: 'fail',
  remedy: 'Depend on a published version, or publish with the manager that rewrites the range.',
  async test(pkg, release) {
    const usesNpm =
      managerOf(pkg, release).name === 'npm' || (await publishedWithNpm(release)).has(pkg);
    const evidence = pkg.dependencies(RUNTIME_FIELDS).flatMap((dependency) => {
      const { field, name } = dependency;
      const fault = isBundled(pkg.manifest.fields, name)
        ? undefined
        : dependencyFault(dependency, usesNpm, release);
      return fault ? [pkg.manifest.at([field, name], fault)] : [];
    });
    if (evidence.length === 0) return pass('Each dependency can come from the registry.');
    return fail(
      `${count(evidence.length, 'dependency', 'dependencies')} could not be installed.`,
      evidence,
    );
  },
};
