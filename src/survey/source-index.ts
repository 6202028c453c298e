import { groupBy } from '../model/collections.js';
import { joinPaths } from '../model/paths.js';
import { isPython, relativePath, withoutExtension } from './source-paths.js';

const OUTPUT_PREFIX = /^(?:dist|build|out|lib|esm|cjs|types)\//;
const MAX_OUTPUT_DEPTH = 3;

export interface BuiltPath {
  /** The folder of the output, such as `dist/esm`, and the folder that it is built from. */
  outputRoot: string;
  sourceRoot: string;
}

/** The ways in which a path in a package may be build output, likeliest first. */
export function buildsOf(path: string, root: string): (BuiltPath & { source: string })[] {
  const inPackage = relativePath(root, path);
  if (!OUTPUT_PREFIX.test(inPackage)) return [];
  const segments = inPackage.split('/');
  const depths = segments.slice(1, MAX_OUTPUT_DEPTH + 1).map((_, index) => index + 1);
  return depths.flatMap((depth) =>
    [joinPaths(root, 'src'), root].map((sourceRoot) => ({
      outputRoot: joinPaths(root, ...segments.slice(0, depth)),
      sourceRoot,
      source: joinPaths(sourceRoot, ...segments.slice(depth)),
    })),
  );
}

/** Finds source files by the loose ways in which scripts and configs name them. */
export class SourceIndex {
  private readonly byStem: Map<string, string[]>;

  constructor(paths: readonly string[]) {
    this.byStem = groupBy(paths, withoutExtension);
  }

  /** With any extension or none: `cli.js` may stand for `cli.ts`. */
  named(path: string): string[] {
    const files = this.byStem.get(withoutExtension(path)) ?? [];
    if (files.includes(path)) return [path];
    return files.filter((file) => isPython(file) === isPython(path));
  }

  indexOf(folder: string): string[] {
    return this.named(joinPaths(folder, 'index'));
  }

  /** The source of a path such as `dist/cli.js` in the package at `root`. */
  sourceOf(path: string, root: string): (BuiltPath & { file: string }) | undefined {
    if (this.named(path).length > 0) return undefined;
    for (const build of buildsOf(path, root)) {
      const [file] = this.named(build.source);
      if (file !== undefined) return { ...build, file };
    }
    return undefined;
  }
}
