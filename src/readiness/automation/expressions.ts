import { groupBy, unique } from '../../model/collections.js';
import { isObject } from '../../syntax/packages/json.js';

/** Every value that a name such as `matrix.node` or `inputs.script` can have. */
export type Variables = ReadonlyMap<string, string[]>;

const EXPRESSION = /\$\{\{\s*([\w.-]+)\s*\}\}/g;
const MAX_VARIANTS = 64;

function leaves(name: string, value: unknown): [string, string][] {
  if (Array.isArray(value)) return value.flatMap((item) => leaves(name, item));
  if (!isObject(value)) return value === undefined || value === null ? [] : [[name, String(value)]];
  return Object.entries(value).flatMap(([key, inner]) => leaves(`${name}.${key}`, inner));
}

/** `outer`, with the values in each of `sources` under `prefix`. */
export function withVariables(outer: Variables, prefix: string, ...sources: unknown[]): Variables {
  const added = groupBy(leaves(prefix, sources), ([name]) => name);
  const entries = [...added].map(([name, pairs]): [string, string[]] => [
    name,
    unique(pairs.flatMap(([, value]) => expand(value, outer))),
  ]);
  return new Map([...outer, ...entries]);
}

/** The text with each combination of values filled in. An unknown expression stays as it is. */
export function expand(text: string, variables: Variables): string[] {
  let variants = [text];
  for (const [expression, name = ''] of new Map(
    [...text.matchAll(EXPRESSION)].map(([whole, key]) => [whole, key]),
  )) {
    const values = variables.get(name) ?? [expression];
    variants = variants
      .flatMap((variant) => values.map((value) => variant.replaceAll(expression, () => value)))
      .slice(0, MAX_VARIANTS);
  }
  return variants;
}
