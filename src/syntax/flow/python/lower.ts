import { describeError } from '../../python/imports.js';
import type { SourceFile } from '../../source-file.js';
import { withTree, type SyntaxNode } from '../../tree-sitter.js';
import type { Expression, Lowered, Module, Statement } from '../form.js';
import { Builder, partsOf } from './builder.js';
import { withDeclarations } from './declarations.js';
import { lowerExpression } from './expressions.js';
import { lowerStatement } from './statements.js';

class PythonBuilder extends Builder {
  expression(node: SyntaxNode | null | undefined): Expression {
    return node ? lowerExpression(this, node) : this.literal(node, null);
  }

  block(node: SyntaxNode | null | undefined): Statement[] {
    return partsOf(node).flatMap((statement) => lowerStatement(this, statement));
  }
}

function lowerModule(path: string, root: SyntaxNode): Module {
  const b = new PythonBuilder(path);
  const body = withDeclarations(b, b.block(root));
  return { path, body, reexports: b.starImports.toReversed() };
}

/** Lowers a Python file to the neutral form. */
export function lowerPython(file: SourceFile): Promise<Lowered> {
  return withTree('python', file.text, (root) => {
    if (root.hasError) return { error: describeError(root, file) };
    try {
      return lowerModule(file.path, root);
    } catch (error) {
      if (error instanceof RangeError) return { error: "it is nested past the analysis's limit" };
      throw error;
    }
  });
}
