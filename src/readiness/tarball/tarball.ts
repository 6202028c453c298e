import ignore from 'ignore';
import packlist from 'npm-packlist';
import { joinPaths } from '../../model/paths.js';
import { tidyGlob } from '../../syntax/globs.js';
import { asObject, asTexts, isObject, type JsonObject } from '../../syntax/packages/json.js';
import { publishedWithNpm } from '../automation/publishing.js';
import { isIgnored, readDocument, type Checkout } from '../checkout/checkout.js';
import { managerOf, usesModernYarn } from '../checkout/manager.js';
import { Package } from '../checkout/package.js';
import { textOf } from '../checkout/values.js';
import { isOwnOutput, type Release, type ReleaseCheck } from '../release-context.js';
import { skip, type Outcome } from '../result.js';
import { shared } from '../shared-work.js';
import { ENTRY_FIELDS, topFolderOf, type Target } from './targets.js';

const OVERRIDDEN_FIELDS = [...ENTRY_FIELDS, 'browser', 'imports', 'type', 'typesVersions'];
const BUILD_SCRIPT = /^(?:build(?::.*)?|prepack|prepare|prepublishOnly|prepublish)$/;

const HOOK_INSTALLER = /^(?:husky|lefthook|simple-git-hooks)[\w ]*$/;

/** What the manager would pack. */
export interface Tarball {
  /** The folder that is packed. */
  folder: string;
  /** Its package.json, as it would be published. */
  manifest: JsonObject;
  /** Relative to `folder`. */
  files: ReadonlySet<string>;
}

/** The folder that pnpm packs in place of the package's own. */
export function publishDirectoryOf(pkg: Package, checkout: Checkout): string | undefined {
  const isPnpm = managerOf(pkg, checkout).name === 'pnpm';
  const directory = isPnpm ? textOf(pkg.field('publishConfig', 'directory')) : undefined;
  return directory && joinPaths(directory) ? pkg.path(directory) : undefined;
}

/** pnpm and Yarn 2+ put the fields of `publishConfig` in place when they publish. npm does not. */
export async function publishedManifest(pkg: Package, checkout: Checkout): Promise<JsonObject> {
  const directory = publishDirectoryOf(pkg, checkout);
  const built = directory && (await readDocument(checkout, `${directory}/package.json`));
  const { publishConfig, ...fields } = (built && !built.fault ? built : pkg.manifest).fields;
  const rewrites = managerOf(pkg, checkout).name === 'pnpm' || (await usesModernYarn(checkout));
  if (!rewrites || (await publishedWithNpm(checkout)).has(pkg)) return fields;
  const overrides = Object.entries(asObject(publishConfig)).filter(([key]) =>
    OVERRIDDEN_FIELDS.includes(key),
  );
  return { ...fields, ...Object.fromEntries(overrides) };
}

export const tarballOf = shared(async (pkg: Package, checkout: Checkout): Promise<Tarball> => {
  const { disk } = checkout;
  const folder = publishDirectoryOf(pkg, checkout) ?? pkg.folder;
  const manifest = await publishedManifest(pkg, checkout);
  if (!disk.isFolder(folder)) return { folder, manifest, files: new Set() };
  const { main, browser, bin, files } = manifest;
  const tidy = (path: unknown): string | undefined =>
    typeof path === 'string' ? joinPaths(path) : undefined;
  const fields = {
    main: tidy(main),
    browser: tidy(browser),
    bin: Object.values(isObject(bin) ? bin : [bin].flat()).flatMap((path) => tidy(path) ?? []),
    files: Array.isArray(files) ? asTexts(files) : undefined,
  };
  const path = disk.absolute(folder);
  // Only npm applies the ignore files of the folders above a member.
  const inherits = pkg.role === 'member' && managerOf(pkg, checkout).name === 'npm';
  const tree = { path, package: fields, isProjectRoot: true, edgesOut: new Map<string, never>() };
  const packed = await packlist(tree, inherits ? { prefix: disk.root, workspaces: [path] } : {});
  const kept = packed.map((file) => joinPaths(file)).filter((file) => !isOwnOutput(file));
  return { folder, manifest, files: new Set(kept.sort()) };
});

export function hasBuildScript(pkg: Package, { root }: Checkout): boolean {
  return [...pkg.scripts, ...root.scripts].some(
    ([name, code]) => BUILD_SCRIPT.test(name) && !HOOK_INSTALLER.test(code),
  );
}

/** Whether an absent file is one that the build, which `--no-run` left out, may yet write. */
export async function awaitsBuild(path: string, pkg: Package, release: Release): Promise<boolean> {
  if (release.mayRun || !hasBuildScript(pkg, release)) return false;
  const { folder } = await tarballOf(pkg, release);
  if (path === '' || path.startsWith('..')) return false;
  if (!release.disk.isFolder(folder)) return true;
  const topFolder = joinPaths(folder, topFolderOf(path) ?? '');
  if (!release.disk.isFolder(topFolder)) return true;
  // Some builds write beside their sources, or beside package.json.
  const file = joinPaths(folder, path.replaceAll('*', 'x'));
  if (topFolder === folder) return isIgnored(release, file);
  return (await isIgnored(release, file)) && !(await isIgnored(release, `${topFolder}/`));
}

/** Whether `files` would let a file in, were it there. */
export function isAdmitted({ field: [field], path }: Target, { files }: JsonObject): boolean {
  // npm packs `main` and `bin` whatever `files` says.
  if (!Array.isArray(files) || field === 'main' || field === 'bin') return true;
  // npm matches these with braces and extended globs, which gitignore syntax lacks.
  const patterns = asTexts(files).map((entry) =>
    entry.replace(/^(!?)\.\//, '$1/').replace(/\{[^}]*\}|[?*+@]\([^)]*\)/g, '*'),
  );
  const rules = ignore({ allowRelativePaths: true }).add(patterns);
  const [start = ''] = path.split('*');
  const mayMeetPattern =
    path.includes('*') && asTexts(files).some((entry) => tidyGlob(entry).startsWith(start));
  return mayMeetPattern || rules.ignores(path.replace(/\*$/, 'x.js').replaceAll('*', 'x'));
}

/** Makes a check that reads the tarball, which `release.boundary.dry_run` can turn off. */
export function tarballCheck(
  check: Omit<ReleaseCheck, 'test' | 'traits'> & {
    test(tarball: Tarball, pkg: Package, release: Release): Outcome | Promise<Outcome>;
  },
): ReleaseCheck {
  return {
    ...check,
    traits: ['publishing'],
    async test(pkg, release) {
      if (!release.config.release.boundary.dry_run) return skip('Turned off in the config.');
      return check.test(await tarballOf(pkg, release), pkg, release);
    },
  };
}
