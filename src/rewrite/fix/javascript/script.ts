// One JavaScript or TypeScript file, as a repair looks at it.
import type { CallExpression, Program } from 'acorn';
import { isCast, isFunction, keyOf, type SyntaxNode } from '../../../syntax/javascript/nodes.js';
import { References } from '../../../syntax/javascript/references.js';
import { childrenOf } from '../../../syntax/javascript/walk.js';
import type { SourceFile } from '../../../syntax/source-file.js';
import { Layout } from '../layout.js';
import { contains, decline, type Range } from '../repair.js';

export type FunctionNode = Extract<SyntaxNode, { params: unknown }>;

export class Script {
  readonly references: References;
  readonly nodes: SyntaxNode[];
  readonly isTyped: boolean;

  constructor(
    readonly program: Program,
    readonly layout: Layout,
  ) {
    this.references = new References(program);
    this.nodes = [...this.references.nodes()];
    this.isTyped = layout.file.language === 'typescript';
  }

  get file(): SourceFile {
    return this.layout.file;
  }

  textOf(range: Range): string {
    return this.layout.textOf(range);
  }

  parentOf(node: SyntaxNode): SyntaxNode | undefined {
    return this.references.parentOf(node);
  }

  /** The smallest node that holds the range. */
  around(range: Range, from: SyntaxNode = this.program): SyntaxNode {
    const child = childrenOf(from).find((node) => contains(node, range));
    return child ? this.around(range, child) : from;
  }

  functionAround(node: SyntaxNode): FunctionNode | undefined {
    const parent = this.parentOf(node);
    return !parent || isFunction(parent) ? parent : this.functionAround(parent);
  }

  /** The function that the analysis knows by this range, which may include its name or `export`. */
  functionAt(range: Range): FunctionNode | undefined {
    return this.nodes.filter(isFunction).find((node) => contains(range, node));
  }

  /** The statement of a block that holds the node, without leaving the node's function. */
  statementAround(node: SyntaxNode): SyntaxNode | undefined {
    const parent = this.parentOf(node);
    if (!parent || isFunction(parent)) return undefined;
    const isBlock = parent.type === 'BlockStatement' || parent.type === 'Program';
    return isBlock ? node : this.statementAround(parent);
  }

  /** The top-level statement that holds the offset, from its first decorator. */
  topLevelAt(offset: number): Range {
    const statement = this.program.body.find(({ end }) => end > offset) ?? this.program;
    const declaration = 'declaration' in statement ? statement.declaration : statement;
    const [decorator] = (declaration as { decorators?: Range[] } | null)?.decorators ?? [];
    return { start: Math.min(statement.start, decorator?.start ?? Infinity), end: statement.end };
  }

  /** The node with the casts and the optional chain around it. */
  withCasts(node: SyntaxNode): SyntaxNode {
    const parent = this.parentOf(node);
    return parent && (isCast(parent) || parent.type === 'ChainExpression')
      ? this.withCasts(parent)
      : node;
  }

  /** What a variable is declared with, unless it is assigned again. */
  valueOf(node: SyntaxNode): SyntaxNode | undefined {
    const declaration = this.declarationOf(node);
    const parent = declaration && this.parentOf(declaration);
    if (parent?.type !== 'VariableDeclarator') return undefined;
    const values = [parent.init, ...this.usesOf(node).map((use) => this.assignedTo(use))];
    const [value, other] = values.filter((one) => one !== null && one !== undefined);
    return other ? undefined : value;
  }

  declarationOf(node: SyntaxNode): SyntaxNode | undefined {
    return node.type === 'Identifier' ? this.references.declarationOf(node.name, node) : undefined;
  }

  usesOf(node: SyntaxNode): SyntaxNode[] {
    const declaration = this.declarationOf(node);
    return declaration?.type === 'Identifier'
      ? this.references.usesOf(declaration.name, declaration)
      : [];
  }

  assignedTo(node: SyntaxNode): SyntaxNode | undefined {
    const parent = this.parentOf(node);
    return parent?.type === 'AssignmentExpression' && parent.left === node
      ? parent.right
      : undefined;
  }

  /** A string in the quotes that the file uses most. */
  quoted(text: string): string {
    const quotes = this.nodes.flatMap((node) => (node.type === 'Literal' ? [node.raw?.[0]] : []));
    const countOf = (quote: string): number => quotes.filter((one) => one === quote).length;
    return countOf('"') > countOf("'") ? `"${text}"` : `'${text}'`;
  }

  /** A statement, with a semicolon unless the file does without. */
  statement(code: string): string {
    const simple = this.nodes.filter(({ type }) => /^(?:Expression|Return)Statement$/.test(type));
    const hasSemicolons =
      simple.length === 0 || simple.some((node) => this.textOf(node).endsWith(';'));
    return hasSemicolons ? `${code};` : code;
  }
}

export async function openScript(file: SourceFile): Promise<Script> {
  const script = await file.script();
  if ('error' in script) decline('its file does not parse');
  return new Script(script.program, new Layout(file, script.comments));
}

/** The expression within casts and an optional chain. */
export function bare(node: SyntaxNode): SyntaxNode {
  return isCast(node) || node.type === 'ChainExpression' ? bare(node.expression) : node;
}

/** The `b` of `a.b`. */
export function propertyOf(node: SyntaxNode | undefined): string | undefined {
  return node?.type === 'MemberExpression' ? keyOf(node.property, node.computed) : undefined;
}

/** The `f` of `f()` and of `a.f()`. */
export function calleeName({ callee }: CallExpression): string | undefined {
  return propertyOf(callee) ?? keyOf(callee);
}

export function isCallOf(node: SyntaxNode | undefined, names: RegExp): node is CallExpression {
  return node?.type === 'CallExpression' && names.test(calleeName(node) ?? '');
}

/** The `a` of `a.f()`. */
export function receiverOf({ callee }: CallExpression): SyntaxNode | undefined {
  return callee.type === 'MemberExpression' ? callee.object : undefined;
}
