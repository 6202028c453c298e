import type { SyntaxNode } from '../../tree-sitter.js';
import type { Expression, Statement } from '../form.js';
import { INTRINSIC, partsOf, type Builder } from './builder.js';
import { lowerTarget } from './targets.js';

const ITEMS = '<items>';

function aroundClause(b: Builder, clause: SyntaxNode, body: Statement): Statement {
  if (clause.type === 'if_clause') return b.when(clause, b.expression(partsOf(clause)[0]), [body]);
  // Its variable belongs to the comprehension, and not to the function around it.
  const target = b.within({}, () => lowerTarget(b, clause.childForFieldName('left')));
  return { kind: 'loop', at: b.span(clause), target, over: b.field(clause, 'right'), body: [body] };
}

/** A comprehension becomes a function that fills a list, and is called at once. */
export function lowerComprehension(b: Builder, node: SyntaxNode): Expression {
  const [first = node, ...clauses] = partsOf(node);
  const isMapping = first.type === 'pair';
  const item = isMapping
    ? b.list(first, [b.field(first, 'key'), b.field(first, 'value')])
    : b.expression(first);
  const append = b.call(first, b.member(first, b.name(first, ITEMS), 'append'), item);
  const body: Statement[] = [
    { kind: 'declare', at: b.span(node), target: b.name(node, ITEMS), value: b.list(node, []) },
    clauses.reduceRight(
      (inner, clause) => aroundClause(b, clause, inner),
      b.evaluate(first, append),
    ),
    { kind: 'return', at: b.span(node), value: b.name(node, ITEMS) },
  ];
  const definition = { at: b.span(node), parameters: [], body };
  const items = b.call(node, { kind: 'function', at: b.span(node), definition });
  return isMapping ? b.call(node, INTRINSIC.mapping, items) : items;
}
