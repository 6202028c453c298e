import type { SyntaxNode } from '../../tree-sitter.js';
import type { Expression } from '../form.js';
import { childrenOf, field, type Builder } from './builder.js';

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };
const PLAIN_PART = /^(?:string_content|nowdoc_string|escape_sequence)$/;

function plainText(node: SyntaxNode): string {
  if (node.type !== 'escape_sequence') return node.text;
  const escaped = node.text.slice(1);
  return ESCAPES[escaped] ?? escaped;
}

/** In a string, `$a[key]` has a key without quotes, and `${a}` is `$a`. */
function lowerPart(b: Builder, node: SyntaxNode): Expression {
  if (PLAIN_PART.test(node.type)) return b.literal(node, plainText(node));
  const [first, key] = childrenOf(node);
  if (node.type === 'dynamic_variable_name' && first?.type === 'name') {
    return b.name(node, `$${first.text}`);
  }
  const isBraced = node.previousSibling?.type === '{';
  if (node.type === 'subscript_expression' && key?.type === 'name' && !isBraced) {
    return b.member(node, b.expression(first, node), key.text);
  }
  return b.expression(node, node);
}

/** Lowers a quoted string, a heredoc, a nowdoc or a command in backticks. */
export function lowerString(b: Builder, node: SyntaxNode): Expression {
  const pieces = childrenOf(node.type.endsWith('doc') ? field(node, 'value') : node);
  if (pieces.every((piece) => PLAIN_PART.test(piece.type))) {
    return b.literal(node, pieces.map(plainText).join(''));
  }
  return { kind: 'text', at: b.span(node), parts: pieces.map((piece) => lowerPart(b, piece)) };
}
