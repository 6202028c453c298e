import { mapLimited } from '../../model/collections.js';
import { nameOf, parentOf } from '../../model/paths.js';
import { resolveSpecifier, type Request } from '../../syntax/import-targets.js';
import { isRelative } from '../../syntax/javascript/specifier.js';
import { isScript } from '../../syntax/languages.js';
import { mentionFacts } from '../../syntax/mentions.js';
import type { Project } from '../../syntax/project.js';
import { pathOf } from '../../syntax/resolution.js';

const FILES_AT_ONCE = 64;

/** Says whether a specifier is worth resolving. */
export type SpecifierFilter = (file: string, specifier: string) => boolean;

const stemOf = (path: string): string => nameOf(path).split('.', 1)[0] ?? '';

/**
 * Passes every specifier that could lead to one of the paths. A relative or Python specifier spells
 * its file's name, or that of a folder with an index or a package.json. An alias can mean anything.
 */
export function couldLeadTo(project: Project, paths: readonly string[]): SpecifierFilter {
  const indexes = paths.filter((path) => ['index', '__init__'].includes(stemOf(path)));
  const folders = [...indexes, ...project.filesNamed('package.json')].map(parentOf);
  const stems = new Set(['', ...[...paths, ...folders].map(stemOf)]);
  return (file, specifier) => {
    if (isScript(file)) return !isRelative(specifier) || stems.has(stemOf(specifier));
    const dotted = specifier.replace(/^\.+/, '');
    return dotted.split('.').some((part) => stems.has(part));
  };
}

export async function mentionsOf(project: Project, file: string): Promise<Request[]> {
  const { imported = [], required = [] } = (await project.facts(mentionFacts, file)) ?? {};
  return [
    ...imported.map((specifier): Request => ({ specifier, form: 'static' })),
    ...required.map((specifier): Request => ({ specifier, form: 'require' })),
  ];
}

export async function targetOf(
  project: Project,
  file: string,
  request: Request,
): Promise<string | undefined> {
  return pathOf(await resolveSpecifier(project, file, request));
}

/** The files with a specifier that passes the filter and then the test. None of them is parsed. */
export async function filesMentioning(
  project: Project,
  files: readonly string[],
  filter: SpecifierFilter,
  test: (file: string, request: Request) => Promise<boolean>,
): Promise<string[]> {
  const matches = await mapLimited(files, FILES_AT_ONCE, async (file) => {
    for (const request of await mentionsOf(project, file)) {
      if (filter(file, request.specifier) && (await test(file, request))) return true;
    }
    return false;
  });
  return files.filter((_, index) => matches[index]);
}

/** Those of `files` that may import one of the targets. */
export function importersOf(
  project: Project,
  files: readonly string[],
  targets: readonly string[],
): Promise<string[]> {
  const wanted = new Set<string | undefined>(targets);
  return filesMentioning(project, files, couldLeadTo(project, targets), async (file, request) =>
    wanted.has(await targetOf(project, file, request)),
  );
}
