import type { SyntaxNode } from '../../tree-sitter.js';
import type { Expression, Literal, Span, Statement } from '../form.js';
import { Namespace } from './names.js';

export type Named = Extract<Expression, { kind: 'name' }>;

const NOT_CODE = new Set(['comment', 'text', 'text_interpolation', 'php_tag', 'php_end_tag']);

/** A node's named children, without comments and HTML. */
export function childrenOf(node: SyntaxNode | null | undefined): SyntaxNode[] {
  const children = node?.namedChildren ?? [];
  return children.filter((child): child is SyntaxNode => !!child && !NOT_CODE.has(child.type));
}

export function childOfType(node: SyntaxNode, type: string): SyntaxNode | undefined {
  return childrenOf(node).find((child) => child.type === type);
}

export function field(node: SyntaxNode, name: string): SyntaxNode | undefined {
  return node.childForFieldName(name) ?? undefined;
}

/** The class whose members are being lowered. */
interface Enclosing {
  /** The name of the variable that holds it. */
  name: string;
  /** Properties that share their name with a method, and so keep their `$`. */
  clashes: ReadonlySet<string>;
}

/** What the function that is being lowered does with its variables. */
export interface Variables {
  assigned: Set<string>;
  /** Named in a `global` statement. */
  global: Set<string>;
}

export function noVariables(): Variables {
  return { assigned: new Set(), global: new Set() };
}

/** Makes nodes of the form, and knows where in the file the lowering is. */
export abstract class Builder {
  namespace = new Namespace('');
  enclosing: Enclosing | undefined;
  variables = noVariables();
  /** Classes, functions and constants, which exist wherever in the file they are written. */
  readonly declarations: Statement[] = [];

  constructor(readonly path: string) {}

  /** An absent node is `undefined`. */
  abstract expression(node: SyntaxNode | undefined, parent: SyntaxNode): Expression;
  abstract statements(node: SyntaxNode | undefined): Statement[];

  span(node: SyntaxNode): Span {
    return { path: this.path, start: node.startIndex, end: node.endIndex };
  }

  literal(node: SyntaxNode, value: Literal): Expression {
    return { kind: 'literal', at: this.span(node), value };
  }

  name(node: SyntaxNode, name: string): Named {
    return { kind: 'name', at: this.span(node), name };
  }

  member(node: SyntaxNode, object: Expression, key: string): Expression & { kind: 'member' } {
    return { kind: 'member', at: this.span(node), object, key: this.literal(node, key) };
  }

  /** A call of a built-in function, or of one that stands for a piece of syntax. */
  call(node: SyntaxNode, name: string, ...values: Expression[]): Expression {
    const args = values.map((value) => ({ value }));
    return { kind: 'call', at: this.span(node), callee: this.name(node, name), args };
  }

  not(node: SyntaxNode, value: Expression): Expression {
    return { kind: 'not', at: this.span(node), value };
  }

  equals(node: SyntaxNode, left: Expression, right: Expression): Expression {
    return { kind: 'binary', at: this.span(node), operator: '==', left, right };
  }

  /** Joins tests from left to right. */
  chain(node: SyntaxNode, operator: '&&' | '||', tests: Expression[]): Expression {
    const [first = this.literal(node, false), ...rest] = tests;
    const join = (left: Expression, right: Expression): Expression => {
      return { kind: 'logical', at: this.span(node), operator, left, right };
    };
    return rest.reduce(join, first);
  }

  other(node: SyntaxNode, parts: Expression[]): Expression {
    return { kind: 'other', at: this.span(node), parts };
  }

  declare(node: SyntaxNode, name: string, value: Expression): void {
    const target = this.name(node, name);
    this.declarations.push({ kind: 'declare', at: this.span(node), target, value });
  }
}
