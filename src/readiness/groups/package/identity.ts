import semver from 'semver';
import validateName from 'validate-npm-package-name';
import { unique } from '../../../model/collections.js';
import { allPackages, readDocument } from '../../checkout/checkout.js';
import { textOf } from '../../checkout/values.js';
import type { Release, ReleaseCheck } from '../../release-context.js';
import { fieldRepair } from '../../repair/repairs.js';
import { fail, info, pass, skip, warn } from '../../result.js';

export const name: ReleaseCheck = {
  id: 'package/name',
  examines: '`name` is valid for a new npm package.',
  unmet: 'fail',
  remedy: 'Use a lower-case name that is safe in a URL, such as my-package or @scope/my-package.',
  test(pkg) {
    if (pkg.name === undefined) return fail('There is no name.', pkg.at('name'));
    const { validForNewPackages, errors = [], warnings = [] } = validateName(pkg.name);
    if (validForNewPackages) return pass(`${pkg.name} is a valid name.`);
    const evidence = [...errors, ...warnings].map((reason) => pkg.manifest.at(['name'], reason));
    return fail(`npm would refuse the name ${pkg.name}.`, evidence);
  },
};

export const version: ReleaseCheck = {
  id: 'package/version',
  examines: '`version` is valid semver.',
  unmet: 'fail',
  remedy: 'Set a version of three numbers, such as 1.0.0.',
  test(pkg) {
    if (semver.valid(pkg.version)) return pass(`The version is ${pkg.version}.`);
    const written = pkg.field('version');
    const message =
      written === undefined
        ? 'There is no version.'
        : `${JSON.stringify(written)} is not a valid version.`;
    return fail(message, pkg.at('version'));
  },
};

export const license: ReleaseCheck = {
  id: 'package/license',
  examines: '`license` is set.',
  unmet: 'fail',
  remedy: 'Set "license" to an SPDX identifier such as MIT, or to UNLICENSED.',
  test(pkg) {
    const stated = textOf(pkg.field('license')) ?? textOf(pkg.field('license', 'type'));
    return stated
      ? pass(`The licence is ${stated}.`)
      : fail('There is no license field.', pkg.at('license'));
  },
};

export const description: ReleaseCheck = {
  id: 'package/description',
  examines: '`description` is not empty.',
  unmet: 'warn',
  remedy: 'Say in one sentence what the package does.',
  test: (pkg) =>
    textOf(pkg.field('description'))
      ? pass('There is a description.')
      : warn('There is no description.', pkg.at('description')),
  repairs: ({ manifest, name: packageName }, { disk }) => [
    {
      file: manifest.path,
      value: 'description: what you type',
      needsPerson: 'a description has to be typed',
      question: `Describe ${packageName ?? 'the package'} in one sentence:`,
      apply: (answer) => fieldRepair(disk, manifest.path, ['description'], answer).apply(answer),
    },
  ],
};

function distinctValues(release: Release, ...field: string[]): unknown[] {
  return unique(
    allPackages(release)
      .filter((pkg) => pkg.isPublishable)
      .map((pkg) => pkg.field(...field)),
  );
}

export const access: ReleaseCheck = {
  id: 'package/access',
  examines: 'A scoped package states its access, in `publishConfig` or in the Changesets config.',
  unmet: 'warn; not scoped: skip',
  remedy:
    'Set publishConfig.access to "public" or "restricted": npm takes a scoped package for restricted.',
  async test(pkg, release) {
    if (!pkg.name?.startsWith('@')) return skip('The name has no scope.');
    const changesets = await readDocument(release, '.changeset/config.json');
    const stated = [pkg.field('publishConfig', 'access'), changesets.fields.access].find(
      (value) => value === 'public' || value === 'restricted',
    );
    return stated
      ? pass(`Access is ${String(stated)}.`)
      : warn('Access is not stated.', pkg.at('publishConfig', 'access'));
  },
  repairs(pkg, release) {
    const repair = fieldRepair(
      release.disk,
      pkg.manifest.path,
      ['publishConfig', 'access'],
      'public',
    );
    const others = distinctValues(release, 'publishConfig', 'access');
    const disagree = others.some((value) => value !== undefined && value !== 'public');
    return [disagree ? { ...repair, needsPerson: 'the members disagree on access' } : repair];
  },
};

const SHARED_FIELDS = [
  ['license'],
  ['publishConfig', 'access'],
  ['publishConfig', 'registry'],
  ['publishConfig', 'provenance'],
  ['publishConfig', 'tag'],
];

export const consistency: ReleaseCheck = {
  id: 'package/consistency',
  examines:
    'The published members agree on the licence, and on access, registry, provenance and tag in `publishConfig`.',
  unmet: 'info; one package: skip',
  remedy: 'Give each published member the same licence and publishConfig.',
  scope: 'root',
  test(_root, release) {
    const packages = allPackages(release).filter((pkg) => pkg.isPublishable);
    if (packages.length < 2) return skip('Only one package is published.');
    const differing = SHARED_FIELDS.filter((field) => distinctValues(release, ...field).length > 1);
    if (differing.length === 0) return pass('The members agree on licence and publishConfig.');
    const evidence = differing.flatMap((field) =>
      packages.map((pkg) =>
        pkg.manifest.at(field, JSON.stringify(pkg.field(...field)) ?? 'not set'),
      ),
    );
    return info(
      `The members differ on ${differing.map((field) => field.join('.')).join(', ')}.`,
      evidence,
    );
  },
};
