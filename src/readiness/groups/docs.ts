import { count } from '../../model/words.js';
import { workflowsOf } from '../automation/workflows.js';
import { findDocument, readMarkdown, README } from '../checkout/documents.js';
import { isMarkdown, type Markdown } from '../checkout/markdown.js';
import { realisticValuesIn } from '../realistic-values.js';
import {
  publishedPackages,
  type Release,
  type ReleaseCheck,
  type ReleaseGroup,
} from '../release-context.js';
import { documentRepair } from '../repair/repairs.js';
import { changelogText } from '../repair/templates.js';
import { fail, info, pass, skip, warn } from '../result.js';

export const CHANGELOG = /^(?:change-?log|changes|history)$/;
const LICENSE = /^(?:licen[cs]e|copying|unlicense)(?:[-_].*)?$|[-_]licen[cs]e$/;
const INSTALL_HEADING = /\binstall|getting[ -]started|get started|quick[ -]?start/i;
const INSTALL_COMMAND =
  /\b(?:(?:npm|pnpm|yarn|bun|deno)(?: +(?:-\S+|global))* +(?:install|i|add|dlx|create)\b|(?:npx|bunx|pnpx) +\S)/;
const USAGE_HEADING = /\b(?:usage|api|examples?|how to use)\b/i;
const GENERATOR_CONFIG =
  /^(?:\.changeset\/config\.json|\.releaserc(?:\.\w+)?|release\.config\.\w+|(?:\.github\/)?\.?release-please[\w-]*\.(?:json|ya?ml))$/;
const RELEASE_NOTES_CONFIG = /^\.github\/release(?:-drafter)?\.ya?ml$/;
const RELEASE_NOTES_STEP =
  /gh release create|action-gh-release|create-release|release-action|release-drafter|changelogithub/;
const RELEASE_NOTES_LINK = /github\.com\/[\w.-]+\/[\w.-]+\/releases\/?(?:[)"\s]|$)/;
const RELEASE_HEADING = /\d+\.\d+|\d{4}-\d\d|unreleased|^(?:added|changed|fixed|removed)/i;

function readmeCheck(
  check: Omit<ReleaseCheck, 'test'>,
  topic: string,
  covers: (readme: Markdown) => boolean,
): ReleaseCheck {
  return {
    ...check,
    traits: ['publishing'],
    test(_root, release) {
      const file = findDocument(release, README);
      if (file === undefined) return skip('There is no README.');
      if (covers(readMarkdown(release, file))) return pass(`The README covers ${topic}.`);
      return warn(`The README does not cover ${topic}.`, [{ file }]);
    },
  };
}

const readme: ReleaseCheck = {
  id: 'docs/readme',
  examines: 'A README exists.',
  unmet: 'fail',
  remedy: 'Write a README.md that says what this is, and how to install and use it.',
  traits: ['without-manifest'],
  test(_root, release) {
    const file = findDocument(release, README);
    return file
      ? pass(`${file} is there.`)
      : fail('There is no README.', [{ file: 'README.md', detail: 'missing' }]);
  },
};

const install = readmeCheck(
  {
    id: 'docs/install',
    examines:
      'It has an install, getting started or quickstart heading, or an install, add or npx command.',
    unmet: 'warn',
    remedy: 'Add an "Install" section with the command.',
  },
  'installation',
  ({ headings, code, prose }) =>
    headings.some(({ text }) => INSTALL_HEADING.test(text)) ||
    [...code, ...prose].some(({ text }) => INSTALL_COMMAND.test(text)),
);

const usage = readmeCheck(
  {
    id: 'docs/usage',
    examines: 'It has a usage, API or example heading.',
    unmet: 'warn',
    remedy: 'Add a "Usage" section with a short example.',
  },
  'usage',
  ({ headings }) => headings.some(({ text }) => USAGE_HEADING.test(text)),
);

/** The document at the root, or else one in every published package. */
function documentsOf(release: Release, name: RegExp): string[] | undefined {
  const atRoot = findDocument(release, name);
  if (atRoot) return [atRoot];
  const found = publishedPackages(release).map(({ folder }) =>
    findDocument(release, name, [folder]),
  );
  return found.every((path) => path !== undefined) ? found : undefined;
}

async function changelogGenerator(release: Release): Promise<string | undefined> {
  const { jobs } = await workflowsOf(release);
  return (
    release.snapshot.paths.find((path) => GENERATOR_CONFIG.test(path)) ??
    (release.root.uses(/^semantic-release$/) ||
    release.root.field('release', 'branches') ||
    release.root.field('release', 'plugins')
      ? 'package.json'
      : undefined) ??
    jobs.find(({ steps }) =>
      steps.some(({ uses, source }) =>
        /release-please|semantic-release/.test(uses + String(source.run)),
      ),
    )?.workflow.path
  );
}

/** The file that shows that the project keeps its notes with its GitHub releases. */
async function releaseNotesSign(release: Release): Promise<string | undefined> {
  const { files } = await workflowsOf(release);
  const readmePath = findDocument(release, README) ?? '';
  return (
    release.snapshot.paths.find((path) => RELEASE_NOTES_CONFIG.test(path)) ??
    files.find(({ text }) => RELEASE_NOTES_STEP.test(text))?.path ??
    (RELEASE_NOTES_LINK.test(release.disk.text(readmePath) ?? '') ? readmePath : undefined)
  );
}

const changelog: ReleaseCheck = {
  id: 'docs/changelog',
  examines: 'A CHANGELOG, CHANGES or HISTORY is at the root, or in every published package.',
  unmet:
    'fail; with Changesets, semantic-release or release-please, or with notes in GitHub releases that a workflow writes or the README links to: info',
  remedy:
    'Write a CHANGELOG.md. If release notes are kept elsewhere, lower this check in release.severity.',
  traits: ['publishing'],
  async test(_root, release) {
    if (documentsOf(release, CHANGELOG)) return pass('There is a changelog.');
    const file = await changelogGenerator(release);
    if (file)
      return info('There is no changelog yet, but a tool is set up to write one.', [{ file }]);
    const sign = await releaseNotesSign(release);
    if (sign)
      return info('There is no changelog, but the GitHub releases have notes.', [{ file: sign }]);
    return fail('There is no changelog.', [{ file: 'CHANGELOG.md', detail: 'missing' }]);
  },
  async repairs(root, release) {
    const text = await changelogText(root, release);
    return [documentRepair(release.disk, 'CHANGELOG.md', 'the commits since the last tag', text)];
  },
};

function hasEntry({ headings, prose }: Markdown): boolean {
  const start = headings.find(({ text }) => RELEASE_HEADING.test(text))?.line ?? Infinity;
  return prose
    .filter(({ text }) => /\w/.test(text) && !/^\s*\[[^\]]*\]:/.test(text))
    .some(({ text, line }) => line > start || /^\s*(?:[-*+]\s|v?\d+\.\d+)/.test(text));
}

const changelogEntries: ReleaseCheck = {
  id: 'docs/changelog-entries',
  examines: 'It has an entry beyond headings, comments and preamble.',
  unmet: 'warn',
  remedy: 'Say what this release changes.',
  traits: ['publishing'],
  test(_root, release) {
    const paths = documentsOf(release, CHANGELOG);
    if (!paths) return skip('There is no changelog.');
    const empty = paths.filter((path) => !hasEntry(readMarkdown(release, path)));
    return empty.length > 0
      ? warn(
          'The changelog has no entry.',
          empty.map((file) => ({ file })),
        )
      : pass('The changelog has entries.');
  },
};

const license: ReleaseCheck = {
  id: 'docs/license',
  examines:
    'A LICENSE, LICENCE or COPYING is at the root, or in every published package. `LICENSE-MIT` counts.',
  unmet: 'fail; `UNLICENSED`: skip',
  remedy: 'Add the text of the licence as LICENSE.',
  traits: ['publishing'],
  test(_root, release) {
    if (publishedPackages(release).every((pkg) => pkg.field('license') === 'UNLICENSED'))
      return skip('The package is UNLICENSED.');
    if (documentsOf(release, LICENSE)) return pass('There is a licence file.');
    return fail('There is no licence file.', [{ file: 'LICENSE', detail: 'missing' }]);
  },
};

const secrets: ReleaseCheck = {
  id: 'docs/secrets',
  examines: 'No Markdown file holds a realistic value.',
  unmet: 'fail',
  remedy:
    'Put a placeholder such as <your-key> there, and revoke the value if it was real. Look at screenshots too.',
  traits: ['without-manifest'],
  async test(_root, release) {
    const evidence = await realisticValuesIn(release.snapshot.paths.filter(isMarkdown), release);
    if (evidence.length > 0)
      return fail(`The documents hold ${count(evidence.length, 'realistic value')}.`, evidence);
    return pass(
      'No document holds a realistic value. Screenshots are not read: look at them yourself.',
    );
  },
};

export const docsGroup: ReleaseGroup = {
  title: 'Documents',
  about: "Once, at the root. A document's name matches in any case, with any extension or none.",
  scope: 'root',
  checks: [readme, install, usage, changelog, changelogEntries, license, secrets],
};
