import satisfies from 'semver/functions/satisfies.js';
import validRange from 'semver/ranges/valid.js';
import { groupBy } from '../../../model/collections.js';
import { count } from '../../../model/words.js';
import type { ReadinessCheck } from '../../check.js';
import { isTestOrSample } from '../../checkout/kinds.js';
import { managerOf } from '../../checkout/manager.js';
import { fail, info, pass, skip, warn } from '../../result.js';

export const packageJson: ReadinessCheck = {
  id: 'preflight/package-json',
  examines: 'package.json exists and holds a JSON object.',
  unmet: "fail, and the package's other checks skip",
  remedy: 'Correct package.json, or create it with `npm init`.',
  traits: ['without-manifest'],
  test({ manifest }) {
    if (!manifest.fault) return pass('package.json is valid.');
    return fail(`${manifest.path} cannot be used.`, [manifest.fault]);
  },
};

export const nodeVersion: ReadinessCheck = {
  id: 'preflight/node-version',
  examines: '`engines.node` is a valid range, and the running Node satisfies it.',
  unmet: 'fail; no range: info',
  remedy: 'Switch to a version of Node in that range, or correct engines.node.',
  traits: ['machine'],
  test(pkg, { root }) {
    const owner = pkg.field('engines', 'node') === undefined ? root : pkg;
    const range = owner.field('engines', 'node');
    if (range === undefined) return info('package.json sets no engines.node.');
    const evidence = owner.at('engines', 'node');
    if (typeof range !== 'string' || validRange(range) === null) {
      const message = `engines.node is ${JSON.stringify(range)}, which is not a range.`;
      return fail(message, evidence, 'Write a range such as ">=20".');
    }
    const running = process.versions.node;
    return satisfies(running, range, { includePrerelease: true })
      ? pass(`Node ${running} satisfies ${range}.`)
      : fail(`Node ${running} does not satisfy ${range}.`, evidence);
  },
};

export const workspaces: ReadinessCheck = {
  id: 'preflight/workspaces',
  examines: 'The workspace patterns parse and match, and no two packages share a name.',
  unmet:
    'fail; a pattern matches nothing, or private pnpm fixtures share a name: warn; members not checked: info; no workspaces: skip',
  remedy: 'Correct the list of workspaces.',
  scope: 'root',
  test(root, checkout) {
    const { patterns, unmatched, fault } = checkout.workspaces;
    if (fault) return fail('The list of workspaces cannot be read.', [fault]);
    if (patterns.length === 0) return skip('There are no workspaces.');
    const members = count(checkout.members.length, 'member');
    if (!checkout.config.preflight.workspaces) {
      return info(`The workspace has ${members}. Pass --workspaces to check each.`);
    }
    const named = checkout.members.filter(({ name }) => name !== undefined);
    const byName = groupBy(named, ({ name }) => name);
    const twins = [...byName.values()].filter(({ length }) => length > 1).flat();
    if (twins.length > 0) {
      const evidence = twins.map(({ manifest, name }) => manifest.at(['name'], name));
      // pnpm installs such a workspace, and no fixture is asked for by name.
      const areFixtures = twins.every(
        (pkg) => !pkg.isPublishable && isTestOrSample(`${pkg.folder}/`),
      );
      const unmet = areFixtures && managerOf(root, checkout).name === 'pnpm' ? warn : fail;
      return unmet('Several members have the same name.', evidence, 'Give each a name of its own.');
    }
    if (unmatched.length > 0) return warn('A workspace pattern matches no package.', unmatched);
    return pass(`The workspace has ${members}.`);
  },
};
