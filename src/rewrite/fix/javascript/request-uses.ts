// What a handler does with `req.body`, which decides how its parser may be changed.
import type { SyntaxNode } from '../../../syntax/javascript/nodes.js';
import { contains, type Range } from '../repair.js';
import { bare, propertyOf, type Script } from './script.js';

export interface RequestUses {
  /** Each `req.body`. */
  bodies: SyntaxNode[];
  /** The request is passed on or taken apart, so that its body may have other readers. */
  escapes: boolean;
}

/** Leaves out the uses that lie within `except`. */
export function requestUses(script: Script, request: SyntaxNode, except?: Range): RequestUses {
  const parents = script
    .usesOf(bare(request))
    .filter((use) => !except || !contains(except, use))
    .flatMap((use) => script.parentOf(script.withCasts(use)) ?? []);
  return {
    bodies: parents.filter((parent) => propertyOf(parent) === 'body'),
    escapes: parents.some((parent) => parent.type !== 'MemberExpression'),
  };
}

/** Whether the code takes this `req.body` for bytes, as `JSON.parse(req.body)` does. */
export function takesBytes(script: Script, body: SyntaxNode): boolean {
  const parent = script.parentOf(script.withCasts(body));
  if (parent?.type === 'VariableDeclarator') {
    return script.usesOf(parent.id).some((use) => takesBytes(script, use));
  }
  if (parent?.type === 'CallExpression') return script.textOf(parent.callee) === 'JSON.parse';
  return propertyOf(parent) === 'toString';
}
