// What kind of thing a package or a file is.
import { isInside } from '../../model/paths.js';
import { hasFile, type Checkout } from './checkout.js';
import type { Package } from './package.js';

export const APP_FRAMEWORKS =
  /^(?:next|nuxt|astro|parcel|react-scripts|@sveltejs\/kit|webpack-dev-server)$/;

const TEST_FILE =
  /(?:^|\/)(?:tests?|test-d|__tests?\w*__)\/|[.-](?:test|spec)(?:-d)?\.\w+$|(?:^|\/)test\.\w+$/;
const SAMPLE_FOLDER =
  /(?:^|\/)(?:_*(?:fixtures?|mocks|snapshots)_*|e2e|examples?|playgrounds?|demos?|bench(?:marks?)?)\//;

export function isApp(pkg: Package, checkout: Checkout): boolean {
  if (['start', 'serve', 'preview'].some((script) => pkg.hasScript(script))) return true;
  if (pkg.uses(APP_FRAMEWORKS)) return true;
  return pkg.uses(/^vite$/) !== undefined && hasFile(checkout, pkg.path('index.html'));
}

export function isWorkspaceRoot(pkg: Package, { workspaces }: Checkout): boolean {
  return pkg.role === 'root' && workspaces.patterns.length > 0;
}

export function isTestFile(path: string): boolean {
  return TEST_FILE.test(path);
}

/** A test, a fixture or an example: not part of the product. */
export function isTestOrSample(path: string): boolean {
  return isTestFile(path) || SAMPLE_FOLDER.test(path);
}

/** The paths in the snapshot under a package's folder, relative to it. */
export function filesOf({ folder }: Package, { snapshot }: Checkout): string[] {
  const paths = snapshot.paths.filter((path) => isInside(path, folder));
  return folder === '' ? paths : paths.map((path) => path.slice(folder.length + 1));
}
