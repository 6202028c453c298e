import { isFault } from '../../../gate/result.js';
import { count } from '../../../model/words.js';
import { gitFields } from '../../../repo/git-process.js';
import {
  findingEvidence,
  isUnexcused,
  scanOf,
  trackedFiles,
  type ReleaseCheck,
} from '../../release-context.js';
import { fail, pass, skip, warn } from '../../result.js';
import { notIgnored } from '../env.js';

const MEGABYTE = 1024 * 1024;
const ARTIFACTS = ['.env', '.DS_Store', '*.log', 'coverage/'];
const NO_REPOSITORY = skip('This is not a git repository.');

export const largeFiles: ReleaseCheck = {
  id: 'git/large-files',
  examines: 'No tracked binary file is over 1 MB. Files in Git LFS are exempt.',
  unmet: 'warn',
  remedy: 'Move it to Git LFS or to a release asset: every clone pays for it.',
  async test(_root, release) {
    const { disk, repository } = release;
    if (!repository) return NO_REPOSITORY;
    const outsideLfs = await gitFields(disk.root, [
      'ls-files',
      '-z',
      '--',
      '.',
      ':(exclude,attr:filter=lfs)',
    ]);
    const evidence = outsideLfs
      .filter((path) => disk.sizeOf(path) > MEGABYTE && disk.text(path) === undefined)
      .map((file) => ({ file, detail: `${(disk.sizeOf(file) / MEGABYTE).toFixed(1)} MB` }));
    return evidence.length > 0
      ? warn(`git tracks ${count(evidence.length, 'large binary file')}.`, evidence)
      : pass('git tracks no large binary file.');
  },
};

export const ignoreArtifacts: ReleaseCheck = {
  id: 'git/ignore-artifacts',
  examines: 'git ignores `.env`, `.DS_Store`, `*.log` and `coverage/`.',
  unmet: 'warn',
  remedy: 'Add these to .gitignore.',
  async test(_root, release) {
    const missing = await notIgnored(ARTIFACTS, release);
    if (missing.length === 0) return pass('The usual artifacts are ignored.');
    return warn(
      `git does not ignore ${missing.join(', ')}.`,
      missing.map((path) => ({ file: '.gitignore', detail: `${path} is not ignored` })),
    );
  },
};

export const trackedSecrets: ReleaseCheck = {
  id: 'git/secrets',
  examines: 'The secrets check finds nothing in tracked files. Baselined findings count.',
  unmet: 'fail',
  remedy: 'Revoke each secret, and take it out of the file.',
  async test(_root, release) {
    if (!release.repository) return NO_REPOSITORY;
    const tracked = await trackedFiles(release);
    const found = (await scanOf(release)).findings.filter(
      (finding) =>
        finding.check === 'secrets' &&
        isFault(finding) &&
        isUnexcused(finding) &&
        tracked.has(finding.path),
    );
    return found.length > 0
      ? fail(`Tracked files hold ${count(found.length, 'secret')}.`, found.map(findingEvidence))
      : pass('No tracked file holds a secret.');
  },
};
