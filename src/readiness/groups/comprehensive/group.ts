import type { ReleaseGroup } from '../../release-context.js';
import { apiDocs } from './api-docs.js';
import { examplesBuild, examplesPresent, examplesVersions } from './examples.js';
import { ignoreArtifacts, largeFiles, trackedSecrets } from './git.js';
import { audit, deprecated } from './registry.js';

const CHECKS = [
  apiDocs,
  examplesPresent,
  examplesVersions,
  examplesBuild,
  audit,
  deprecated,
  largeFiles,
  ignoreArtifacts,
  trackedSecrets,
];

export const comprehensiveGroup: ReleaseGroup = {
  title: 'Comprehensive',
  about:
    '`api/docs` is for each package, and the others run once. The registry is asked through your own package manager, with your own settings.',
  scope: 'root',
  checks: CHECKS.map((check) => ({ ...check, traits: [...(check.traits ?? []), 'comprehensive'] })),
};
