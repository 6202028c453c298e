import type { AnyNode, Node } from 'acorn';
import type { Expression, FunctionDefinition, Literal, Span } from '../form.js';

/** What TypeScript and decorators add to a node, which acorn's types leave out. */
export interface Extras {
  decorators?: { expression: AnyNode }[];
  typeAnnotation?: TypeNode;
  expression?: AnyNode;
  parameter?: AnyNode;
}

interface TypeNode {
  type: string;
  typeAnnotation?: TypeNode;
  typeName?: AnyNode;
  types?: TypeNode[];
}

export function extrasOf(node: Node): Extras {
  return node as Extras;
}

/** Makes the nodes of one file. */
export abstract class Builder {
  constructor(readonly path: string) {}

  // Expressions hold functions, which hold statements, which hold expressions.
  abstract expression(node: AnyNode): Expression;
  abstract functionBody(node: AnyNode): Pick<FunctionDefinition, 'body' | 'locals'>;

  key(node: AnyNode, computed: boolean): Expression {
    return computed ? this.expression(node) : this.literal(node, keyName(node));
  }

  /** An anonymous function takes the name of whatever it is assigned to. */
  named(node: AnyNode, name: string | undefined): Expression {
    const value = this.expression(node);
    if (value.kind === 'function') value.definition.name ??= name;
    return value;
  }

  span({ start, end }: Pick<Node, 'start' | 'end'>): Span {
    return { path: this.path, start, end };
  }

  literal(node: Node, value: Literal): Expression {
    return { kind: 'literal', at: this.span(node), value };
  }

  name(node: Node, name: string): Extract<Expression, { kind: 'name' }> {
    return { kind: 'name', at: this.span(node), name };
  }

  member(node: Node, object: Expression, key: string): Expression {
    return { kind: 'member', at: this.span(node), object, key: this.literal(node, key) };
  }

  /** The class that a declaration is annotated with: the `Stripe` of `client: Stripe | null`. */
  declaredType(node: Node): Expression | undefined {
    const annotation = extrasOf(node).typeAnnotation?.typeAnnotation;
    const name = (annotation?.types ?? [annotation]).find((type) => type?.typeName)?.typeName;
    return name?.type === 'Identifier' ? this.name(name, name.name) : undefined;
  }
}

/** The name of a property, an import or an export that is not computed. */
export function keyName(key: AnyNode): string {
  if (key.type === 'Identifier') return key.name;
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Literal' ? String(key.value) : '';
}
