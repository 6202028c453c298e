// The documents that `release --fix` can start. They name no person and no address.
import { maskSecrets } from '../../checks/secrets/mask-secrets.js';
import { gitBytes, gitFields } from '../../repo/git-process.js';
import { managerOf } from '../checkout/manager.js';
import { Package } from '../checkout/package.js';
import type { Release } from '../release-context.js';

export function contributingText(root: Package, release: Release): string {
  const { name } = managerOf(root, release);
  const scripts = ['build', 'typecheck', 'lint', 'test'].filter((script) => root.hasScript(script));
  return `# Contributing

## Setup

Clone the repository, then run:

\`\`\`sh
${[`${name} install`, ...scripts.map((script) => `${name} run ${script}`)].join('\n')}
\`\`\`

## Pull requests

1. For a large change, open an issue first, so that the approach can be agreed.
2. Keep each pull request to one change, and add a test that fails without it.
3. Update the documentation where behaviour changes.
4. Say in the description why the change is needed.
`;
}

export function securityText(page: string | undefined): string {
  const channel = page?.startsWith('https://github.com/')
    ? `through [a private advisory](${page}/security/advisories/new)`
    : 'to the maintainers in private';
  return `# Security policy

## Supported versions

Security fixes are made in the latest release.

## Reporting a vulnerability

Do not open a public issue. Report it ${channel}.

Say which version is affected, how to reproduce the problem, and what an attacker could gain.
Please keep the details private until a fix has been released.
`;
}

export const CODE_OF_CONDUCT_TEXT = `# Code of conduct

This project adopts the
[Contributor Covenant, version 2.1](https://www.contributor-covenant.org/version/2/1/code_of_conduct/).
It applies to everyone who takes part, in every space of the project.

To report a breach, contact the maintainers in private. They will treat the report as confidential,
and follow the Covenant's enforcement guidelines.
`;

/** The subjects of the commits since the last tag. */
async function subjectsSinceTag({ repository, disk }: Release): Promise<string[]> {
  if (!repository?.head) return [];
  const tag = await gitBytes(disk.root, ['describe', '--tags', '--abbrev=0']).catch(
    () => undefined,
  );
  const range = tag ? `refs/tags/${tag.toString().trim()}..HEAD` : 'HEAD';
  return gitFields(disk.root, [
    'log',
    '-z',
    '--no-merges',
    '--no-show-signature',
    '--format=%s',
    range,
    '--',
  ]);
}

export async function changelogText(root: Package, release: Release): Promise<string> {
  const entries = (await subjectsSinceTag(release)).map(
    (subject) => `- ${maskSecrets(subject).replaceAll('<', '\\<')}\n`,
  );
  return `# Changelog\n\n## ${root.version ?? 'Unreleased'}\n${entries.length > 0 ? '\n' : ''}${entries.join('')}`;
}
