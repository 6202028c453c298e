// Programs that load their routes from a folder: `readdirSync`, `path.join` and a computed import.
import { posix } from 'node:path';
import { foldersAbove, joinPaths, parentOf } from '../../../../model/paths.js';
import { unique } from '../../../../model/collections.js';
import type { Span } from '../../../../syntax/flow/form.js';
import type { Project } from '../../../../syntax/project.js';
import { importValue } from '../../engine/modules.js';
import type { Primitive, Run } from '../../engine/run.js';
import { constant, external, list, stringOf, type Value } from '../../engine/values.js';
import { named } from './built-ins.js';

/** Stands for the project's root in an absolute path. */
const ROOT = '/<project>';

export function withoutExtension(path: string): string {
  return path.replace(/\.[cm]?[jt]sx?$/, '');
}

export function textOf(run: Run, path: string): string {
  return run.ask(`text ${path}`, async (project) => (await project.source(path))?.text) ?? '';
}

export function ownFile({ path }: Span): Value {
  return constant(posix.join(ROOT, path));
}

export function ownFolder({ path }: Span): Value {
  return constant(posix.join(ROOT, parentOf(path)));
}

/** A relative folder starts from the working directory, which is some folder around the file. */
export function filesIn(run: Run, folder: string, from: string): readonly string[] {
  const places = folder.startsWith(ROOT)
    ? [folder.slice(ROOT.length + 1)]
    : foldersAbove(from).map((above) => joinPaths(above, folder));
  const find = async (project: Project): Promise<string[] | undefined> => {
    const place = places.find((one) => one !== '' && project.filesUnder(one).length > 0);
    return place
      ? project.filesUnder(place).map((path) => path.slice(place.length + 1))
      : undefined;
  };
  return run.ask(`files in ${places.join()}`, find) ?? [];
}

const readFolder: Primitive = ({ args: [folder], at }, run) => {
  const name = run.context.phase === 'setup' ? stringOf(folder) : undefined;
  if (name === undefined) return undefined;
  const entries = filesIn(run, name, at.path).map((path) => path.replace(/\/.*/, ''));
  return list(unique(entries).map((entry) => constant(entry)));
};

/** A function of `path`, which is worked out where all its arguments are known. */
function folded(compute: (first: string, ...others: string[]) => string): Primitive {
  return ({ args }) => {
    const [first, ...others] = args.flatMap((part) => stringOf(part) ?? []);
    const isKnown = first !== undefined && others.length === args.length - 1;
    return isKnown ? constant(compute(first, ...others)) : undefined;
  };
}

/** The module at an absolute path or a specifier, as the file of `at` would import it. */
export function moduleAt(run: Run, at: Span, target: string, name?: string): Value {
  const folder = posix.join(ROOT, parentOf(at.path));
  const specifier = target.startsWith(ROOT) ? `./${posix.relative(folder, target)}` : target;
  return importValue(run, { at, specifier, name });
}

export const FILES: Record<string, Primitive> = {
  'fs:readdirSync': readFolder,
  ...named(
    'path:join path:resolve',
    folded((...parts) => posix.join(...parts)),
  ),
  'path:dirname': folded((path) => posix.dirname(path)),
  'path:basename': folded((path, extension) => posix.basename(path, extension)),
  'path:extname': folded((path) => posix.extname(path)),
  'url:fileURLToPath': ({ args: [address] }) => address,
  ':require': ({ args: [target], at }, run) => {
    const known = stringOf(target);
    return known === undefined
      ? external(undefined, 'a computed import')
      : moduleAt(run, at, known);
  },
};
