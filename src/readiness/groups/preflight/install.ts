import { foldersAbove, joinPaths, nameOf, parentOf } from '../../../model/paths.js';
import { count } from '../../../model/words.js';
import type { ReadinessCheck } from '../../check.js';
import { allPackages, isIgnored, readText, type Checkout } from '../../checkout/checkout.js';
import { isApp } from '../../checkout/kinds.js';
import {
  hasPlugAndPlay,
  isManagerName,
  lockfileManagers,
  lockfileOf,
  LOCKFILES,
  managerOf,
} from '../../checkout/manager.js';
import type { Package } from '../../checkout/package.js';
import { driftOf } from '../../lockfiles/drift.js';
import { fail, info, pass, skip, warn } from '../../result.js';

const LOCKFILE_OFF = /^[ \t]*(?:package-lock|lockfile)[ \t]*=[ \t]*"?false\b/m;

export const packageManager: ReadinessCheck = {
  id: 'preflight/package-manager',
  examines: '`packageManager`, `devEngines` or the only lockfile names npm, pnpm, Yarn or Bun.',
  unmet:
    'another name: fail; lockfiles of two managers: fail, or warn if one is declared; no sign: info, and npm is assumed',
  remedy: 'Keep one lockfile, and name its manager in the packageManager field.',
  test(pkg, checkout) {
    const manager = managerOf(pkg, checkout);
    const { name, declared, lockfiles } = manager;
    if (declared && !isManagerName(declared.name)) {
      const remedy = 'Name npm, pnpm, yarn or bun, as in "pnpm@10.0.0".';
      return fail(`${declared.name} is not a known package manager.`, declared.evidence, remedy);
    }
    const managers = lockfileManagers(manager);
    if (managers.length > 1) {
      const message = `There are lockfiles of ${managers.join(' and ')}`;
      const suspects = lockfiles.filter((lockfile) => !declared || lockfile.manager !== name);
      const evidence = suspects.map(({ path }) => ({ file: path }));
      return declared
        ? warn(`${message}, and ${name} is declared.`, evidence, 'Delete the other lockfile.')
        : fail(`${message}, and no manager is declared.`, evidence);
    }
    if (declared) return pass(`The manager is ${name}, as declared.`);
    if (managers.length === 1) return pass(`The manager is ${name}, by its lockfile.`);
    return info(`No manager is declared and there is no lockfile, so ${name} is assumed.`);
  },
};

function needsInstall(pkg: Package, checkout: Checkout): boolean {
  const installed = pkg.role === 'root' ? allPackages(checkout) : [pkg];
  return installed.some((each) => each.dependencies().length > 0);
}

export const lockfile: ReadinessCheck = {
  id: 'preflight/lockfile',
  examines: "That manager's lockfile exists and is not ignored.",
  unmet:
    'fail for an app, a `bin` or a declared manager, else warn; turned off in .npmrc: info; no dependencies: skip',
  remedy: 'Install once, and commit the lockfile.',
  async test(pkg, checkout) {
    const path = lockfileOf(pkg, checkout);
    if (path && !(await isIgnored(checkout, path))) return pass(`${path} is there.`);
    if (!needsInstall(pkg, checkout)) return skip('There are no dependencies to lock.');
    if (LOCKFILE_OFF.test((await readText(checkout, '.npmrc')) ?? '')) {
      return info('.npmrc turns the lockfile off.', [{ file: '.npmrc' }]);
    }
    const { name, declared } = managerOf(pkg, checkout);
    const unmet = declared || pkg.field('bin') || isApp(pkg, checkout) ? fail : warn;
    if (path) {
      const remedy = 'Take the lockfile out of .gitignore, and commit it.';
      return unmet(`git ignores ${path}.`, [{ file: path }], remedy);
    }
    const file = name === 'npm' ? 'package-lock.json' : (LOCKFILES[name][0] ?? '');
    const remedy = `Run \`${name} install\`, and commit ${file}.`;
    return unmet(`There is no ${name} lockfile.`, [{ file, detail: 'missing' }], remedy);
  },
};

export const lockfileDrift: ReadinessCheck = {
  id: 'preflight/lockfile-drift',
  examines:
    'The lockfile parses and covers each dependency, dev and optional too. npm: the locked version is in range. pnpm and Bun: the same specifiers, after overrides. Yarn: an entry for the range.',
  unmet: 'fail; no lockfile, or bun.lockb: skip',
  remedy: 'Install again, and commit the lockfile.',
  async test(pkg, checkout) {
    const path = lockfileOf(pkg, checkout);
    if (path === undefined) return skip('There is no lockfile.');
    if (nameOf(path) === 'bun.lockb') return skip('bun.lockb is binary, and cannot be compared.');
    if (pkg.role === 'undeclared' && parentOf(path) !== pkg.folder) {
      return skip("It is not a workspace member, so the root's lockfile does not cover it.");
    }
    const drift = await driftOf(pkg, path, checkout);
    const install = `\`${managerOf(pkg, checkout).name} install\``;
    if ('fault' in drift) {
      if (checkout.isCommit && drift.fault.line === undefined) {
        // It is binary or over max_file_size, which is no reason to refuse a push.
        return skip(`${path} cannot be read from the commit.`);
      }
      if (pkg.role === 'member' && checkout.packages.includes(checkout.root) && !parentOf(path)) {
        return skip("The root's lockfile does not parse.");
      }
      const remedy = `Restore the lockfile, or let ${install} write it again.`;
      return fail(`The lockfile ${path} does not parse.`, [drift.fault], remedy);
    }
    if (drift.length === 0) return pass(`${path} agrees with package.json.`);
    const differing = count(drift.length, 'dependency', 'dependencies');
    const message = `The lockfile ${path} is out of date for ${differing}.`;
    return fail(message, drift, `Run ${install}, and commit ${path}.`);
  },
};

export const dependencies: ReadinessCheck = {
  id: 'preflight/dependencies',
  examines:
    "Each direct dependency that is not optional is in a node_modules here or at the root, or Yarn's Plug'n'Play loader exists.",
  unmet: 'warn; no dependencies: skip',
  remedy: 'Install the dependencies.',
  traits: ['machine'],
  test(pkg, checkout) {
    if (pkg.dependencies().length === 0) return skip('There are no dependencies.');
    if (hasPlugAndPlay(checkout)) return pass("Yarn Plug'n'Play is installed.");
    const folders = [pkg.folder, ...foldersAbove(pkg.folder)];
    const isInstalled = (name: string): boolean =>
      folders.some((folder) => checkout.disk.isFolder(joinPaths(folder, 'node_modules', name)));
    const missing = pkg
      .dependencies()
      .filter(({ name }) => !pkg.field('optionalDependencies', name) && !isInstalled(name));
    if (missing.length === 0) return pass('The dependencies are installed.');
    return warn(
      `${count(missing.length, 'dependency is', 'dependencies are')} not installed.`,
      missing.map(({ field, name }) => pkg.manifest.at([field, name])),
      `Run \`${managerOf(pkg, checkout).name} install\`.`,
    );
  },
};
