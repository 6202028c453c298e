import type * as Js from 'acorn';
import type {
  ClassDefinition,
  ClassMember,
  Expression,
  FunctionDefinition,
  Parameter,
  Pattern,
  PatternPart,
} from '../form.js';
import { extrasOf, keyName, type Builder } from './nodes.js';

function lowerPart(b: Builder, node: Js.AnyNode, key?: Expression): PatternPart {
  if (node.type === 'RestElement') return { target: lowerPattern(b, node.argument) };
  if (node.type !== 'AssignmentPattern') return { key, target: lowerPattern(b, node) };
  return { key, target: lowerPattern(b, node.left), fallback: b.expression(node.right) };
}

export function lowerPattern(b: Builder, node: Js.AnyNode): Pattern {
  const at = b.span(node);
  if (node.type === 'ObjectPattern') {
    const parts = node.properties.map((part) =>
      part.type === 'RestElement'
        ? lowerPart(b, part)
        : lowerPart(b, part.value, b.key(part.key, part.computed)),
    );
    return { kind: 'unpack', at, parts };
  }
  if (node.type === 'ArrayPattern') {
    const parts = node.elements.flatMap((part, index) =>
      part ? [lowerPart(b, part, b.literal(part, index))] : [],
    );
    return { kind: 'unpack', at, parts };
  }
  const target = b.expression(node);
  return target.kind === 'name' || target.kind === 'member'
    ? target
    : { kind: 'unpack', at, parts: [] };
}

function lowerDecorators(b: Builder, ...nodes: Js.Node[]): Expression[] {
  return [...new Set(nodes)]
    .flatMap((node) => extrasOf(node).decorators ?? [])
    .map(({ expression }) => b.expression(expression));
}

function lowerParameter(b: Builder, outer: Js.AnyNode): Parameter {
  const node = extrasOf(outer).parameter ?? outer;
  const declared = node.type === 'AssignmentPattern' ? node.left : node;
  const { target, fallback } = lowerPart(b, node);
  return {
    target,
    fallback,
    rest: node.type === 'RestElement' ? 'positional' : undefined,
    type: b.declaredType(declared),
    decorators: lowerDecorators(b, outer, node, declared),
    isField: node !== outer,
  };
}

export function lowerFunction(b: Builder, node: Js.Function): FunctionDefinition {
  const parameters = node.params.filter((parameter) => keyName(parameter) !== 'this');
  return {
    at: b.span(node),
    name: node.id?.name,
    parameters: parameters.map((parameter) => lowerParameter(b, parameter)),
    ...b.functionBody(node.body),
    isAsync: node.async,
    receiver: node.type === 'ArrowFunctionExpression' ? undefined : 'this',
  };
}

function lowerMember(b: Builder, node: Js.ClassBody['body'][number]): ClassMember[] {
  if (node.type !== 'MethodDefinition' && node.type !== 'PropertyDefinition') return [];
  const isMethod = node.type === 'MethodDefinition';
  // An overload or an abstract method has no body.
  if (isMethod && (!node.value.body || node.kind === 'set')) return [];
  const name = keyName(node.key);
  const type = b.declaredType(node);
  const empty = node.static && !type ? b.literal(node, undefined) : undefined;
  const value = node.value ? b.named(node.value, name) : empty;
  if (value?.kind === 'function') value.definition.at.start = node.key.start;
  return [
    {
      name,
      value,
      type,
      isStatic: node.static,
      isGetter: isMethod && node.kind === 'get',
      decorators: lowerDecorators(b, node),
    },
  ];
}

export function lowerClass(b: Builder, node: Js.Class): ClassDefinition {
  return {
    at: b.span(node),
    name: node.id?.name,
    parents: node.superClass ? [b.expression(node.superClass)] : [],
    members: node.body.body.flatMap((member) => lowerMember(b, member)),
    decorators: lowerDecorators(b, node),
  };
}
