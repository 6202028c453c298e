import type { SyntaxNode } from '../../tree-sitter.js';
import type { Expression, Pattern, PatternPart } from '../form.js';
import { childrenOf, type Builder } from './builder.js';

/** The parts of `[$a, , 'key' => $b]`, in which a gap counts as a position. */
function unpackedParts(b: Builder, node: SyntaxNode): PatternPart[] {
  const parts: PatternPart[] = [];
  let position = 0;
  let key: Expression | undefined;
  for (const child of node.children) {
    if (child?.type === ',') position++;
    if (!child?.isNamed || child.type === 'comment') continue;
    if (child.nextSibling?.type === '=>') {
      key = b.expression(child, node);
    } else {
      parts.push({ key: key ?? b.literal(child, position), target: lowerPattern(b, child) });
      key = undefined;
    }
  }
  return parts;
}

/** Storing into an array makes the array if there is none. `maker` gives one of the right kind. */
function arrayAt(b: Builder, node: SyntaxNode, maker: '<keyed>' | '<listed>'): Expression {
  const value = b.expression(node, node);
  const isAssignable =
    value.kind === 'member' || (value.kind === 'name' && !/^\$(?:_[A-Z]|GLOBALS)/.test(value.name));
  return isAssignable ? assign(b, node, node, b.call(node, maker, value)) : value;
}

export function lowerPattern(b: Builder, node: SyntaxNode): Pattern {
  const [first = node] = childrenOf(node);
  if (node.type === 'by_ref') return lowerPattern(b, first);
  if (node.type === 'list_literal')
    return { kind: 'unpack', at: b.span(node), parts: unpackedParts(b, node) };
  const target = b.expression(node, node);
  if (target.kind === 'name') {
    b.variables.assigned.add(target.name);
    return target;
  }
  if (target.kind !== 'member') return { kind: 'unpack', at: b.span(node), parts: [] };
  const isElement = node.type === 'subscript_expression';
  return isElement ? { ...target, object: arrayAt(b, first, '<keyed>') } : target;
}

export function assign(
  b: Builder,
  node: SyntaxNode,
  target: SyntaxNode,
  value: Expression,
): Expression {
  const [whole, index] = target.type === 'subscript_expression' ? childrenOf(target) : [];
  if (whole && !index) return b.call(node, 'array_push', arrayAt(b, whole, '<listed>'), value);
  return { kind: 'assign', at: b.span(node), target: lowerPattern(b, target), value };
}
