import type { SyntaxNode } from '../../../syntax/javascript/nodes.js';
import type { Cause, FileEdit } from '../repair.js';
import { findSignedBody, type SignedBody } from '../signed-body.js';
import { openBodies, type ScriptBodies } from './body-syntax.js';

export type Signed = SignedBody<SyntaxNode, ScriptBodies>;

export function findSigned(cause: Cause): Promise<Signed> {
  return findSignedBody<SyntaxNode, ScriptBodies>(cause, openBodies);
}

/** Hands `code` to the check in place of the parsed body. */
export function signInstead({ syntax, target, helperEdits }: Signed, code: string): FileEdit[] {
  const { script, layout } = syntax;
  const parent = script.parentOf(target);
  if (script.textOf(target) === code) return helperEdits;
  const isShorthand = parent?.type === 'Property' && parent.shorthand;
  const isOperand = /^(?:Binary|Logical|Member|TSAs)Expression$/.test(parent?.type ?? '');
  const expression = isOperand && code.includes(' ') ? `(${code})` : code;
  const text = isShorthand ? `${script.textOf(target)}: ${code}` : expression;
  return [...helperEdits, layout.replaceExpression(target, text)];
}
