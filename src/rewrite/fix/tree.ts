// A copy of a tree-sitter tree, which unlike the original may be kept across an `await`.
import type { SourceFile } from '../../syntax/source-file.js';
import type { Grammar, SyntaxNode } from '../../syntax/tree-sitter.js';
import { Layout } from './layout.js';
import { contains, decline, type Range } from './repair.js';

export class TreeNode implements Range {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  /** Every child, with keywords, punctuation and comments. */
  readonly parts: TreeNode[];
  private readonly isNamed: boolean;

  constructor(
    node: SyntaxNode,
    private readonly source: string,
    readonly parent?: TreeNode,
    /** The name under which its parent holds it. */
    readonly field?: string | null,
  ) {
    this.type = node.type;
    this.start = node.startIndex;
    this.end = node.endIndex;
    this.isNamed = node.isNamed;
    this.parts = node.children.map(
      (child, index) => new TreeNode(child, source, this, node.fieldNameForChild(index)),
    );
  }

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  get children(): TreeNode[] {
    return this.parts.filter(
      ({ isNamed, type }) => isNamed && !/^(?:comment|line_cont)/.test(type),
    );
  }

  get(field: string): TreeNode | undefined {
    return this.parts.find((part) => part.field === field);
  }

  /** The nearest node around this one that passes the test. */
  closest(test: (node: TreeNode) => boolean): TreeNode | undefined {
    return this.parent && (test(this.parent) ? this.parent : this.parent.closest(test));
  }

  /** Every node of the type within this one, in the order of the text. */
  all(type: string): TreeNode[] {
    const below = this.parts.flatMap((part) => part.all(type));
    return this.type === type ? [this, ...below] : below;
  }

  /** The smallest node that holds the range. */
  around(range: Range): TreeNode {
    return this.children.find((child) => contains(child, range))?.around(range) ?? this;
  }

  withoutParentheses(): TreeNode {
    const inner = this.type === 'parenthesized_expression' ? this.children[0] : undefined;
    return inner?.withoutParentheses() ?? this;
  }
}

export interface Tree {
  root: TreeNode;
  layout: Layout;
}

export async function openTree(grammar: Grammar, file: SourceFile): Promise<Tree> {
  const { withTree } = await import('../../syntax/tree-sitter.js');
  const root = await withTree(grammar, file.text, (node) =>
    node.hasError ? decline('its file does not parse') : new TreeNode(node, file.text),
  );
  return { root, layout: new Layout(file, root.all('comment')) };
}
