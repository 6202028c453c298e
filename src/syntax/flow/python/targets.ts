import type { SyntaxNode } from '../../tree-sitter.js';
import type { Pattern } from '../form.js';
import { partsOf, type Builder } from './builder.js';

const SEQUENCES = /^(?:pattern_list|tuple_pattern|list_pattern|expression_list|tuple|list)$/;

/** What an assignment, a `for` or an `as` binds. */
export function lowerTarget(b: Builder, node: SyntaxNode | null | undefined): Pattern {
  const at = b.span(node);
  if (node?.type === 'identifier') return b.variable(node);
  if (node?.type === 'attribute' || node?.type === 'subscript') {
    const target = b.expression(node);
    return target.kind === 'member' ? target : { kind: 'unpack', at, parts: [] };
  }
  if (node && !SEQUENCES.test(node.type)) return lowerTarget(b, partsOf(node)[0]);
  const parts = partsOf(node).map((part, index) => ({
    key: part.type.startsWith('list_splat') ? undefined : b.literal(part, index),
    target: lowerTarget(b, part),
  }));
  return { kind: 'unpack', at, parts };
}
