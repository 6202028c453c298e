import type { SourceFile } from '../../source-file.js';
import { withTree, type SyntaxNode } from '../../tree-sitter.js';
import type { Expression, Lowered, Module, Statement } from '../form.js';
import { Builder } from './builder.js';
import { lowerExpression } from './expressions.js';
import { SCRIPT } from './names.js';
import { lowerStatement } from './statements.js';

class PhpBuilder extends Builder {
  expression(node: SyntaxNode | undefined, parent: SyntaxNode): Expression {
    return node ? lowerExpression(this, node) : this.literal(parent, undefined);
  }

  statements(node: SyntaxNode | undefined): Statement[] {
    return node ? lowerStatement(this, node) : [];
  }
}

/**
 * The module only declares. The other statements go into a function, because they run each time
 * the file is requested or required, and not when one of its classes is loaded.
 */
function lowerProgram(path: string, root: SyntaxNode): Module {
  const b = new PhpBuilder(path);
  const body = b.statements(root);
  const at = { ...b.span(root), start: body[0]?.at.start ?? 0 };
  b.declare(root, SCRIPT, {
    kind: 'function',
    at,
    definition: { at, name: SCRIPT, parameters: [], body },
  });
  return { path, body: b.declarations, reexports: [] };
}

/** Valid modifiers that the grammar refuses on a constructor's parameter. They change no flow. */
const UNKNOWN_MODIFIER =
  /\b(?:readonly|final)(?=\s+(?:public|protected|private)\b)|(?<=\b(?:public|protected|private))\(set\)/g;
const SECOND_VISIBILITY = /(?<=\b(?:public|protected)\s{1,9})(?:protected|private)\(set\)/g;

/** Keeps every offset. */
function withoutUnknownModifiers(text: string): string {
  const blank = (word: string): string => ' '.repeat(word.length);
  return text.replace(SECOND_VISIBILITY, blank).replace(UNKNOWN_MODIFIER, blank);
}

/** Lowers a PHP file to the neutral form. */
export async function lowerPhp({ path, text }: SourceFile): Promise<Lowered> {
  try {
    return await withTree('php', withoutUnknownModifiers(text), (root) =>
      root.hasError ? { error: 'it has a syntax error' } : lowerProgram(path, root),
    );
  } catch (error) {
    if (error instanceof RangeError) return { error: "it is nested past the analysis's limit" };
    throw error;
  }
}
