import type { SyntaxNode } from '../../tree-sitter.js';
import type { Argument, Expression } from '../form.js';
import { classReference, isName, methodKey } from './access.js';
import { childOfType, childrenOf, field, type Builder } from './builder.js';
import { assign } from './patterns.js';

/** Functions that give their real result through the argument at this position. */
const RESULT_POSITIONS = new Map([
  ['parse_str', 1],
  ['mb_parse_str', 1],
  ['preg_match', 2],
  ['preg_match_all', 2],
  ['sscanf', 2],
  ['exec', 1],
]);

export function lowerItem(b: Builder, node: SyntaxNode): Argument {
  const value = childrenOf(node).at(-1);
  if (value?.type === 'variadic_unpacking') return { ...lowerItem(b, value), spread: true };
  return { value: b.expression(value, node), name: field(node, 'name')?.text };
}

export function lowerArguments(b: Builder, list: SyntaxNode | undefined): Argument[] {
  return childrenOf(list).map((argument) => lowerItem(b, argument));
}

/** `f(...)` is the function itself. */
function callOf(b: Builder, node: SyntaxNode, callee: Expression, optional?: boolean): Expression {
  const list = field(node, 'arguments');
  if (list && childOfType(list, 'variadic_placeholder')) return callee;
  return { kind: 'call', at: b.span(node), callee, args: lowerArguments(b, list), optional };
}

/** `compact('a')` is `['a' => $a]`. */
function lowerCompact(b: Builder, node: SyntaxNode, keys: Expression[]): Expression {
  const entries = keys.map((key) => ({
    key,
    value: key.kind === 'literal' ? b.name(node, `$${key.value}`) : key,
  }));
  return { kind: 'object', at: b.span(node), entries };
}

export function lowerFunctionCall(b: Builder, node: SyntaxNode): Expression {
  const callee = field(node, 'function');
  if (!callee || !isName(callee)) {
    return callOf(b, node, b.call(node, '<callable>', b.expression(callee, node)));
  }
  const name = b.namespace.resolveFunction(callee.text);
  const call = callOf(b, node, b.name(callee, name));
  const values = call.kind === 'call' ? call.args.map(({ value }) => value) : [];
  if (name === 'empty') return b.not(node, values[0] ?? call);
  if (name === 'compact') return lowerCompact(b, node, values);
  if (name === 'isset') {
    const tests = values.map((value) => b.not(node, b.equals(node, value, b.literal(node, null))));
    return b.chain(node, '&&', tests);
  }
  const position = RESULT_POSITIONS.get(name);
  const [result] = position ? childrenOf(childrenOf(field(node, 'arguments'))[position]) : [];
  return result?.type === 'variable_name' ? assign(b, node, result, call) : call;
}

function methodOf(b: Builder, node: SyntaxNode, object: Expression): Expression {
  const name = field(node, 'name');
  if (name?.type === 'name') return b.member(node, object, methodKey(name.text));
  return { kind: 'member', at: b.span(node), object, key: b.expression(name, node) };
}

export function lowerMethodCall(b: Builder, node: SyntaxNode): Expression {
  const object = b.expression(field(node, 'object'), node);
  return callOf(b, node, methodOf(b, node, object), node.type.startsWith('nullsafe'));
}

/** `self::method()` keeps the receiver. */
export function lowerStaticCall(b: Builder, node: SyntaxNode): Expression {
  const scope = field(node, 'scope') ?? node;
  const isOwn = /^(?:self|static)$/i.test(scope.text);
  return callOf(
    b,
    node,
    methodOf(b, node, isOwn ? b.name(scope, 'this') : classReference(b, scope)),
  );
}

export function lowerNew(b: Builder, node: SyntaxNode): Expression {
  const [type = node] = childrenOf(node);
  const list = childOfType(type.type === 'anonymous_class' ? type : node, 'arguments');
  const callee = classReference(b, type);
  return { kind: 'call', at: b.span(node), callee, args: lowerArguments(b, list), isNew: true };
}
