import type { AnyNode } from 'acorn';
import { extensionOf, joinPaths, parentOf } from '../../model/paths.js';
import { isRelative } from '../../syntax/javascript/specifier.js';
import { walk } from '../../syntax/javascript/walk.js';
import { isDeclarationFile, isScript } from '../../syntax/languages.js';
import { moduleFacts } from '../../syntax/module-facts.js';
import type { Import } from '../../syntax/module-shape.js';
import type { JsonObject } from '../../syntax/packages/json.js';
import { conditionalTargets } from '../../syntax/packages/subpath-maps.js';
import { SourceFile } from '../../syntax/source-file.js';
import { Disk } from '../checkout/disk.js';

const SUFFIXES = [
  '',
  '.js',
  '.json',
  '.cjs',
  '.mjs',
  '.node',
  '.ts',
  '.tsx',
  '.jsx',
  '/index.js',
  '/index.json',
  '/index.ts',
  '/package.json',
];
/** Code in these may never run, as with a dependency that is tried and done without. */
const CONDITIONAL =
  /^(?:Try|If|Switch)Statement$|^(?:Conditional|Logical)Expression$|Function|^ClassBody$/;

/** An import that runs as soon as its file is loaded. */
export interface Load {
  /** Relative to the package, as is `target`. */
  from: string;
  line: number;
  specifier: string;
  /** The file that a relative specifier finds, if any. */
  target?: string;
}

interface Walk {
  disk: Disk;
  folder: string;
  manifest: JsonObject;
  /** Follow the imports that run later, or not at all, too. */
  withDeferred?: boolean;
}

async function importsOf(file: SourceFile, withDeferred = false): Promise<Import[]> {
  const { imports } = await moduleFacts.extract(file);
  if (withDeferred) return imports;
  const script = await file.script();
  if ('error' in script) return [];
  const deferred: AnyNode[] = [];
  walk(script.program, (node) => {
    if (CONDITIONAL.test(node.type)) deferred.push(node);
    return !CONDITIONAL.test(node.type);
  });
  return imports.filter(({ form, typeOnly, names, typeNames, start }) => {
    if (typeOnly || form === 'dynamic' || (names.length > 0 && typeNames?.length === names.length))
      return false;
    return !deferred.some((node) => node.start <= start && start < node.end);
  });
}

function findTarget(
  from: string,
  specifier: string,
  has: (path: string) => boolean,
): string | undefined {
  const path = joinPaths(parentOf(from), specifier);
  const asTypeScript = [path.replace(/\.([cm]?)js$/, '.$1ts'), path.replace(/\.jsx?$/, '.tsx')];
  return [...SUFFIXES.map((suffix) => joinPaths(`./${path}${suffix}`)), ...asTypeScript].find(has);
}

function sourceAt(disk: Disk, path: string): SourceFile | undefined {
  // A `bin` often has no extension.
  const name = extensionOf(path) === '' ? `${path}.js` : path;
  const bytes = isScript(name) && !isDeclarationFile(name) ? disk.bytes(path) : undefined;
  return bytes && new SourceFile(name, bytes);
}

/** Every eager import that can be reached from `entries` through the files that `has` admits. */
export async function loadsFrom(
  entries: string[],
  { disk, folder, manifest, withDeferred }: Walk,
  has: (path: string) => boolean,
): Promise<Load[]> {
  const loads: Load[] = [];
  const reached = new Set(entries);
  for (const from of reached) {
    const file = sourceAt(disk, joinPaths(folder, from));
    for (const { specifier, location } of file ? await importsOf(file, withDeferred) : []) {
      const [mapped] = specifier.startsWith('#')
        ? conditionalTargets(manifest.imports, specifier, ['import', 'require'])
        : [];
      const request = mapped ?? specifier;
      const target = isRelative(request) ? findTarget(mapped ? '' : from, request, has) : undefined;
      if (target !== undefined) reached.add(target);
      const fromFile =
        mapped && isRelative(mapped)
          ? `${'../'.repeat(from.split('/').length - 1)}${mapped}`
          : request;
      loads.push({ from, line: location.line, specifier: fromFile, target });
    }
  }
  return loads;
}
