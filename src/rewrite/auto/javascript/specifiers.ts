import { unique } from '../../../model/collections.js';
import { isInside, joinPaths, nameOf, parentOf } from '../../../model/paths.js';
import { relativePath, withoutExtension } from '../../../survey/source-paths.js';
import { isRelative } from '../../../syntax/javascript/specifier.js';
import { placeOf, type Moves } from '../relocation.js';

function relativeSpecifier(importer: string, path: string): string {
  const relative = relativePath(parentOf(importer), path) || '.';
  return isRelative(relative) ? relative : `./${relative}`;
}

/** A relative specifier that leads from the importer's new place to where it led before. */
export function rebased(specifier: string, importer: string, moves: Moves): string {
  if (!isRelative(specifier) || !moves.has(importer)) return specifier;
  const relative = relativeSpecifier(
    placeOf(importer, moves),
    joinPaths(parentOf(importer), specifier),
  );
  return relative + (specifier.endsWith('/') ? '/' : '');
}

/** `@/lib/price` for `src/lib/price` shows that `@` stands for `src`. Each such reading is tried. */
function aliased(specifier: string, before: string, after: string): string[] {
  const [alias, folder] = [specifier.split('/'), before.split('/')];
  const candidates: string[] = [];
  while (alias.length > 0 && alias.at(-1) === folder.at(-1)) {
    alias.pop();
    folder.pop();
    const base = folder.join('/');
    if (isInside(after, base)) candidates.push([...alias, relativePath(base, after)].join('/'));
  }
  // An alias such as `#*` or `~*` is joined to the first folder's name.
  const [sigil = '', name] = /^([#~@$])(.+)/.exec(alias.join('/'))?.slice(1) ?? [];
  const base = parentOf(folder.join('/'));
  if (name === folder.at(-1) && isInside(after, base)) {
    candidates.push(sigil + relativePath(base, after));
  }
  return candidates;
}

/** The target's path before and after its move, in the form that the specifier uses. */
function spellingsOf(written: string, from: string, to: string): [string, string][] {
  const [name, stem] = [nameOf(written), withoutExtension(nameOf(from))];
  const inFolder = (file: string, as: string): string => joinPaths(parentOf(file), as);
  if (withoutExtension(name) === stem) return [[inFolder(from, name), inFolder(to, name)]];
  const inFull = [stem, nameOf(to)].map((as) => inFolder(to, as));
  return [parentOf(to), ...inFull].map((after) => [parentOf(from), after]);
}

/**
 * What a specifier might become, the most like the original first. The caller takes the first
 * that resolves to the target's new place. An alias gives way to a relative path only if
 * `mayTurnRelative`, which does not hold between packages.
 */
export function candidateSpecifiers(
  specifier: string,
  link: { importer: string; target: string; mayTurnRelative: boolean },
  moves: Moves,
): string[] {
  const { importer, target, mayTurnRelative } = link;
  const slash = specifier.endsWith('/') ? '/' : '';
  const written = slash ? specifier.slice(0, -1) : specifier;
  const spellings = spellingsOf(written, target, placeOf(target, moves));
  const relatives = spellings.map(([, after]) => {
    return relativeSpecifier(placeOf(importer, moves), after);
  });
  const aliases = isRelative(specifier)
    ? []
    : spellings.flatMap((pair) => aliased(written, ...pair));
  const changed = [...aliases, ...(isRelative(specifier) || mayTurnRelative ? relatives : [])];
  return unique([
    rebased(specifier, importer, moves),
    ...changed.map((candidate) => candidate + slash),
    ...changed,
  ]);
}
