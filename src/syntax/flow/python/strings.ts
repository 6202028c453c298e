import type { SyntaxNode } from '../../tree-sitter.js';
import type { Expression } from '../form.js';
import { INTRINSIC, partsOf, type Builder } from './builder.js';

const ESCAPE = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|\r\n|[^])/g;
const ESCAPED: Record<string, string> = {
  n: '\n',
  r: '\r',
  t: '\t',
  '\\': '\\',
  "'": "'",
  '"': '"',
  '\n': '',
  '\r': '',
  '\r\n': '',
};

function unescape(text: string): string {
  return text.replace(ESCAPE, (whole, code: string) =>
    code.length > 2 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPED[code] ?? whole),
  );
}

/** The texts and the interpolations of one quoted string. Bytes count as text. */
function piecesOf(string: SyntaxNode): (string | SyntaxNode)[] {
  const prefix = string.firstChild?.text.toLowerCase() ?? '';
  return partsOf(string).flatMap((part): (string | SyntaxNode)[] => {
    if (part.type === 'interpolation') return [part];
    if (part.type !== 'string_content') return [];
    const text = prefix.includes('r') ? part.text : unescape(part.text);
    return [prefix.includes('f') ? text.replace(/([{}])\1/g, '$1') : text];
  });
}

export function lowerString(b: Builder, node: SyntaxNode): Expression {
  const pieces = (node.type === 'string' ? [node] : partsOf(node)).flatMap(piecesOf);
  if (pieces.every((piece) => typeof piece === 'string')) return b.literal(node, pieces.join(''));
  const parts = pieces.map((piece) =>
    typeof piece === 'string'
      ? b.literal(node, piece)
      : b.call(piece, INTRINSIC.show, b.field(piece, 'expression')),
  );
  return { kind: 'text', at: b.span(node), parts };
}
