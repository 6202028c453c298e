import { parentOf } from '../../../model/paths.js';
import type { SyntaxNode } from '../../tree-sitter.js';
import type { Entry, Expression } from '../form.js';
import { lowerProperty, lowerStatic, lowerSubscript, lowerVariable } from './access.js';
import { childrenOf, field, type Builder } from './builder.js';
import {
  lowerFunctionCall,
  lowerItem,
  lowerMethodCall,
  lowerNew,
  lowerStaticCall,
} from './calls.js';
import { lowerClass, lowerFunction } from './definitions.js';
import { constantName } from './names.js';
import {
  lowerAugmented,
  lowerBinary,
  lowerCast,
  lowerConditional,
  lowerMatch,
  lowerUnary,
} from './operators.js';
import { assign } from './patterns.js';
import { lowerString } from './strings.js';

type Lowering = (b: Builder, node: SyntaxNode) => Expression;

const inner: Lowering = (b, node) => b.expression(childrenOf(node)[0], node);

/** The project's root is `/` in the paths that a program computes. */
const lowerConstant: Lowering = (b, node) => {
  const word = node.text.replace(/^\\/, '');
  if (word === '__DIR__') return b.literal(node, `/${parentOf(b.path)}`);
  if (word === '__FILE__') return b.literal(node, `/${b.path}`);
  if (word === '__CLASS__') return b.name(node, b.enclosing?.name ?? 'this');
  if (/^(?:exit|die)$/i.test(word)) return b.call(node, 'exit');
  if (/^(?:true|false)$/i.test(word)) return b.literal(node, /^t/i.test(word));
  return /^null$/i.test(word) ? b.literal(node, null) : b.name(node, constantName(word));
};

const lowerArray: Lowering = (b, node) => {
  const at = b.span(node);
  const elements = childrenOf(node);
  const keys = elements.map((element) => childrenOf(element).at(-2));
  const items = elements.map((element) => lowerItem(b, element));
  if (!keys.some(Boolean)) return { kind: 'list', at, items };
  let position = 0;
  const entries = items.map(({ value, spread }, index): Entry => {
    const key = keys[index];
    if (spread) return { value };
    return { key: key ? b.expression(key, node) : b.literal(node, position++), value };
  });
  return { kind: 'object', at, entries };
};

/** The empty function carries the scope, which the other file shares. */
const lowerRequire: Lowering = (b, node) => {
  const at = b.span(node);
  const scope: Expression = { kind: 'function', at, definition: { at, parameters: [], body: [] } };
  const name = node.type.includes('once') ? 'require_once' : 'require';
  return b.call(node, name, inner(b, node), scope);
};

const lowerAssignment: Lowering = (b, node) =>
  assign(b, node, field(node, 'left') ?? node, b.expression(field(node, 'right'), node));

const lowerUpdate: Lowering = (b, node) =>
  assign(b, node, childrenOf(node)[0] ?? node, b.other(node, [inner(b, node)]));

const lowerNumber: Lowering = (b, node) => b.literal(node, Number(node.text.replaceAll('_', '')));

const LOWERINGS: Record<string, Lowering> = {
  variable_name: lowerVariable,
  name: lowerConstant,
  qualified_name: lowerConstant,
  boolean: lowerConstant,
  null: lowerConstant,
  integer: lowerNumber,
  float: lowerNumber,
  string: lowerString,
  encapsed_string: lowerString,
  heredoc: lowerString,
  nowdoc: lowerString,
  shell_command_expression: (b, node) => b.call(node, 'shell_exec', lowerString(b, node)),
  array_creation_expression: lowerArray,
  member_access_expression: lowerProperty,
  nullsafe_member_access_expression: lowerProperty,
  scoped_property_access_expression: lowerStatic,
  class_constant_access_expression: lowerStatic,
  subscript_expression: lowerSubscript,
  function_call_expression: lowerFunctionCall,
  member_call_expression: lowerMethodCall,
  nullsafe_member_call_expression: lowerMethodCall,
  scoped_call_expression: lowerStaticCall,
  object_creation_expression: lowerNew,
  anonymous_function: lowerFunction,
  arrow_function: lowerFunction,
  anonymous_class: lowerClass,
  assignment_expression: lowerAssignment,
  reference_assignment_expression: lowerAssignment,
  augmented_assignment_expression: lowerAugmented,
  update_expression: lowerUpdate,
  binary_expression: lowerBinary,
  unary_op_expression: lowerUnary,
  cast_expression: lowerCast,
  conditional_expression: lowerConditional,
  match_expression: lowerMatch,
  parenthesized_expression: inner,
  error_suppression_expression: inner,
  clone_expression: inner,
  by_ref: inner,
  throw_expression: (b, node) => b.call(node, 'throw', inner(b, node)),
  print_intrinsic: (b, node) => b.call(node, 'echo', inner(b, node)),
  require_expression: lowerRequire,
  require_once_expression: lowerRequire,
  include_expression: lowerRequire,
  include_once_expression: lowerRequire,
};

export function lowerExpression(b: Builder, node: SyntaxNode): Expression {
  const lowering = LOWERINGS[node.type];
  if (lowering) return lowering(b, node);
  return b.other(
    node,
    childrenOf(node).map((child) => lowerExpression(b, child)),
  );
}
