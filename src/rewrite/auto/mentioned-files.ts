import picomatch from 'picomatch';
import { getOrCreate, unique } from '../../model/collections.js';
import { foldersAbove, isInside, joinPaths, nameOf, parentOf } from '../../model/paths.js';
import { UNKNOWN, type Mention } from './mention.js';
import { isPython, relativePath, withoutExtension } from '../../survey/source-paths.js';
import { isTestCode } from '../../survey/roles.js';
import type { Project } from '../../syntax/project.js';
import { PACKAGE_FILE } from '../../syntax/python/resolve.js';
import type { Moves } from './relocation.js';
import { buildsOf, type SourceIndex } from '../../survey/source-index.js';

/** Where a mention stands: its file, and the folder of that file's package. */
export interface Origin {
  path: string;
  root: string;
}

type Matcher = (path: string) => boolean;

/** Past these, text is no path, and would be slow to match. */
const MAX_PATH_LENGTH = 400;
const MAX_WILDCARDS = 8;
const WILDCARD = /[*{\0]/;
/** A start that stands for some root, as in `${ROOT}/src/cli.js`. */
const SOME_ROOT = /^(?:(?:\0+|\$\w+|<rootDir>)\/)+/;

function unknownPartsMatcher(pattern: string): Matcher {
  const [prefix = '', ...rest] = pattern.split(UNKNOWN);
  const suffix = withoutExtension(rest.at(-1) ?? '');
  return (path) => path.startsWith(prefix) && withoutExtension(path).endsWith(suffix);
}

/** Matches what a folder, a glob or a path with unknown parts takes in. */
export function matcherOf(pattern: string): Matcher {
  if (pattern.includes(UNKNOWN)) return unknownPartsMatcher(pattern);
  if (!WILDCARD.test(pattern)) return (path) => path === pattern || isInside(path, pattern);
  return picomatch([pattern, `${pattern}/**`], { dot: true });
}

/** `/app/src/cli.js` may be the project's `app/src/cli.js`, `src/cli.js` or `cli.js`. */
function tailsOf(absolutePath: string): string[] {
  const segments = absolutePath.split('/');
  return segments.slice(1).map((_, dropped) => segments.slice(dropped + 1).join('/'));
}

/** A path may be meant from its file, from its package or from the root: all are tried. */
function readingsOf({ text, kind }: Mention, { path, root }: Origin): string[] {
  const known = text.replace(SOME_ROOT, './');
  const isRooted = known !== text;
  if (known.startsWith(UNKNOWN) || known.startsWith('//')) return [];
  if (isRooted && !/\w/.test(known)) return [];
  const isFromOwnFolder = (kind === 'import' && !isRooted) || nameOf(path) === 'package.json';
  const bases = isFromOwnFolder ? [parentOf(path)] : [parentOf(path), root, ''];
  const paths = known.startsWith('/') ? tailsOf(known) : [known];
  return unique(bases.flatMap((base) => paths.map((one) => joinPaths(base, one))));
}

function staticFolderOf(pattern: string): string {
  const wildcard = pattern.search(WILDCARD);
  return wildcard === -1 ? pattern : parentOf(pattern.slice(0, wildcard));
}

/** Any folder above a module that is not a package may be on `sys.path`, and each gives it a name. */
function indexModules(project: Project, paths: string[]): Map<string, string[]> {
  const index = new Map<string, string[]>();
  for (const path of paths) {
    for (const folder of foldersAbove(path)) {
      if (project.has(joinPaths(folder, PACKAGE_FILE))) continue;
      const name = withoutExtension(relativePath(folder, path)).replaceAll('/', '.');
      getOrCreate(index, name, () => []).push(path);
    }
  }
  return index;
}

/** Tells which of the moves a mention stands in the way of. */
export class MentionedFiles {
  private readonly known = new Map<string, string[]>();
  private readonly folders: Set<string>;
  private readonly byModuleName: Map<string, string[]>;

  constructor(
    private readonly project: Project,
    private readonly sources: SourceIndex,
    private readonly moves: Moves,
  ) {
    this.folders = new Set([...moves.keys()].flatMap(foldersAbove));
    this.byModuleName = indexModules(project, [...moves.keys()].filter(isPython));
  }

  of(mention: Mention, origin: Origin): string[] {
    const { text, kind } = mention;
    if (kind === 'module') return this.byModuleName.get(text) ?? [];
    if (text.length > MAX_PATH_LENGTH || text.split(/\*+/).length > MAX_WILDCARDS) return [];
    const isFileName = withoutExtension(text) !== text && !WILDCARD.test(text);
    // A bare word is no path, and `/users` is a route.
    if (!isFileName && (!text.includes('/') || text.startsWith('/'))) return [];
    // In a test, a glob is data.
    if (kind === 'path' && text.includes('*') && isTestCode(origin.path)) return [];
    const files = readingsOf(mention, origin).flatMap((path) => [
      ...this.sources.named(path),
      this.sources.sourceOf(path, origin.root)?.file ?? '',
      ...(isFileName ? [] : this.covered(path, kind === 'import')),
    ]);
    return files.filter((file) => this.moves.has(file));
  }

  /** The files that a pattern of package.json's `exports` publishes under their own paths. */
  published(target: string, root: string): string[] {
    const pattern = joinPaths(root, target.replace(/\*|(?<=\/)$/, UNKNOWN));
    const built = buildsOf(pattern, root).filter(({ sourceRoot }) => sourceRoot !== root);
    const candidates = [pattern, ...built.map(({ source }) => source)];
    const likeliest = candidates.find((one) => this.project.isFolder(staticFolderOf(one)));
    return likeliest === undefined ? [] : this.covered(likeliest, true);
  }

  /** A folder or a glob only minds the files that leave it. A computed import minds any move. */
  private covered(pattern: string, mindsAnyMove: boolean): string[] {
    if (!this.folders.has(staticFolderOf(pattern))) return [];
    return getOrCreate(this.known, `${mindsAnyMove} ${pattern}`, () => {
      const matches = matcherOf(pattern);
      const affected = [...this.moves].filter(([from, to]) => {
        return matches(from) && (mindsAnyMove || !matches(to));
      });
      return affected.map(([from]) => from);
    });
  }
}
