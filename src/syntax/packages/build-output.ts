import { firstFound } from '../../model/collections.js';
import { isInside, joinPaths } from '../../model/paths.js';
import { findFile, findIndex, withExtension } from '../javascript/find-file.js';
import type { Project } from '../project.js';
import { readTsconfig } from './tsconfig.js';

const BUILD_CONFIGS = ['tsconfig.build.json', 'tsconfig.lib.json', 'tsconfig.json'];
const SOURCE_FOLDERS = ['src', 'source', 'lib', ''];
const OUTPUT_NAME =
  /^(?:\.?(?:dist|build|out|output|lib)(?:[-_.]\w+)?|_?(?:esm?|cjs|mjs|umd|types)\d*|commonjs|module|dts|typings|modern|legacy|node|browser)$/;
const OUTPUT_EXTENSION = /(?:\.(?:esm?|cjs|umd|module|modern|min))?\.(?:d\.[cm]?ts|[cm]?js|jsx)$/;

function findSource(project: Project, path: string): string | undefined {
  const stem = path.replace(OUTPUT_EXTENSION, '');
  if (stem === path && project.has(path)) return path;
  return withExtension(project, stem) ?? findIndex(project, stem);
}

async function candidatesByTsconfig(
  project: Project,
  folder: string,
  path: string,
): Promise<string[]> {
  const candidates: string[] = [];
  for (const name of BUILD_CONFIGS) {
    const { outDir, declarationDir, rootDir } =
      (await readTsconfig(project, joinPaths(folder, name))) ?? {};
    const output = [declarationDir, outDir].find((dir) => dir && isInside(path, dir));
    if (output === undefined) continue;
    const roots = rootDir === undefined ? sourceFoldersOf(folder) : [rootDir];
    candidates.push(...roots.map((root) => joinPaths(root, path.slice(output.length + 1))));
  }
  return candidates;
}

function sourceFoldersOf(folder: string): string[] {
  return SOURCE_FOLDERS.map((name) => joinPaths(folder, name));
}

/** `dist/esm/a.js` may come from `src/esm/a.ts` or from `src/a.ts`, and `a.js` from `src/a.ts`. */
function candidatesByCustom(folder: string, target: string): string[] {
  const segments = joinPaths(target).split('/');
  const candidates = [joinPaths(folder, 'src', ...segments)];
  while (segments.length > 1 && OUTPUT_NAME.test(segments.shift() ?? '')) {
    candidates.push(...sourceFoldersOf(folder).map((root) => joinPaths(root, ...segments)));
  }
  return candidates;
}

/** The source from which a build of the package in `folder` would make `target`, a path inside it. */
export async function sourceOfOutput(
  project: Project,
  folder: string,
  target: string,
): Promise<string | undefined> {
  const declared = await candidatesByTsconfig(project, folder, joinPaths(folder, target));
  const candidates = [...declared, ...candidatesByCustom(folder, target)];
  return firstFound(candidates, (path) => findSource(project, path));
}

/** The file that a package's `target` names, or its source where it has not been built. */
export async function findBuilt(
  project: Project,
  folder: string,
  target: string,
): Promise<string | undefined> {
  const path = joinPaths(folder, target);
  return (
    findFile(project, path) ?? findIndex(project, path) ?? sourceOfOutput(project, folder, target)
  );
}
