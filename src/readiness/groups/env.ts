import { getOrCreate, unique } from '../../model/collections.js';
import { isInside, nameOf, parentOf } from '../../model/paths.js';
import { count } from '../../model/words.js';
import { compileGlob, tidyGlob } from '../../syntax/globs.js';
import type { Origin } from '../checkout/checkout.js';
import { envFileUse, isEnvFile, isEnvTemplate } from '../checkout/env-files.js';
import { isTestOrSample } from '../checkout/kinds.js';
import { realisticValuesIn } from '../realistic-values.js';
import {
  trackedFiles,
  type Release,
  type ReleaseCheck,
  type ReleaseGroup,
} from '../release-context.js';
import { fail, info, pass, skip, warn, type Evidence } from '../result.js';
import { shared } from '../shared-work.js';
import { requiredVariablesIn } from '../sources/env-reads.js';
import { productSources } from '../sources/product-sources.js';

const LOCAL_FILES = ['.env', '.env.local'];
const AMBIENT_VARIABLE =
  /^(?:CI|PATH|HOME|USER|USERNAME|USERPROFILE|LOGNAME|SHELL|PWD|INIT_CWD|TERM|TERM_\w+|COLORTERM|LANG|LC_\w+|TZ|TMP|TEMP|TMPDIR|EDITOR|HOSTNAME|(?:LOCAL)?APPDATA|COMSPEC|SYSTEMROOT|DEBUG|NO_COLOR|FORCE_COLOR|(?:HTTPS?|NO)_PROXY|MODE|DEV|PROD|SSR|VITEST|NETLIFY|VERCEL(?:_ENV|_URL)?|NEXT_RUNTIME|hasOwnProperty|(?:NODE|npm|XDG|RUNNER|JEST)_\w+|GITHUB_(?:ACTIONS?|ACTOR|JOB|PATH|STATE|SHA|REF\w*|(?:BASE|HEAD)_REF|(?:API|GRAPHQL|SERVER)_URL|REPOSITORY(?:_OWNER)?|WORKFLOW|WORKSPACE|OUTPUT|ENV|EVENT_\w+|RUN_\w+|STEP_SUMMARY))$/i;

const templatesOf = shared(async (release: Release): Promise<string[]> => {
  const isConfigured = await compileGlob(release.config.release.hygiene.template_pattern);
  const paths = unique([...release.disk.filesIn(''), ...release.snapshot.paths]);
  return paths.filter(
    (path) => isEnvTemplate(path) || isConfigured(path) || isConfigured(nameOf(path)),
  );
});

/** What tells a new developer which variables to set. */
async function examplesOf(release: Release): Promise<string[]> {
  const templates = (await templatesOf(release)).filter((path) => !isTestOrSample(path));
  return (await trackedFiles(release)).has('.env') ? [...templates, '.env'] : templates;
}

/** Which of these paths or patterns git does not ignore, as a file or as a folder. */
export async function notIgnored(patterns: string[], { ignored }: Origin): Promise<string[]> {
  const probesFor = (pattern: string): string[] => {
    const path = tidyGlob(pattern).replace(/\*+|\?/g, 'x');
    return pattern.endsWith('/') ? [`${path}/x`] : [path, `${path}/x`];
  };
  const matched = await ignored(patterns.flatMap(probesFor));
  // `.env/` ignores a virtual environment, and not the file.
  const counts = (pattern: string): string[] =>
    probesFor(pattern).slice(0, isEnvFile(pattern) ? 1 : 2);
  return patterns.filter((pattern) => !counts(pattern).some((probe) => matched.has(probe)));
}

const ignored: ReleaseCheck = {
  id: 'env/ignored',
  examines:
    'git ignores `.env` and `.env.local` (unless tracked), each `*.key` and `*.secret` file outside tests, and `hygiene.required_ignores`.',
  unmet: 'fail; if only the first two are missing and env files are not used: info',
  remedy: 'List each of them in .gitignore.',
  traits: ['without-manifest'],
  async test(root, release) {
    const tracked = await trackedFiles(release);
    const keys = unique([...release.snapshot.paths, ...release.disk.filesIn('')]).filter(
      (path) => /\.(?:key|secret)$/.test(path) && !(tracked.has(path) && isTestOrSample(path)),
    );
    const local = await notIgnored(
      LOCAL_FILES.filter((path) => !tracked.has(path)),
      release,
    );
    const others = await notIgnored(
      [...keys, ...release.config.release.hygiene.required_ignores],
      release,
    );
    const missing = unique([...local, ...others]);
    if (missing.length === 0) return pass('Env files and keys are ignored.');
    const evidence = missing.map((path) => ({
      file: '.gitignore',
      detail: `${path} is not ignored`,
    }));
    if (others.length === 0 && !envFileUse(root, release))
      return info('Env files are not ignored, but none is used.', evidence);
    return fail('git would record a file that is meant for secrets.', evidence);
  },
};

const tracked: ReleaseCheck = {
  id: 'env/tracked',
  examines: 'No tracked env file, templates aside, holds a realistic value.',
  unmet: 'fail',
  remedy: 'Revoke the value, take the file out of git with `git rm --cached`, and ignore it.',
  traits: ['without-manifest'],
  async test(_root, release) {
    const templates = await templatesOf(release);
    const paths = [...(await trackedFiles(release))].filter(
      (path) => isEnvFile(path) && !templates.includes(path),
    );
    const evidence = await realisticValuesIn(paths, release);
    return evidence.length > 0
      ? fail('A tracked env file holds a realistic value.', evidence)
      : pass('No tracked env file holds a realistic value.');
  },
};

const example: ReleaseCheck = {
  id: 'env/example',
  examines: 'A template or a tracked `.env` exists.',
  unmet: 'fail; env files are not used: skip',
  remedy: 'Add .env.example, with each variable and a placeholder for its value.',
  async test(root, release) {
    const found = (await examplesOf(release))[0];
    const use = envFileUse(root, release);
    if (!use && (found === undefined || parentOf(found) !== ''))
      return skip('Env files are not used.');
    return found
      ? pass(`${found} shows the variables.`)
      : fail('Env files are used, but there is no template.', use ? [use] : []);
  },
};

const exampleComplete: ReleaseCheck = {
  id: 'env/example-complete',
  examines:
    'It names each variable that source outside tests reads with no fallback. A comment counts. NODE_ENV, CI and the variables of the system and of tools are exempt.',
  unmet: 'warn; no template: skip',
  remedy: 'Add each variable to the template.',
  async test(_root, release) {
    const examples = await examplesOf(release);
    if (examples.length === 0) return skip('There is no template.');
    const named = new Set(examples.flatMap((path) => release.disk.text(path)?.match(/\w+/g) ?? []));
    const isCovered = (path: string): boolean =>
      examples.some((template) => isInside(path, parentOf(template)));
    const missing = new Map<string, Evidence>();
    for await (const file of productSources(release, isCovered)) {
      const reads = (await requiredVariablesIn(file)).filter(
        ({ name }) => !named.has(name) && !AMBIENT_VARIABLE.test(name),
      );
      for (const { name, line } of reads)
        getOrCreate(missing, name, () => ({ file: file.path, line, field: name }));
    }
    if (missing.size === 0) return pass('The template names each variable that is needed.');
    return warn(`The template lacks ${count(missing.size, 'variable')}.`, [...missing.values()]);
  },
};

const exampleValues: ReleaseCheck = {
  id: 'env/example-values',
  examines: 'No template holds a realistic value.',
  unmet: 'fail; no template: skip',
  remedy: 'Leave the value empty or put a placeholder there, and revoke it if it was real.',
  traits: ['without-manifest'],
  async test(_root, release) {
    const templates = await templatesOf(release);
    if (templates.length === 0) return skip('There is no template.');
    const evidence = await realisticValuesIn(templates, release);
    return evidence.length > 0
      ? fail('A template holds a realistic value.', evidence)
      : pass('The templates hold only placeholders.');
  },
};

export const envGroup: ReleaseGroup = {
  title: 'Env files',
  about: 'Once, at the root.',
  scope: 'root',
  checks: [ignored, tracked, example, exampleComplete, exampleValues],
};
