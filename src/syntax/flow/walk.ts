import type { Expression, Statement } from './form.js';

type FormNode = Expression | Statement;

const known = new WeakMap<object, FormNode[]>();

/** Every expression and statement inside `root`, nested functions included, in no set order. */
export function nodesIn(root: object): readonly FormNode[] {
  const walked = known.get(root);
  if (walked) return walked;
  const nodes: FormNode[] = [];
  known.set(root, nodes);
  const pending: object[] = [root];
  for (let item = pending.pop(); item; item = pending.pop()) {
    if ('kind' in item) nodes.push(item as FormNode);
    for (const [key, child] of Object.entries(item)) {
      if (key !== 'at' && typeof child === 'object' && child !== null) pending.push(child);
    }
  }
  return nodes;
}

/** The expressions and statements directly inside `root`. */
export function childrenOf(root: object): FormNode[] {
  return Object.entries(root).flatMap(([key, child]: [string, unknown]) => {
    if (key === 'at' || typeof child !== 'object' || child === null) return [];
    return 'kind' in child ? [child as FormNode] : childrenOf(child);
  });
}

/** The last name in `name`, `a.name` or an import of `name`. */
export function nameIn(expression: Expression): string | undefined {
  if (expression.kind === 'name' || expression.kind === 'import') return expression.name;
  if (expression.kind !== 'member' || expression.key.kind !== 'literal') return undefined;
  return String(expression.key.value);
}
