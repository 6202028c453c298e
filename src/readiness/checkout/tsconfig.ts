import { joinPaths, parentOf } from '../../model/paths.js';
import { asTexts } from '../../syntax/packages/json.js';
import { hasFile, readDocument, type Origin } from './checkout.js';
import { parseJson } from './document.js';
import { valueAt } from './values.js';

const MAX_EXTENDS = 10;

/** A value of `compilerOptions`, from this tsconfig or from a local one that it extends. */
export async function compilerOption(
  origin: Origin,
  path: string,
  option: string,
  depth = 0,
): Promise<unknown> {
  const { fields } = await readDocument(origin, path, (_, text) => parseJson(path, text, true));
  const own = valueAt(fields, 'compilerOptions', option);
  if (own !== undefined || depth === MAX_EXTENDS) return own;
  for (const name of asTexts(fields.extends).reverse()) {
    const base = joinPaths(parentOf(path), name);
    const file = hasFile(origin, base) ? base : `${base}.json`;
    const inherited = await compilerOption(origin, file, option, depth + 1);
    if (inherited !== undefined) return inherited;
  }
  return undefined;
}
