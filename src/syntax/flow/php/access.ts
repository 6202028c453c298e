// Variables, members and the names of classes.
import type { SyntaxNode } from '../../tree-sitter.js';
import type { Expression } from '../form.js';
import { childrenOf, field, type Builder } from './builder.js';

const NAME = /^(?:name|qualified_name|relative_name|relative_scope)$/;

export function isName(node: SyntaxNode): boolean {
  return NAME.test(node.type);
}

export function lowerVariable(b: Builder, node: SyntaxNode): Expression {
  const name = node.text;
  if (b.variables.global.has(name)) return b.member(node, b.name(node, '$GLOBALS'), name);
  return b.name(node, name === '$this' ? 'this' : name);
}

/** What stands after `new` and `instanceof`, or before `::`. */
export function classReference(b: Builder, node: SyntaxNode): Expression {
  if (!isName(node)) return b.expression(node, node);
  const word = node.text.toLowerCase();
  if (word === 'parent') return b.name(node, 'super');
  const isOwn = word === 'self' || word === 'static';
  return b.name(node, isOwn ? (b.enclosing?.name ?? 'this') : b.namespace.resolveClass(node.text));
}

/** The first class in a declared type such as `?A` or `A|null`. */
export function lowerType(b: Builder, node: SyntaxNode | undefined): Expression | undefined {
  const [name] = childrenOf(node?.descendantsOfType('named_type')[0]);
  return name && classReference(b, name);
}

export function propertyKey(b: Builder, name: string): string {
  return b.enclosing?.clashes.has(name) ? `$${name}` : name;
}

export function methodKey(name: string): string {
  return name === '__construct' ? 'constructor' : name;
}

export function lowerProperty(b: Builder, node: SyntaxNode): Expression {
  const object = b.expression(field(node, 'object'), node);
  const name = field(node, 'name');
  if (name?.type !== 'name') {
    return { kind: 'member', at: b.span(node), object, key: b.expression(name, node) };
  }
  // A case of an enum is lowered to its value.
  const isCase = field(node, 'object')?.type === 'class_constant_access_expression';
  if (isCase && name.text === 'value') return object;
  const isOwn = object.kind === 'name' && object.name === 'this';
  return b.member(node, object, isOwn ? propertyKey(b, name.text) : name.text);
}

/** `A::$b`, `A::B`, and `A::class`, which stands for the class itself. */
export function lowerStatic(b: Builder, node: SyntaxNode): Expression {
  const [scope = node, name = node] = childrenOf(node);
  const type = classReference(b, scope);
  if (name.text === 'class') return type;
  const isProperty = name.type === 'variable_name';
  const owner = scope.text === 'static' && !isProperty ? b.name(scope, 'this') : type;
  return b.member(node, owner, isProperty ? propertyKey(b, name.text.slice(1)) : name.text);
}

export function lowerSubscript(b: Builder, node: SyntaxNode): Expression {
  const [whole, index] = childrenOf(node);
  const [object, key] = [b.expression(whole, node), b.expression(index, node)];
  if (whole?.text === '$_GET' && key.kind === 'literal') return b.call(node, '<query>', key);
  if (whole?.text === '$GLOBALS' && key.kind === 'literal') {
    return b.member(node, object, `$${key.value}`);
  }
  return { kind: 'member', at: b.span(node), object, key };
}
