// The axes that only ask whether certain files are there.
import type { Project } from '../../syntax/project.js';
import { isTestFile } from '../roles.js';
import { gradeOf, type Grade } from './axes.js';

const README = /^(?:\.github\/)?readme(?:\.[\w.-]+)?$/i;
const DOCS_PAGE = /^docs\/.+\.(?:mdx?|markdown|rst|adoc|txt|html?)$/i;
const WORKFLOW =
  /^(?:\.(?:github|gitea|forgejo)\/workflows\/[^/]+|\.circleci\/config|\.buildkite\/pipeline|\.(?:gitlab-ci|travis|drone|woodpecker)|(?:azure|bitbucket)-pipelines)\.ya?ml$|^Jenkinsfile$/;
const CHANGELOG = /^(?:docs\/)?(?:change-?log|changes|history|news|release[-_]?notes)(?:\.\w+)?$/i;
const MIN_DOCS_PAGES = 2;
const MIN_CHANGELOG_BYTES = 200;

async function textsOf(project: Project, pattern: RegExp): Promise<string[]> {
  const paths = project.filesUnder('').filter((path) => pattern.test(path));
  return Promise.all(paths.map(async (path) => (await project.source(path))?.text ?? ''));
}

export function gradeDocumentation(project: Project): Grade {
  const paths = project.filesUnder('');
  const pages = paths.filter((path) => DOCS_PAGE.test(path));
  return gradeOf(
    paths.some((path) => README.test(path)) || pages.length >= MIN_DOCS_PAGES,
    'There is no README.',
    `Add a README, or ${MIN_DOCS_PAGES} pages under docs/.`,
  );
}

export function gradeTestsPresent(sources: readonly string[]): Grade {
  return gradeOf(
    sources.some(isTestFile),
    'There is no test file.',
    'Add a test named *.test.*, *.spec.*, test_*.py or *_test.py, or one under __tests__/.',
  );
}

export async function gradeWorkflow(project: Project): Promise<Grade> {
  const workflows = await textsOf(project, WORKFLOW);
  return gradeOf(
    workflows.some((text) => /^[ \t]*[^\s#]/m.test(text)),
    workflows.length > 0 ? 'The CI workflow is empty.' : 'There is no CI workflow.',
    'Add a workflow that runs the tests, such as .github/workflows/test.yml.',
  );
}

export async function gradeChangelog(project: Project): Promise<Grade> {
  const changelogs = await textsOf(project, CHANGELOG);
  return gradeOf(
    changelogs.some((text) => Buffer.byteLength(text) >= MIN_CHANGELOG_BYTES),
    changelogs.length > 0 ? 'The changelog is too short.' : 'There is no changelog.',
    `Keep a CHANGELOG.md of ${MIN_CHANGELOG_BYTES} bytes or more.`,
  );
}
