import { describeError } from '../../python/imports.js';
import type { SourceFile } from '../../source-file.js';
import { withTree, type SyntaxNode } from '../../tree-sitter.js';
import type { Expression, Lowered, Module, Statement } from '../form.js';
import { nameIn } from '../walk.js';
import { Builder, INTRINSIC, partsOf } from './builder.js';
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

/** A name that the module binds once is declared, so that its value can wait until it is used. */
function asDeclaration(b: Builder, statement: Statement): Statement {
  if (statement.kind !== 'evaluate' || statement.value.kind !== 'assign') return statement;
  const { target, value } = statement.value;
  const isConstant = target.kind === 'name' && b.namespace.bound.get(target.name) === 1;
  // A decorator may register its function, so it cannot wait.
  const isDecorated = value.kind === 'call' && nameIn(value.callee) === INTRINSIC.decorate;
  return isConstant && !isDecorated
    ? { kind: 'declare', at: statement.at, target, value }
    : statement;
}

function lowerModule(path: string, root: SyntaxNode): Module {
  const b = new PythonBuilder(path);
  const body = b.block(root).map((statement) => asDeclaration(b, statement));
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
