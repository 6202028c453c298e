import { isBlocking } from '../../../gate/result.js';
import { count } from '../../../model/words.js';
import {
  findingEvidence,
  scanOf,
  type ReleaseCheck,
  type ReleaseGroup,
} from '../../release-context.js';
import { fail, pass } from '../../result.js';
import { action, actionFixture } from './action.js';
import { readmeParity } from './parity.js';
import { packCheck, releaseWorkflow, trustedPublishing } from './publishing.js';
import { scriptLint, scriptTest, scriptTypecheck } from './scripts.js';
import { frozenInstall, permissions, workflow } from './workflow.js';

const gate: ReleaseCheck = {
  id: 'ci/gate',
  examines: '`gatepost scan` has no new finding.',
  unmet: 'fail',
  remedy:
    'Run `gatepost scan`, and fix its findings or accept them with `gatepost baseline write`.',
  async test(_root, release) {
    const { findings, config } = await scanOf(release);
    const blocking = findings.filter((finding) => isBlocking(finding, config));
    if (blocking.length === 0) return pass('The scan has no new finding.');
    return fail(
      `The scan has ${count(blocking.length, 'new finding')}.`,
      blocking.map(findingEvidence),
    );
  },
};

export const ciGroup: ReleaseGroup = {
  title: 'Continuous integration',
  about:
    "Once. Without a GitHub workflow, the checks that read workflows skip. They follow multi-line `run` steps, `&&`, matrix values, local actions, local shell scripts, nested scripts, `pre` and `post` scripts, turbo, nx, lerna, run-s and concurrently. Running a script's own command counts as running the script. Comments, `echo` and step names do not.",
  scope: 'root',
  checks: [
    workflow,
    releaseWorkflow,
    scriptTest,
    scriptLint,
    scriptTypecheck,
    readmeParity,
    frozenInstall,
    packCheck,
    permissions,
    trustedPublishing,
    action,
    actionFixture,
    gate,
  ],
};
