import { joinPaths } from '../../../model/paths.js';
import { workflowsOf, type Step } from '../../automation/workflows.js';
import { readDocument } from '../../checkout/checkout.js';
import { isEmpty, textMapOf } from '../../checkout/values.js';
import { trackedFiles, type Release, type ReleaseCheck } from '../../release-context.js';
import { fail, pass, skip, warn } from '../../result.js';

const RUN_FIELDS = ['main', 'pre', 'post', 'image'];
const NO_ACTION = skip('There is no action.yml at the root.');

function rootAction({ snapshot }: Release): string | undefined {
  return ['action.yml', 'action.yaml'].find((path) => snapshot.has(path));
}

export const action: ReleaseCheck = {
  id: 'ci/action',
  examines:
    'An action.yml at the root has `name`, `description` and `runs`, and git tracks the files that it runs.',
  unmet: 'fail; no action: skip',
  remedy:
    'Complete action.yml, and commit the files that it runs: GitHub does not build an action.',
  async test(_root, release) {
    const path = rootAction(release);
    if (path === undefined) return NO_ACTION;
    const document = await readDocument(release, path);
    if (document.fault) return fail(`${path} does not parse.`, [document.fault]);
    const tracked = release.repository ? await trackedFiles(release) : release.snapshot;
    const missing = ['name', 'description', 'runs']
      .filter((field) => isEmpty(document.fields[field]))
      .map((field) => document.at([field], 'missing'));
    const untracked = [...textMapOf(document.fields.runs)]
      .filter(
        ([field, file]) =>
          RUN_FIELDS.includes(field) && !file.includes('://') && !tracked.has(joinPaths(file)),
      )
      .map(([field, file]) => document.at(['runs', field], `git does not track ${file}`));
    const faults = [...missing, ...untracked];
    return faults.length > 0
      ? fail('The action cannot be used as it is.', faults)
      : pass(`${path} is complete.`);
  },
};

/** Whether a step other than the action itself does something with a SARIF file. */
function handlesSarif({ uses, source }: Step): boolean {
  return !uses.startsWith('./') && /sarif/i.test(JSON.stringify([uses, source.run, source.with]));
}

export const actionFixture: ReleaseCheck = {
  id: 'ci/action-fixture',
  examines:
    'A workflow tries the action with `uses: ./`, and uploads or validates its SARIF, if it makes any.',
  unmet: 'warn; no action: skip',
  remedy: 'Add a job with the step `uses: ./`, and check what it produces.',
  async test(_root, release) {
    const path = rootAction(release);
    if (path === undefined) return NO_ACTION;
    const { jobs } = await workflowsOf(release);
    if (jobs.length === 0) return skip('There is no GitHub workflow to read.');
    const trials = jobs.filter(({ steps }) => steps.some(({ uses }) => /^\.\/?\.?$/.test(uses)));
    if (trials.length === 0) return warn('No workflow tries the action.', [{ file: path }]);
    const makesSarif = /sarif/i.test(release.disk.text(path) ?? '');
    const isHandled = (step: Step): boolean =>
      handlesSarif(step) && (step.place.file !== path || step.uses.includes('upload-sarif'));
    if (!makesSarif || trials.some(({ steps }) => steps.some(isHandled)))
      return pass('A workflow tries the action.');
    const evidence = trials.map(({ workflow, id }) => workflow.at(['jobs', id]));
    return warn("The action's SARIF is neither uploaded nor validated.", evidence);
  },
};
