import { nameDigest, WHOLE, type ModuleExports, type Reexport } from '../module-shape.js';
import type { SyntaxNode } from '../tree-sitter.js';

/** A name that an import binds in the module itself, and the offset of that import. */
export interface Binding extends Reexport {
  at: number;
}

const HOLDS_STATEMENTS = /^(?:block|(?:if|try|with|expression)_statement|\w+_clause)$/;
const HOLDS_TARGETS = /^(?:pattern_list|(?:tuple|list|list_splat)_pattern|type)$/;

function targetNames(node: SyntaxNode | null): string[] {
  if (node?.type === 'identifier') return [node.text];
  return node && HOLDS_TARGETS.test(node.type) ? node.namedChildren.flatMap(targetNames) : [];
}

function namesDefinedBy(node: SyntaxNode | null): string[] {
  switch (node?.type) {
    case undefined:
      return [];
    case 'decorated_definition':
      return namesDefinedBy(node.childForFieldName('definition'));
    case 'function_definition':
    case 'class_definition':
      return targetNames(node.childForFieldName('name'));
    case 'assignment':
    case 'type_alias_statement':
      return [
        ...targetNames(node.childForFieldName('left')),
        ...namesDefinedBy(node.childForFieldName('right')),
      ];
    default:
      return node && HOLDS_STATEMENTS.test(node.type)
        ? node.namedChildren.flatMap(namesDefinedBy)
        : [];
  }
}

/** Undefined unless `__all__` is set once, to a list of strings, and never added to. */
function listedNames(root: SyntaxNode): string[] | undefined {
  const [statement, ...others] = root.namedChildren.filter(
    (node) => node.type === 'expression_statement' && node.text.startsWith('__all__'),
  );
  const assignment = statement?.firstNamedChild;
  const list = assignment?.type === 'assignment' ? assignment.childForFieldName('right') : null;
  if (others.length > 0 || (list?.type !== 'list' && list?.type !== 'tuple')) return undefined;
  const items = list.namedChildren.filter(({ type }) => type !== 'comment');
  if (items.some(({ type }) => type !== 'string')) return undefined;
  return items.map(({ text }) => nameDigest(text.slice(1, -1)));
}

/** In Python every name at the top of a module can be imported from it, its own imports too. */
export function readExports(root: SyntaxNode, bindings: readonly Binding[]): ModuleExports {
  const defined = new Set<string>();
  // A definition under `if` or `except` is a fallback, and does not replace an imported name.
  const redefinedAt = new Map<string, number>();
  for (const statement of root.namedChildren) {
    for (const name of namesDefinedBy(statement)) {
      defined.add(nameDigest(name));
      if (!/^(?:if|try)_/.test(statement.type)) redefinedAt.set(name, statement.startIndex);
    }
  }
  const latestFirst = bindings.toReversed();
  const listed = listedNames(root);
  return {
    defined: [...defined].sort(),
    reexports: latestFirst
      .filter(({ as, at }) => as !== WHOLE && !as.includes('.') && at > (redefinedAt.get(as) ?? -1))
      .map(({ as, from, name }) => ({ as, from, name })),
    stars: latestFirst.filter(({ as }) => as === WHOLE).map(({ from }) => from),
    ...(listed && { listed }),
  };
}
