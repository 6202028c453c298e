import type { AnyNode, CallExpression } from 'acorn';
import { getOrCreate } from '../../../model/collections.js';
import type { Span } from '../secret.js';
import { nameOf, type Tree } from './tree.js';

/** A string that is known without running anything, and the literals that it is made of. */
export interface Constant {
  value: string;
  parts: Span[];
}

const MAX_DEPTH = 32;
const MAX_LENGTH = 8192;
const MAX_PARTS = 64;

function join(pieces: (Constant | undefined)[], separator = ''): Constant | undefined {
  if (pieces.length > MAX_PARTS || !pieces.every((piece) => piece !== undefined)) return undefined;
  const value = pieces.map((piece) => piece.value).join(separator);
  const parts = pieces.flatMap((piece) => piece.parts);
  return value.length <= MAX_LENGTH && parts.length <= MAX_PARTS ? { value, parts } : undefined;
}

export class Constants {
  private readonly known = new Map<AnyNode, Constant | undefined>();

  constructor(private readonly tree: Tree) {}

  of(node: AnyNode | null | undefined, depth = 0): Constant | undefined {
    if (!node || depth > MAX_DEPTH) return undefined;
    return getOrCreate(this.known, node, () => this.evaluate(node, depth + 1));
  }

  private evaluate(node: AnyNode, depth: number): Constant | undefined {
    const all = (nodes: (AnyNode | null | undefined)[]): (Constant | undefined)[] =>
      nodes.map((each) => this.of(each, depth));
    switch (node.type) {
      case 'Literal':
        if (typeof node.value !== 'string') return undefined;
        return { value: node.value, parts: [{ start: node.start + 1, end: node.end - 1 }] };
      case 'TemplateElement':
        return { value: node.value.cooked ?? '', parts: [{ start: node.start, end: node.end }] };
      case 'TemplateLiteral':
        return join(
          all(
            node.quasis.flatMap((quasi, index) => [
              quasi,
              ...node.expressions.slice(index, index + 1),
            ]),
          ),
        );
      case 'BinaryExpression':
        return node.operator === '+' ? join(all([node.left, node.right])) : undefined;
      case 'Identifier':
        return this.of(this.tree.initialValueOf(node.name), depth);
      case 'CallExpression':
        return this.evaluateCall(node, depth);
      default:
        return undefined;
    }
  }

  private evaluateCall(
    { callee, arguments: given }: CallExpression,
    depth: number,
  ): Constant | undefined {
    if (callee.type !== 'MemberExpression') return undefined;
    const { object, property } = callee;
    if (nameOf(property) === 'concat')
      return join([object, ...given].map((node) => this.of(node, depth)));
    if (nameOf(property) !== 'join') return undefined;
    const list = object.type === 'Identifier' ? this.tree.initialValueOf(object.name) : object;
    const separator = this.of(given[0], depth);
    if (list?.type !== 'ArrayExpression' || list.elements.length > MAX_PARTS || !separator)
      return undefined;
    return join(
      list.elements.map((element) => this.of(element, depth)),
      separator.value,
    );
  }
}
