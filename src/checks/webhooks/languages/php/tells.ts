// Picks, by their text, the files that are worth reading beside a route. It decides no verdict.
import { getOrCreate, once, unique } from '../../../../model/collections.js';
import { nameOf, parentOf } from '../../../../model/paths.js';
import { isGenerated } from '../../../../syntax/generated-paths.js';
import type { Project } from '../../../../syntax/project.js';
import { LIBRARY, MARKER, ROUTES, TELL, isTestPath, languageNameOf } from '../../candidates.js';
import { escapePattern, tellPattern } from '../../catalog/tells.js';
import type { Run } from '../../engine/run.js';
import { marksOf } from '../questions.js';

/** One at a time, so that no text is kept. */
async function* textsOf(
  project: Project,
  paths: readonly string[],
): AsyncGenerator<[path: string, text: string]> {
  for (const path of paths) {
    if (languageNameOf(path) !== 'php' || isTestPath(path) || isGenerated(path)) continue;
    yield [path, (await project.source(path))?.text ?? ''];
  }
}

async function filesMatching(project: Project, pattern: RegExp): Promise<string[]> {
  const matching: string[] = [];
  for await (const [path, text] of textsOf(project, await project.filesMarked(MARKER, TELL))) {
    if (pattern.test(text)) matching.push(path);
  }
  return matching;
}

/** The PHP files that speak of webhooks, and whose text matches. */
export function tellingFiles(run: Run, pattern: RegExp): string[] {
  const key = `webhooks-php-files ${pattern.source}`;
  return (
    run.ask(key, (project) => project.memo(key, (inner) => filesMatching(inner, pattern))) ?? []
  );
}

async function indexFunctions(project: Project): Promise<Map<string, string>> {
  const index = new Map<string, string>();
  const helpers = ['helpers.php', 'functions.php'].flatMap((name) => project.filesNamed(name));
  const paths = [...helpers, ...(await project.filesMarked(MARKER, LIBRARY))];
  for await (const [path, text] of textsOf(project, paths)) {
    for (const [, name = ''] of text.matchAll(/^[ \t]{0,4}function (\w+)/gm))
      index.set(name.toLowerCase(), path);
  }
  return index;
}

/** Where a function may be declared whose file is loaded in a way that is not followed. */
export function fileOfFunction(run: Run, name: string): string | undefined {
  const key = 'webhooks-php-functions';
  return run.ask(key, (project) => project.memo(key, indexFunctions))?.get(name);
}

/** Whether a file speaks of webhooks, signatures or a provider's events. */
export function tells(run: Run, path: string | undefined): boolean {
  return path !== undefined && (marksOf(run, path) & TELL) !== 0;
}

export const providerTells = once(tellPattern);

/** Whether a file names a signature or a provider's events: the word "webhook" is not enough. */
export function tellsOfProvider(run: Run, path: string | undefined): boolean {
  if (path === undefined || !tells(run, path)) return false;
  return !!run.ask(`provider ${path}`, async (project) => {
    const text = (await project.source(path))?.text ?? '';
    return /-signature|HTTP_\w+_SIGNATURE|hash_hmac/i.test(text) || providerTells().test(text);
  });
}

const COMMENT_LINE = /^[ \t]*(?:[*#]|\/[/*]).*/gm;
const NAMED_FILE = /['"/]([\w.-]{1,99}\.php)['"]/g;

async function indexNamedFiles(project: Project): Promise<Map<string, string[]>> {
  const index = new Map<string, string[]>();
  for await (const [path, text] of textsOf(project, await project.filesMarked(MARKER, ROUTES))) {
    const lines = [...text.replace(COMMENT_LINE, '').matchAll(NAMED_FILE)];
    for (const name of unique(lines.map(([, named = '']) => named)))
      getOrCreate(index, name, () => []).push(path);
  }
  return index;
}

/** The other files of routes that name this one, as one that loads it does. */
export function filesNaming(run: Run, path: string): string[] {
  const key = 'webhooks-php-named-files';
  const index = run.ask(key, (project) => project.memo(key, indexNamedFiles));
  return index?.get(nameOf(path))?.filter((other) => other !== path) ?? [];
}

const ROUTE_OR_IMPORT = /Route::[^;]*|^use [^;]*/gm;

async function isMentioned(project: Project, own: string, words: string[]): Promise<boolean> {
  const paths = (await project.filesMarked(MARKER, ROUTES | TELL)).filter((path) => path !== own);
  const patterns = words.map((word) => new RegExp(`\\b${escapePattern(word)}\\b`));
  for await (const [, text] of textsOf(project, paths)) {
    if (!words.every((word) => text.includes(word))) continue;
    const code = text.replace(COMMENT_LINE, '').replace(ROUTE_OR_IMPORT, '');
    if (patterns.every((pattern) => pattern.test(code))) return true;
  }
  return false;
}

/** Whether another file has all the words, outside its comments, imports and routes. */
export function isMentionedElsewhere(run: Run, path: string, words: string[]): boolean {
  return !!run.ask(`mentioned ${path} ${words.join()}`, (project) =>
    isMentioned(project, path, words),
  );
}

const BINDING =
  /(?:->|::)(?:bind|singleton|scoped|instance|aliasMiddleware|middlewareGroup)(?:If)?\(\s*(?:[\w\\]*\\)?['"]?([\w.-]+)/g;

async function indexBindings(project: Project): Promise<Map<string, string[]>> {
  const index = new Map<string, string[]>();
  const telling = await project.filesMarked(MARKER, TELL);
  const main = project.filesNamed('AppServiceProvider.php');
  const paths = unique([...main.flatMap((path) => project.filesUnder(parentOf(path))), ...telling]);
  const providers = paths.filter((path) => path.endsWith('Provider.php'));
  for await (const [path, text] of textsOf(project, providers)) {
    for (const [, id = ''] of text.matchAll(BINDING)) getOrCreate(index, id, () => []).push(path);
  }
  return index;
}

/** The Laravel providers that bind a class by its last name, or name a service or middleware. */
export function providersBinding(run: Run, id: string): string[] {
  const key = 'webhooks-php-bindings';
  return run.ask(key, (project) => project.memo(key, indexBindings))?.get(id) ?? [];
}

export function hasFile(run: Run, path: string): boolean {
  return run.ask(`has ${path}`, (project) => Promise.resolve(project.has(path))) ?? false;
}
