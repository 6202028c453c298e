// Picks, by their text, the files that are worth reading beside a route. It decides no verdict.
import type { Project } from '../../../../syntax/project.js';
import { MARKER, TELL, isTestPath, languageNameOf } from '../../candidates.js';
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

/** Whether a file speaks of webhooks, signatures or a provider's events. */
export function tells(run: Run, path: string | undefined): boolean {
  if (path === undefined) return false;
  const marks = run.ask(`marks ${path}`, (project) => project.facts(MARKER, path));
  return ((marks ?? 0) & TELL) !== 0;
}

export function hasFile(run: Run, path: string): boolean {
  return run.ask(`has ${path}`, (project) => Promise.resolve(project.has(path))) ?? false;
}
