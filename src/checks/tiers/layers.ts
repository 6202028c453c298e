import { foldersAbove, nameOf, parentOf } from '../../model/paths.js';
import type { Layer } from '../../model/settings.js';
import { isGenerated } from '../../syntax/generated-paths.js';
import { compileGlob, compileGlobs, withContents, type Matcher } from '../../syntax/globs.js';

/** The part of a glob that names the layer's own folder: all before its last `**`. */
function folderPartOf(glob: string): string {
  const globstar = glob.lastIndexOf('**');
  return globstar === -1 ? parentOf(glob) : glob.slice(0, globstar);
}

/** A folder named like build output is skipped above the layer's folder, unless the glob names it. */
async function compileLayerGlob(glob: string): Promise<Matcher> {
  const matches = await compileGlob(glob);
  const isLayerFolder = await compileGlob(folderPartOf(glob));
  const named = glob.split(/[/{},]/);
  const isSkipped = (path: string): boolean => {
    for (const folder of foldersAbove(path).reverse().slice(1)) {
      if (isGenerated(`${nameOf(folder)}/`) && !named.includes(nameOf(folder))) return true;
      if (isLayerFolder(folder)) return false;
    }
    return false;
  };
  return (path) => matches(path) && !(isGenerated(path) && isSkipped(path));
}

export async function compileLayer({ paths }: Layer): Promise<Matcher> {
  const wanted = paths.filter((glob) => !glob.startsWith('!')).flatMap(withContents);
  const unwanted = paths.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  const matchers = await Promise.all(wanted.map(compileLayerGlob));
  const isLeftOut = await compileGlobs(unwanted.flatMap(withContents));
  return (path) => matchers.some((matches) => matches(path)) && !isLeftOut(path);
}
