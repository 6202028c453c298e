// Code that is moved or added must still see its variables.
import { keyOf, type SyntaxNode } from '../../../syntax/javascript/nodes.js';
import { contains } from '../repair.js';
import type { Script } from './script.js';

function variablesOf(script: Script): SyntaxNode[] {
  return script.nodes.filter((node) => {
    const parent = script.parentOf(node);
    if (node.type !== 'Identifier' || !parent) return false;
    if (parent.type === 'MemberExpression') return parent.computed || parent.object === node;
    return parent.type === 'Property'
      ? parent.value === node
      : !/^(?:TSProperty|ImportSpecifier)/.test(parent.type);
  });
}

/** Whether the expression would name the same variables if it stood at `place`. */
export function meansSameAt(script: Script, expression: SyntaxNode, place: SyntaxNode): boolean {
  return variablesOf(script)
    .filter((node) => contains(expression, node))
    .every(
      (node) =>
        script.declarationOf(node) === script.references.declarationOf(keyOf(node) ?? '', place),
    );
}

/** How often a name that the file declares is used where that declaration cannot be seen. */
export function countStrayUses(script: Script): number {
  const variables = variablesOf(script);
  const declared = new Set(
    variables.filter((node) => script.declarationOf(node)).map((node) => keyOf(node)),
  );
  return variables.filter((node) => declared.has(keyOf(node)) && !script.declarationOf(node))
    .length;
}
