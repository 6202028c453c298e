import { mapLimited } from '../../model/collections.js';
import { parentOf } from '../../model/paths.js';
import { resolveSpecifier, type Request } from '../../syntax/import-targets.js';
import { isRelative } from '../../syntax/javascript/specifier.js';
import { isScript } from '../../syntax/languages.js';
import { mentionFacts } from '../../syntax/mentions.js';
import { renamingSpecifiers } from '../../syntax/packages/renaming-specifiers.js';
import type { Project } from '../../syntax/project.js';
import { pathOf } from '../../syntax/resolution.js';

const FILES_AT_ONCE = 64;

/** Says whether a specifier is worth resolving. */
export type SpecifierFilter = (file: string, specifier: string) => boolean;

/** A file's name up to its first dot. */
function stemOf(path: string): string {
  const start = path.lastIndexOf('/') + 1;
  const dot = path.indexOf('.', start);
  return path.slice(start, dot === -1 ? undefined : dot);
}

/**
 * Passes every specifier that could lead to one of the paths. Most specifiers spell the name of
 * their file, or that of a folder with an index or a package.json.
 */
export async function couldLeadTo(
  project: Project,
  paths: readonly string[],
): Promise<SpecifierFilter> {
  const mayRename = await renamingSpecifiers(project);
  const indexes = paths.filter((path) => ['index', '__init__'].includes(stemOf(path)));
  const folders = [...indexes, ...project.filesNamed('package.json')].map(parentOf);
  const stems = new Set(['', ...[...paths, ...folders].map(stemOf)]);
  return (file, specifier) => {
    if (isScript(file)) {
      return stems.has(stemOf(specifier)) || (!isRelative(specifier) && mayRename(specifier));
    }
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
export async function importersOf(
  project: Project,
  files: readonly string[],
  targets: readonly string[],
): Promise<string[]> {
  const filter = await couldLeadTo(project, targets);
  const wanted = new Set<string | undefined>(targets);
  return filesMentioning(project, files, filter, async (file, request) =>
    wanted.has(await targetOf(project, file, request)),
  );
}
