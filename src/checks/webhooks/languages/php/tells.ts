// Picks, by their text, the files that are worth reading beside a route. It decides no verdict.
import { once } from '../../../../model/collections.js';
import { nameOf } from '../../../../model/paths.js';
import { isGenerated } from '../../../../syntax/generated-paths.js';
import type { Project } from '../../../../syntax/project.js';
import { MARKER, TELL, isTestPath, languageNameOf } from '../../candidates.js';
import { escapePattern, tellPattern } from '../../catalog/tells.js';
import type { Run } from '../../engine/run.js';

async function filesMatching(project: Project, mask: number, pattern: RegExp): Promise<string[]> {
  const matching: string[] = [];
  for (const path of await project.filesMarked(MARKER, mask)) {
    if (languageNameOf(path) !== 'php' || isTestPath(path)) continue;
    if (pattern.test((await project.source(path))?.text ?? '')) matching.push(path);
  }
  return matching;
}

/** The PHP files that have one of the marks, and whose text matches. */
export function markedFiles(run: Run, mask: number, pattern: RegExp): string[] {
  const key = `webhooks-php-files ${mask} ${pattern.source}`;
  return (
    run.ask(key, (project) => project.memo(key, (inner) => filesMatching(inner, mask, pattern))) ??
    []
  );
}

async function indexFunctions(project: Project): Promise<Map<string, string>> {
  const index = new Map<string, string>();
  const helpers = ['helpers.php', 'functions.php'].flatMap((name) => project.filesNamed(name));
  for (const path of [...helpers, ...(await project.filesMarked(MARKER, TELL))]) {
    if (languageNameOf(path) !== 'php' || isTestPath(path) || isGenerated(path)) continue;
    const text = (await project.source(path))?.text ?? '';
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
  if (path === undefined) return false;
  const marks = run.ask(`marks ${path}`, (project) => project.facts(MARKER, path));
  return ((marks ?? 0) & TELL) !== 0;
}

const providerTells = once(tellPattern);

/** Whether a file names a signature or a provider's events: the word "webhook" is not enough. */
export function tellsOfProvider(run: Run, path: string | undefined): boolean {
  if (path === undefined || !tells(run, path)) return false;
  return !!run.ask(`provider ${path}`, async (project) => {
    const text = (await project.source(path))?.text ?? '';
    return /-signature|HTTP_\w+_SIGNATURE|hash_hmac/i.test(text) || providerTells().test(text);
  });
}

/** Whether one file has the name of another in quotes, as one that loads it does. */
export function namesFile(run: Run, path: string, other: string): boolean {
  return !!run.ask(`names ${path} ${other}`, async (project) =>
    namePattern(other).test((await project.source(path))?.text ?? ''),
  );
}

export function namePattern(path: string): RegExp {
  return new RegExp(`['"/]${escapePattern(nameOf(path))}['"]`);
}

export function hasFile(run: Run, path: string): boolean {
  return run.ask(`has ${path}`, (project) => Promise.resolve(project.has(path))) ?? false;
}
