import type { ReleaseGroup } from '../release-context.js';
import { lockfile, lockfileDrift } from './preflight/install.js';
import { packageJson } from './preflight/manifest.js';

const basics: ReleaseGroup = {
  title: 'Manifest and lockfile',
  about: 'These checks of `preflight`, for each package.',
  scope: 'package',
  checks: [packageJson, lockfile, lockfileDrift],
};

/** In the order in which they run: the build comes before anything reads the tarball. */
export const RELEASE_GROUPS: ReleaseGroup[] = [basics];
