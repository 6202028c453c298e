import type { AnyNode } from 'acorn';
import { withoutCasts } from '../../../syntax/javascript/nodes.js';
import { walk } from '../../../syntax/javascript/walk.js';

/** acorn's types do not list TypeScript's nodes. */
export function typeOf(node: AnyNode): string {
  return node.type;
}

/** The expression inside casts and optional chains. */
export function unwrap(node: AnyNode): AnyNode {
  const inner = withoutCasts(node) as AnyNode;
  return inner.type === 'ChainExpression' ? unwrap(inner.expression) : inner;
}

export function isClass(node: AnyNode): node is Extract<AnyNode, { superClass?: unknown }> {
  return node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
}

export function keyName(key: AnyNode): string | undefined {
  if (key.type === 'Identifier') return key.name;
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Literal' ? String(key.value) : undefined;
}

/** `a.b[i].c` is `['a', 'b', '', 'c']`. The first is empty where it starts with no name. */
export function chainOf(node: AnyNode): string[] {
  const names: string[] = [];
  let part = unwrap(node);
  for (; part.type === 'MemberExpression'; part = unwrap(part.object)) {
    const isKnown = !part.computed || part.property.type === 'Literal';
    names.push((isKnown && keyName(part.property)) || '');
  }
  if (part.type === 'MetaProperty') names.push(part.property.name, part.meta.name);
  else if (part.type === 'ThisExpression') names.push('this');
  else names.push(part.type === 'Identifier' ? part.name : '');
  return names.reverse();
}

export function dottedName(node: AnyNode): string {
  return chainOf(node).join('.');
}

/** The module in `require('x')` or `require('x').y`. */
export function requiredModule(node: AnyNode): string | undefined {
  let call = unwrap(node);
  while (call.type === 'MemberExpression') call = unwrap(call.object);
  if (call.type !== 'CallExpression' || dottedName(call.callee) !== 'require') return undefined;
  const [argument] = call.arguments;
  return argument?.type === 'Literal' ? String(argument.value) : undefined;
}

/** The names that a parameter or a destructuring pattern binds. */
export function boundNames(pattern: AnyNode): string[] {
  const names: string[] = [];
  walk(pattern, (node, parent) => {
    if (parent?.type === 'AssignmentPattern' && node === parent.right) return false;
    if (parent?.type === 'Property' && node !== parent.value) return false;
    if (node.type === 'Identifier') names.push(node.name);
    return node.type !== 'Identifier' && typeOf(node) !== 'TSTypeAnnotation';
  });
  return names;
}

/** Whether any node passes the test. Nodes for which `enters` is false are not looked into. */
export function contains(
  root: AnyNode,
  test: (node: AnyNode) => boolean,
  enters: (node: AnyNode) => boolean = () => true,
): boolean {
  let found = false;
  walk(root, (node) => {
    found ||= test(node);
    return !found && enters(node);
  });
  return found;
}
