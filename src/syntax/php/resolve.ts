// Finds the file of a class, of a helper function or of a `require`, as Composer and PHP would.
import { foldersAbove, joinPaths, nameOf, parentOf } from '../../model/paths.js';
import { isGenerated } from '../generated-paths.js';
import { asObject, asTexts, readJsonObject, type JsonObject } from '../packages/json.js';
import type { Project } from '../project.js';

/** The `autoload` section of a composer.json. */
interface Autoload {
  folder: string;
  rules: JsonObject;
}

/** Nearest first. */
async function autoloadsAbove(project: Project, from: string): Promise<Autoload[]> {
  const found: Autoload[] = [];
  for (const folder of foldersAbove(from)) {
    const manifest = await readJsonObject(project, joinPaths(folder, 'composer.json'));
    if (manifest) found.push({ folder, rules: asObject(manifest.autoload) });
  }
  return found;
}

function mappedPaths({ folder, rules }: Autoload, name: string): string[] {
  return ['psr-4', 'psr-0'].flatMap((standard) =>
    Object.entries(asObject(rules[standard]))
      .filter(([prefix]) => name.startsWith(prefix))
      .toSorted(([left], [right]) => right.length - left.length)
      .flatMap(([prefix, roots]) => {
        const rest = standard === 'psr-4' ? name.slice(prefix.length) : name;
        const file = `${rest.replaceAll('\\', '/')}.php`;
        return asTexts(roots).map((root) => joinPaths(folder, root, file));
      }),
  );
}

/** The file that composer.json gives for a class. `name` has no leading backslash. */
export async function mappedClassFile(
  project: Project,
  from: string,
  name: string,
): Promise<string | undefined> {
  const autoloads = await autoloadsAbove(project, from);
  return autoloads.flatMap((one) => mappedPaths(one, name)).find((path) => project.has(path));
}

function nearestFirst(paths: readonly string[], from: string): string[] {
  const folders = foldersAbove(from);
  const distance = (path: string): number =>
    folders.findIndex((folder) => foldersAbove(path).includes(folder));
  return paths
    .filter((path) => !isGenerated(path))
    .toSorted((left, right) => distance(left) - distance(right));
}

/** The nearest file that is named after a class and is in its namespace, for other autoloaders. */
export async function namesakeFile(
  project: Project,
  from: string,
  name: string,
): Promise<string | undefined> {
  const segments = name.split('\\');
  const short = segments.pop() ?? '';
  const wordPress = `class-${short.toLowerCase().replaceAll('_', '-')}`;
  const stems = [short, `${short}.class`, short.toLowerCase(), wordPress];
  const fileNames = stems.map((stem) => `${stem}.php`);
  for (const path of nearestFirst(
    fileNames.flatMap((one) => project.filesNamed(one)),
    from,
  )) {
    const text = (await project.source(path))?.text ?? '';
    const namespace = /(?:^|<\?php)[ \t]*namespace\s+([\w\\]+)/m.exec(text)?.[1] ?? '';
    if (namespace === segments.join('\\')) return path;
  }
  return undefined;
}

/** The files that Composer loads for every request. */
export async function helperFiles(project: Project, from: string): Promise<string[]> {
  const autoloads = await autoloadsAbove(project, from);
  return autoloads
    .flatMap(({ folder, rules }) => asTexts(rules.files).map((file) => joinPaths(folder, file)))
    .filter((path) => project.has(path));
}

/**
 * `written` starts with `/` where it is from the project's root. With `isTail`, it follows a folder
 * that is not known. A relative path is tried beside each of `froms`.
 */
export function includedFile(
  project: Project,
  froms: readonly string[],
  written: string,
  isTail: boolean,
): string | undefined {
  const folders = written.startsWith('/') ? [''] : froms.map(parentOf);
  if (!isTail)
    return folders.map((folder) => joinPaths(folder, written)).find((path) => project.has(path));
  const tail = `/${written.replace(/^[./]+/, '')}`;
  const matching = project.filesNamed(nameOf(tail)).filter((path) => `/${path}`.endsWith(tail));
  return nearestFirst(matching, froms[0] ?? '')[0];
}
