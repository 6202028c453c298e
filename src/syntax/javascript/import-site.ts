import type { Identifier } from 'acorn';
import { WHOLE, type Import } from '../module-shape.js';
import { keyOf, type SyntaxNode } from './nodes.js';

/** One name that an import takes. */
export interface Taken {
  name: string;
  /** The variable that then holds it. */
  local?: Identifier;
  isType?: boolean;
}

/** An import as it stands in the tree. */
export interface ImportSite {
  /** The statement or call. */
  node: SyntaxNode;
  /** The expression that gives `request`. */
  source: SyntaxNode;
  request: string;
  form: Import['form'];
  taken: Taken[];
  typeOnly: boolean;
}

/** What `const PATTERN = module` takes from the module. */
export function takenByPattern(pattern: SyntaxNode): Taken[] {
  if (pattern.type === 'Identifier') return [{ name: WHOLE, local: pattern }];
  if (pattern.type !== 'ObjectPattern') return [{ name: WHOLE }];
  return pattern.properties.map((property) => {
    if (property.type === 'RestElement') return { name: WHOLE };
    const { key, computed, value } = property;
    const name = keyOf(key, computed);
    if (name === undefined) return { name: WHOLE };
    return value.type === 'Identifier' ? { name, local: value } : { name };
  });
}
