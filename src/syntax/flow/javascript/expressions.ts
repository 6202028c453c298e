import type * as Js from 'acorn';
import { childrenOf } from '../../javascript/walk.js';
import type { Argument, Entry, Expression, Operator } from '../form.js';
import { lowerClass, lowerFunction, lowerPattern } from './definitions.js';
import { extrasOf, keyName, type Builder } from './nodes.js';

const OPERATORS: Record<string, Operator> = {
  '==': '==',
  '===': '==',
  '!=': '==',
  '!==': '==',
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
  '+': '+',
  '^': '^',
  '|': '|',
  in: 'in',
  instanceof: 'is-a',
};

function lowerArguments(b: Builder, nodes: (Js.AnyNode | null)[]): Argument[] {
  return nodes
    .filter((node) => node !== null)
    .map((node) =>
      node.type === 'SpreadElement'
        ? { value: lowerExpression(b, node.argument), spread: true }
        : { value: lowerExpression(b, node) },
    );
}

function lowerEntry(b: Builder, node: Js.Property | Js.SpreadElement): Entry {
  if (node.type === 'SpreadElement') return { value: lowerExpression(b, node.argument) };
  const key = b.key(node.key, node.computed);
  const value = b.named(node.value, keyName(node.key));
  if (node.kind !== 'get') return { key, value };
  return { key, value: { kind: 'call', at: b.span(node), callee: value, args: [] } };
}

function lowerOperation(
  b: Builder,
  node: Js.Node,
  operator: string,
  sides: Js.AnyNode[],
): Expression {
  const at = b.span(node);
  const [left, right] = sides.map((side) => lowerExpression(b, side)) as [Expression, Expression];
  if (operator === '&&' || operator === '||' || operator === '??') {
    return { kind: 'logical', at, operator, left, right };
  }
  const value: Expression = {
    kind: 'binary',
    at,
    operator: OPERATORS[operator] ?? 'other',
    left,
    right,
  };
  return operator.startsWith('!') ? { kind: 'not', at: b.span(node), value } : value;
}

function lowerAssignment(b: Builder, node: Js.AssignmentExpression): Expression {
  const name = node.left.type === 'MemberExpression' ? keyName(node.left.property) : undefined;
  const value =
    node.operator === '='
      ? b.named(node.right, name)
      : lowerOperation(b, node, node.operator.slice(0, -1), [node.left, node.right]);
  return { kind: 'assign', at: b.span(node), target: lowerPattern(b, node.left), value };
}

function lowerUnary(b: Builder, node: Js.UnaryExpression): Expression {
  const at = b.span(node);
  const value = lowerExpression(b, node.argument);
  if (node.operator === '!') return { kind: 'not', at, value };
  if (node.operator === '-' && value.kind === 'literal')
    return b.literal(node, -Number(value.value));
  if (node.operator === 'void' && value.kind === 'literal') return b.literal(node, undefined);
  if (node.operator !== 'typeof') return { kind: 'other', at, parts: [value] };
  return { kind: 'call', at, callee: b.name(node, 'typeof'), args: [{ value }] };
}

function lowerImport(b: Builder, node: Js.Node, source: Js.AnyNode | undefined): Expression {
  const at = b.span(node);
  if (source?.type === 'Literal') return { kind: 'import', at, specifier: String(source.value) };
  const args = lowerArguments(b, [source ?? null]);
  return { kind: 'call', at, callee: b.name(node, 'require'), args };
}

function lowerRegExp(
  b: Builder,
  node: Js.Node,
  regex: { pattern: string; flags: string },
): Expression {
  const args = [regex.pattern, regex.flags].map((text) => ({ value: b.literal(node, text) }));
  return { kind: 'call', at: b.span(node), callee: b.name(node, 'RegExp'), args, isNew: true };
}

function lowerCall(b: Builder, node: Js.CallExpression | Js.NewExpression): Expression {
  if (node.callee.type === 'Identifier' && node.callee.name === 'require') {
    return lowerImport(b, node, node.arguments[0]);
  }
  const callee = lowerExpression(b, node.callee);
  const args = lowerArguments(b, node.arguments);
  const optional = isInOptionalChain(node);
  return {
    kind: 'call',
    at: b.span(node),
    callee,
    args,
    isNew: node.type === 'NewExpression',
    optional,
  };
}

function isInOptionalChain(node: Js.AnyNode): boolean {
  if (node.type === 'MemberExpression') return node.optional || isInOptionalChain(node.object);
  return node.type === 'CallExpression' && (node.optional || isInOptionalChain(node.callee));
}

function lowerMember(b: Builder, node: Js.MemberExpression): Expression {
  const object = lowerExpression(b, node.object);
  const key = b.key(node.property, node.computed);
  return { kind: 'member', at: b.span(node), object, key, optional: isInOptionalChain(node) };
}

function lowerTemplate(b: Builder, node: Js.TemplateLiteral): Expression {
  const parts = node.quasis.flatMap((quasi, index) => {
    const text = b.literal(quasi, quasi.value.cooked ?? '');
    const hole = node.expressions[index];
    return hole ? [text, lowerExpression(b, hole)] : [text];
  });
  return { kind: 'text', at: b.span(node), parts };
}

function lowerOther(b: Builder, node: Js.AnyNode): Expression {
  // `as`, `!`, `satisfies`, parentheses and optional chains only wrap an expression.
  const inner = extrasOf(node).expression;
  if (typeof inner === 'object') return lowerExpression(b, inner);
  const children = node.type.startsWith('JSX') ? [] : childrenOf(node);
  return {
    kind: 'other',
    at: b.span(node),
    parts: children.map((child) => lowerExpression(b, child)),
  };
}

function lowerCompound(b: Builder, node: Js.AnyNode): Expression {
  const at = b.span(node);
  const lower = (child: Js.AnyNode): Expression => lowerExpression(b, child);
  switch (node.type) {
    case 'ObjectExpression':
      return { kind: 'object', at, entries: node.properties.map((entry) => lowerEntry(b, entry)) };
    case 'ArrayExpression':
      return { kind: 'list', at, items: lowerArguments(b, node.elements) };
    case 'AwaitExpression':
      return { kind: 'await', at, value: lower(node.argument) };
    case 'ConditionalExpression': {
      const [then, otherwise] = [lower(node.consequent), lower(node.alternate)];
      return { kind: 'conditional', at, test: lower(node.test), then, otherwise };
    }
    case 'SequenceExpression': {
      const list: Expression = { kind: 'list', at, items: lowerArguments(b, node.expressions) };
      return b.member(node, list, String(node.expressions.length - 1));
    }
    case 'TaggedTemplateExpression':
      return { kind: 'call', at, callee: lower(node.tag), args: [{ value: lower(node.quasi) }] };
    case 'UpdateExpression': {
      const value: Expression = { kind: 'other', at, parts: [] };
      return { kind: 'assign', at, target: lowerPattern(b, node.argument), value };
    }
    default:
      return lowerOther(b, node);
  }
}

export function lowerExpression(b: Builder, node: Js.AnyNode): Expression {
  switch (node.type) {
    case 'Identifier':
      return node.name === 'undefined' ? b.literal(node, undefined) : b.name(node, node.name);
    case 'ThisExpression':
      return b.name(node, 'this');
    case 'Super':
      return b.name(node, 'super');
    case 'MetaProperty':
      return b.name(node, 'import.meta');
    case 'Literal':
      if (node.regex) return lowerRegExp(b, node, node.regex);
      if (node.bigint) return { kind: 'other', at: b.span(node), parts: [] };
      return b.literal(node, node.value as string | number | boolean | null);
    case 'TemplateLiteral':
      return lowerTemplate(b, node);
    case 'MemberExpression':
      return lowerMember(b, node);
    case 'CallExpression':
    case 'NewExpression':
      return lowerCall(b, node);
    case 'ImportExpression':
      return lowerImport(b, node, node.source);
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return { kind: 'function', at: b.span(node), definition: lowerFunction(b, node) };
    case 'ClassDeclaration':
    case 'ClassExpression':
      return { kind: 'class', at: b.span(node), definition: lowerClass(b, node) };
    case 'BinaryExpression':
    case 'LogicalExpression':
      return lowerOperation(b, node, node.operator, [node.left, node.right]);
    case 'AssignmentExpression':
      return lowerAssignment(b, node);
    case 'UnaryExpression':
      return lowerUnary(b, node);
    default:
      return lowerCompound(b, node);
  }
}
