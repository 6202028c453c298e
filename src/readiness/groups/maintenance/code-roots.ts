import { joinPaths, parentOf } from '../../../model/paths.js';
import { compileGlob } from '../../../syntax/globs.js';
import { isDeclarationFile, isScript } from '../../../syntax/languages.js';
import { findBuilt } from '../../../syntax/packages/build-output.js';
import { programOf } from '../../automation/command-line.js';
import { Trace, type Command } from '../../automation/trace.js';
import { workflowsOf } from '../../automation/workflows.js';
import { APP_FRAMEWORKS, isTestOrSample } from '../../checkout/kinds.js';
import { Package } from '../../checkout/package.js';
import { sourcesOf, type Release } from '../../release-context.js';
import { entrySources, entryTargets } from '../../sources/entry-sources.js';

/** Files that a tool or a person starts, known by their place or their name. */
const STARTED_BY_TOOLS =
  /(?:^|\/)(?:\.[^/]+|[^/]*\.(?:config|conf|setup|stories|bench|workspace)(?:\.\w+)+|(?:gulp|grunt|danger|knex)file\.\w+)(?:\/|$)|^(?:scripts?|bin|tools|docs|templates?[^/]*|migrations|public|static)\//i;
/** What a framework loads by its place. */
const FRAMEWORK_FILES =
  /^(?:src\/)?(?:(?:app|pages|routes|layouts|plugins|server|composables|components|content|middleware)\/|(?:middleware|proxy|instrumentation|hooks[.\w]*|app|index|main)\.\w+$)/;
const PATH_IN_TEXT = /['"`]([\w./@-]{1,200}\.[cm]?[jt]sx?)['"`]/g;

/** The files that a text names in quotes, such as a worker, a bundler's input or a page's script. */
export function filesNamedIn(text: string, folders: string[], { snapshot }: Release): string[] {
  return [...text.matchAll(PATH_IN_TEXT)]
    .flatMap(([, path = '']) => [path, path.replace(/\.([cm]?)js$/, '.$1ts')])
    .flatMap((path) => folders.map((folder) => joinPaths(folder, `./${path}`)))
    .filter((path) => snapshot.has(path));
}

/** The files that these commands name, directly, as build output or through a glob. */
async function filesRunBy(commands: Command[], release: Release): Promise<string[]> {
  const found: string[] = [];
  for (const { words, folder } of commands) {
    // A linter or a formatter is given every file, and uses none.
    if (/lint|prettier|biome|^(?:rm|rimraf|xo)$/.test(programOf(words))) continue;
    for (const word of words.map((each) => each.replace(/^-[^=]*=/, ''))) {
      const source =
        isScript(word) || /^node(?:mon)?$/.test(programOf(words))
          ? await findBuilt(sourcesOf(release), folder, word)
          : undefined;
      if (source !== undefined) found.push(source);
      if (word.includes('*'))
        found.push(...release.snapshot.paths.filter(await compileGlob(joinPaths(folder, word))));
    }
  }
  return found.filter(isScript);
}

export interface Roots {
  /** Where the package's product starts. Without one, nothing can be called unused. */
  entries: string[];
  /** Tests, configs and whatever else a tool starts. */
  others: string[];
}

export async function rootsOf(pkg: Package, ownFiles: string[], release: Release): Promise<Roots> {
  const trace = new Trace(release);
  for (const name of pkg.scripts.keys()) trace.scriptAlone(pkg, name);
  const { jobs } = await workflowsOf(release);
  const inCi =
    pkg.role === 'root'
      ? jobs.flatMap(({ steps }) => steps.flatMap((step) => step.trace.commands))
      : [];
  const run = await filesRunBy([...trace.commands, ...inCi], release);
  const inside = (path: string): string => (pkg.folder ? path.slice(pkg.folder.length + 1) : path);
  const isToolFile = (path: string): boolean =>
    isTestOrSample(inside(path)) || STARTED_BY_TOOLS.test(inside(path)) || isDeclarationFile(path);
  const pages = ownFiles.filter(
    (path) =>
      /\.html$|(?:^|\/)(?:action\.ya?ml|[\w.-]*(?:package|config|wrangler|jsr|deno)\.(?:jsonc?|toml))$/.test(
        path,
      ) && !/tsconfig/.test(path),
  );
  const named = pages.flatMap((path) =>
    filesNamedIn(release.disk.text(path) ?? '', [parentOf(path)], release),
  );
  const entries = [
    ...(await entrySources(entryTargets(pkg), pkg, release)),
    ...[...run, ...named].filter((path) => !isToolFile(path)),
    ...(pkg.uses(APP_FRAMEWORKS)
      ? ownFiles.filter((path) => isScript(path) && FRAMEWORK_FILES.test(inside(path)))
      : []),
  ];
  return {
    entries,
    others: [...run, ...named, ...ownFiles.filter((path) => isScript(path) && isToolFile(path))],
  };
}
