import type { ReleaseGroup } from '../release-context.js';
import { agentGroup } from './agent/group.js';
import { ciGroup } from './ci/group.js';
import { comprehensiveGroup } from './comprehensive/group.js';
import { docsGroup } from './docs.js';
import { envGroup } from './env.js';
import { hygieneGroup } from './hygiene.js';
import { i18nGroup } from './i18n/group.js';
import { maintenanceGroup } from './maintenance/group.js';
import { metadataGroup } from './metadata/group.js';
import { packageGroup } from './package/group.js';
import { lockfile, lockfileDrift } from './preflight/install.js';
import { packageJson } from './preflight/manifest.js';
import { runGroup } from './run.js';

const basics: ReleaseGroup = {
  title: 'Manifest and lockfile',
  about: 'These checks of `preflight`, for each package.',
  scope: 'package',
  checks: [packageJson, lockfile, lockfileDrift],
};

/** In the order in which they run: the build comes before anything reads the tarball. */
export function releaseGroups(requiredFields: string[]): ReleaseGroup[] {
  return [
    basics,
    runGroup,
    packageGroup(requiredFields),
    docsGroup,
    hygieneGroup,
    envGroup,
    ciGroup,
    metadataGroup,
    agentGroup,
    i18nGroup,
    comprehensiveGroup,
    maintenanceGroup,
  ];
}
