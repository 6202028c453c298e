import type { SyntaxNode } from '../../tree-sitter.js';
import type { Expression, Literal, Pattern, Span, Statement } from '../form.js';

/** Syntax with no counterpart in the form is lowered to a call of one of these names. */
export const INTRINSIC = {
  /** `(decorator, definition)` */
  decorate: '<decorate>',
  /** `(manager)`: what `with` binds. */
  enter: '<enter>',
  /** `(class)` */
  enumeration: '<enumeration>',
  /** `(value)`: an entry of the headers, which has to be there. */
  header: '<header>',
  /** `(pairs)`: a dict comprehension. */
  mapping: '<mapping>',
  /** `(class, self)` */
  parent: '<super>',
  /** `(value)`: a field of an f-string. */
  show: '<show>',
  /** `(value)`: the second item of a returned tuple, where a view puts its status. */
  status: '<status>',
} as const;

/** The function, class body or module that is being lowered. */
export interface Namespace {
  /** How often each name is bound. */
  bound: Map<string, number>;
  /** Declared `global` or `nonlocal`. */
  outer: Set<string>;
  /** In a class body: the members so far, which later ones can name. */
  members?: Set<string>;
  /** In a class body or a method: the name of the class. */
  className?: string;
  /** In a method: the name of its first parameter. */
  self?: string;
}

export function partsOf(node: SyntaxNode | null | undefined): SyntaxNode[] {
  return node?.namedChildren.filter((child) => !child.isExtra) ?? [];
}

/** Makes the nodes of one file's form. */
export abstract class Builder {
  namespace: Namespace = { bound: new Map(), outer: new Set() };
  /** The modules of `from … import *`. */
  readonly starImports: string[] = [];

  constructor(readonly path: string) {}

  /** A node that is left out stands for `None`. */
  abstract expression(node: SyntaxNode | null | undefined): Expression;

  abstract block(node: SyntaxNode | null | undefined): Statement[];

  within<T>(traits: Partial<Namespace>, lower: () => T): T {
    const outer = this.namespace;
    this.namespace = { bound: new Map(), outer: new Set(), ...traits };
    const result = lower();
    this.namespace = outer;
    return result;
  }

  span(node: SyntaxNode | null | undefined): Span {
    return { path: this.path, start: node?.startIndex ?? 0, end: node?.endIndex ?? 0 };
  }

  field(node: SyntaxNode, name: string): Expression {
    return this.expression(node.childForFieldName(name));
  }

  literal(node: SyntaxNode | null | undefined, value: Literal): Expression {
    return { kind: 'literal', at: this.span(node), value };
  }

  name(node: SyntaxNode, name = node.text): Expression & { kind: 'name' } {
    return { kind: 'name', at: this.span(node), name };
  }

  /** A name that is assigned to, which makes it a variable of the namespace. */
  variable(node: SyntaxNode, name = node.text): Pattern {
    const { bound } = this.namespace;
    bound.set(name, (bound.get(name) ?? 0) + 1);
    return this.name(node, name);
  }

  member(node: SyntaxNode, object: Expression, key: Literal): Expression {
    return { kind: 'member', at: this.span(node), object, key: this.literal(node, key) };
  }

  call(node: SyntaxNode, callee: Expression | string, ...args: Expression[]): Expression {
    return {
      kind: 'call',
      at: this.span(node),
      callee: typeof callee === 'string' ? this.name(node, callee) : callee,
      args: args.map((value) => ({ value })),
    };
  }

  list(node: SyntaxNode, items: Expression[]): Expression {
    return { kind: 'list', at: this.span(node), items: items.map((value) => ({ value })) };
  }

  not(node: SyntaxNode, value: Expression): Expression {
    return { kind: 'not', at: this.span(node), value };
  }

  /** Joins tests. None at all is true. */
  logical(node: SyntaxNode, operator: '&&' | '||', tests: Expression[]): Expression {
    const [first = this.literal(node, true), ...others] = tests;
    const join = (left: Expression, right: Expression): Expression => ({
      kind: 'logical',
      at: this.span(node),
      operator,
      left,
      right,
    });
    return others.reduce(join, first);
  }

  other(node: SyntaxNode, parts = partsOf(node).map((part) => this.expression(part))): Expression {
    return { kind: 'other', at: this.span(node), parts };
  }

  evaluate(node: SyntaxNode, value: Expression): Statement {
    return { kind: 'evaluate', at: this.span(node), value };
  }

  assign(node: SyntaxNode, target: Pattern, value: Expression): Statement {
    return this.evaluate(node, { kind: 'assign', at: this.span(node), target, value });
  }

  when(
    node: SyntaxNode,
    test: Expression,
    then: Statement[],
    otherwise: Statement[] = [],
  ): Statement {
    return { kind: 'if', at: this.span(node), test, then, otherwise };
  }
}
