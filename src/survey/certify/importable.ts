import { firstFound, unique } from '../../model/collections.js';
import { joinPaths } from '../../model/paths.js';
import { filesOf, resolvedImportsOf } from '../../syntax/import-targets.js';
import { findFile, findIndex } from '../../syntax/javascript/find-file.js';
import { languageOf } from '../../syntax/languages.js';
import { isModule } from '../../syntax/module-facts.js';
import { findBuilt } from '../../syntax/packages/build-output.js';
import { asTexts, type JsonObject } from '../../syntax/packages/json.js';
import { exportTargets } from '../../syntax/packages/subpath-maps.js';
import type { Project } from '../../syntax/project.js';
import { parseProblemOf } from '../parse-problem.js';
import { manifestIn, stringsIn } from '../packages.js';
import { isProductCode } from '../roles.js';
import { relativePath } from '../source-paths.js';
import type { Survey } from '../survey.js';
import type { Grade } from './axes.js';
import { loadScript } from './load-script.js';
import type { Runner } from './runner.js';

/** What trying an entry showed. Empty if it loads. */
interface Attempt {
  problem?: string;
  skipped?: string;
}

const PYTHON_LOADER =
  'import importlib, os, sys; [importlib.import_module(name) for name in sys.argv[1:]]; os._exit(0)';
const PYTHON_ENTRY = /^(?:src\/)?(?:(\w+)\/__init__|(main|app|cli|server))\.py$/;
const CONSOLE_SCRIPTS = /^\[(?:project|tool\.poetry)\.scripts\]\s*$([^[]*)/m;
const WORKER_CONFIGS = ['wrangler.toml', 'wrangler.json', 'wrangler.jsonc'];
const WORKER_MAIN = /\bmain"?\s*[=:]\s*["']([^"']+)/;
/** Modules that only another runtime or a bundler provides. */
const FOREIGN_MODULE = /^(?:cloudflare|virtual|astro|bun|npm|jsr):/;

function declaredEntries(manifest: JsonObject): string[] {
  const exported = exportTargets(manifest.exports, '.', ['import', 'node', 'require']);
  return [...exported, ...asTexts(manifest.main), ...asTexts(manifest.module)];
}

/** Follows the entry's imports without running any of them. */
async function inspect(
  { project, scope }: Survey,
  entry: string,
): Promise<Attempt & { needsBuild: boolean }> {
  const result: Attempt & { needsBuild: boolean } = { needsBuild: false };
  const reached = new Set([entry]);
  for (const file of reached) {
    const isPlain = languageOf(file) === 'javascript' && !file.endsWith('x');
    result.needsBuild ||= !isPlain && !/\.(?:json|node)$/.test(file);
    if (!isModule(file)) continue;
    const name = relativePath(scope, file);
    const error = await parseProblemOf(project, file);
    if (error) result.problem ??= `${name} does not parse (${error})`;
    for (const resolved of await resolvedImportsOf(project, file)) {
      const { specifier } = resolved.entry;
      result.needsBuild ||= FOREIGN_MODULE.test(specifier);
      for (const target of filesOf(resolved)) reached.add(target);
      if (resolved.targets.every(({ resolution }) => resolution.kind !== 'unresolved')) continue;
      result.problem ??= `${name} imports ${specifier}, which is not there`;
    }
  }
  return result;
}

async function workerEntries({ project, scope }: Survey): Promise<string[]> {
  const config = await firstFound(WORKER_CONFIGS, (name) => project.source(joinPaths(scope, name)));
  return WORKER_MAIN.exec(config?.text ?? '')?.slice(1) ?? [];
}

async function tryScriptEntry(survey: Survey, runner: Runner): Promise<Attempt | undefined> {
  const { project, scope } = survey;
  const manifest = await manifestIn(project, scope);
  const indexes = [scope, joinPaths(scope, 'src')].flatMap((dir) => findIndex(project, dir) ?? []);
  const mains = [...declaredEntries(manifest), ...(await workerEntries(survey))];
  const bins = stringsIn(manifest.bin);
  const implied = [...indexes.map((index) => relativePath(scope, index)), ...bins];
  const targets = mains.length > 0 ? mains : implied;
  if (targets.length === 0) return undefined;

  const attempt = await firstFound(targets, async (target): Promise<Attempt | undefined> => {
    const isBin = bins.some((bin) => joinPaths(bin) === joinPaths(target));
    const load = async (file: string): Promise<Attempt> => ({
      problem: await loadScript(file, isBin, runner),
    });
    const place = joinPaths(scope, target);
    const own = findFile(project, place) ?? findIndex(project, place);
    // Build output that git ignores is on the disk, though not in the snapshot.
    if (own === undefined && runner.exists(target)) return load(target);
    const source = own ?? (await findBuilt(project, scope, target));
    if (source === undefined) return undefined;
    const { needsBuild, problem } = await inspect(survey, source);
    const isRunnable = own !== undefined && (!needsBuild || !isModule(own));
    return isRunnable ? load(relativePath(scope, source)) : { problem };
  });
  return attempt ?? { problem: `The entry ${targets[0]} is not there, nor is its source` };
}

async function pythonEntries(project: Project, sources: readonly string[]): Promise<string[]> {
  const matches = sources.filter(isProductCode).map((source) => PYTHON_ENTRY.exec(source));
  const packages = matches.flatMap((match) => match?.[1] ?? []);
  const modules = packages.length > 0 ? [] : matches.flatMap((match) => match?.[2] ?? []);
  const pyproject = (await project.source('pyproject.toml'))?.text ?? '';
  const scripts = CONSOLE_SCRIPTS.exec(pyproject)?.[1]?.match(/(?<=["'])[\w.]+(?=:)/g) ?? [];
  return unique([...packages, ...modules, ...scripts]);
}

async function tryPythonEntries(names: string[], runner: Runner): Promise<Attempt | undefined> {
  if (names.length === 0) return undefined;
  const python = await runner.findPython('importlib');
  if (!python) return { skipped: 'The Python entry was skipped: Python is not installed.' };
  const result = await runner.run(python, ['-c', PYTHON_LOADER, ...names]);
  if (result.exitCode === 0) return {};
  return { problem: `import ${names.join(', ')} fails: ${runner.describeFailure(result)}` };
}

/** `own` is the package's folder as a project of its own, and `sources` are relative to it. */
export async function gradeImportable(
  survey: Survey,
  own: Project,
  sources: readonly string[],
  runner: Runner,
): Promise<Grade> {
  const attempts = [
    await tryScriptEntry(survey, runner),
    await tryPythonEntries(await pythonEntries(own, sources), runner),
  ].filter((attempt) => attempt !== undefined);
  const skipped = attempts.flatMap((attempt) => attempt.skipped ?? []);
  if (attempts.length === skipped.length) {
    const fix = 'Name one as "main", "exports" or "bin" in package.json, or add a Python package.';
    return { skipped, failure: { problem: 'There is no entry to load.', fix } };
  }
  const problem = attempts.find((attempt) => attempt.problem)?.problem;
  const fix = 'Install the dependencies, and mend what stops the entry from loading.';
  return { skipped, failure: problem ? { problem: `${problem}.`, fix } : undefined };
}
