import { groupBy } from '../../../model/collections.js';
import { isEmpty, parseFieldPath } from '../../checkout/values.js';
import type { ReleaseCheck, ReleaseGroup } from '../../release-context.js';
import { fail, pass } from '../../result.js';
import { ENTRY_FIELDS } from '../../tarball/targets.js';
import { sensitiveFiles, staleBuild, tarball } from './contents.js';
import { dependencies, imports } from './dependencies.js';
import { bin, entry, files, targets } from './entry-points.js';
import { access, consistency, description, license, name, version } from './identity.js';
import { bugs, homepage, repository } from './links.js';
import { lint } from './lint.js';

const CHECKS = [
  name,
  version,
  license,
  entry,
  files,
  access,
  repository,
  bugs,
  homepage,
  description,
  targets,
  bin,
  imports,
  dependencies,
  sensitiveFiles,
  tarball,
  staleBuild,
  lint,
  consistency,
];

function idFor(requiredField: string): string {
  const [field = ''] = requiredField.split('.');
  if (field === 'publishConfig') return access.id;
  return ENTRY_FIELDS.includes(field) ? entry.id : `package/${field}`;
}

function presenceCheck(id: string): ReleaseCheck {
  return {
    id,
    examines: 'The field is set.',
    unmet: 'fail',
    remedy: 'Add the field.',
    test: () => pass('The field is set.'),
  };
}

/** Makes a check fail where one of `fields` is missing. */
function requiring(check: ReleaseCheck, fields: string[]): ReleaseCheck {
  return {
    ...check,
    traits: ['publishing'],
    test(pkg, release) {
      const missing = fields.find((field) => isEmpty(pkg.field(...parseFieldPath(field))));
      if (missing === undefined) return check.test(pkg, release);
      const remedy = `Set "${missing}" in package.json.`;
      return fail(
        `${missing} is missing, and the config requires it.`,
        pkg.at(...parseFieldPath(missing)),
        remedy,
      );
    },
  };
}

export function packageGroup(requiredFields: string[]): ReleaseGroup {
  const required = groupBy(requiredFields, idFor);
  const added = [...required.keys()].filter((id) => !CHECKS.some((check) => check.id === id));
  return {
    title: 'The package',
    about:
      'For each package. The tarball is what npm would pack, untracked files included, and .npmignore replaces .gitignore. With pnpm or Yarn 2+, the overrides in `publishConfig` are applied first. A missing field from `metadata.required_fields` fails its check here, or `package/FIELD` if it has none.',
    scope: 'package',
    checks: [...CHECKS, ...added.map(presenceCheck)].map((check) =>
      requiring(check, required.get(check.id) ?? []),
    ),
  };
}
