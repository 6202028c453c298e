import { unique } from '../../model/collections.js';
import { isInside, joinPaths } from '../../model/paths.js';
import { manifestIn } from '../../survey/packages.js';
import { isProductCode } from '../../survey/roles.js';
import { relativePath } from '../../survey/source-paths.js';
import { languageOf } from '../../syntax/languages.js';
import { asObject } from '../../syntax/packages/json.js';
import { readTsconfig } from '../../syntax/packages/tsconfig.js';
import type { Project } from '../../syntax/project.js';
import { placeOf, type Moves } from './relocation.js';

const BUILD_SCRIPT = /build|bundle|compile/;
const BUNDLER =
  /\b(?:tsup|tsdown|esbuild|rollup|rolldown|webpack|vite|parcel|unbuild|microbundle|pkgroll|bunchee|ncc|bun build)\b/;
const COMPILER = /\b(?:tsc(?![^&|;]*--(?:noEmit|emitDeclarationOnly))|babel|swc)\b/;

/** With no `rootDir`, tsc drops the folders that all of its inputs share. */
function wouldShareOneFolder(project: Project, root: string, moves: Moves): boolean {
  const sourceRoot = joinPaths(root, 'src');
  const inputs = project.filesUnder(sourceRoot).filter((path) => {
    return languageOf(path) === 'typescript' && isProductCode(relativePath(root, path));
  });
  const firstSegments = inputs.map((path) => {
    const place = placeOf(path, moves);
    return isInside(place, sourceRoot) && relativePath(sourceRoot, place).split('/')[0];
  });
  return unique(firstSegments).length === 1;
}

/** Whether a package's build puts the output of `src/a/b.ts` at `a/b.js`, and so follows a move. */
export async function buildMirrorsSource(
  project: Project,
  root: string,
  moves: Moves,
): Promise<boolean> {
  const scripts = Object.entries(asObject((await manifestIn(project, root)).scripts));
  const builds = scripts.filter(([name]) => BUILD_SCRIPT.test(name));
  const commands = builds.map(([, command]) => command).join(';');
  const tsconfig = await readTsconfig(project, joinPaths(root, 'tsconfig.json'));
  const isCompiled =
    COMPILER.test(commands) || (builds.length === 0 && tsconfig?.outDir !== undefined);
  if (!isCompiled || BUNDLER.test(commands)) return false;
  return tsconfig?.rootDir !== undefined || !wouldShareOneFolder(project, root, moves);
}
