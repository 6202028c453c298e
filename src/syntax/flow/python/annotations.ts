import type { SyntaxNode } from '../../tree-sitter.js';
import type { Expression } from '../form.js';
import { partsOf, type Builder } from './builder.js';

const DOTTED_NAME = /^[A-Za-z_][\w.]*$/;

/** `a.b.c`, from its text. */
export function lowerDottedName(b: Builder, node: SyntaxNode, dotted = node.text): Expression {
  const [first = '', ...others] = dotted.split('.').map((name) => name.trim());
  return others.reduce<Expression>((whole, key) => b.member(node, whole, key), b.name(node, first));
}

function lowerGeneric(b: Builder, node: SyntaxNode): Expression {
  const [base, ...rest] = partsOf(node);
  const [first, ...others] = node.type === 'generic_type' ? partsOf(rest[0]) : rest;
  const name = base?.text.split('.').at(-1);
  if (name === 'Optional' || name === 'Union') return lowerAnnotation(b, first);
  if (name !== 'Annotated') return b.expression(base);
  return b.list(
    node,
    [first, ...others].map((part) => lowerAnnotation(b, part)),
  );
}

/** The class that a type names. `Annotated[T, a, b]` is lowered to the list `[T, a, b]`. */
export function lowerAnnotation(b: Builder, node: SyntaxNode | undefined): Expression {
  switch (node?.type) {
    case 'type':
    case 'union_type':
    case 'binary_operator':
      return lowerAnnotation(
        b,
        partsOf(node).find((part) => part.text !== 'None'),
      );
    case 'generic_type':
    case 'subscript':
      return lowerGeneric(b, node);
    case 'string': {
      const name = node.text.slice(1, -1);
      return DOTTED_NAME.test(name) ? lowerDottedName(b, node, name) : b.other(node, []);
    }
    default:
      return b.expression(node);
  }
}
