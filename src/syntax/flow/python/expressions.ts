import type { SyntaxNode } from '../../tree-sitter.js';
import type { Argument, Entry, Expression, Operator } from '../form.js';
import { nameIn } from '../walk.js';
import { lowerAnnotation } from './annotations.js';
import { INTRINSIC, partsOf, type Builder } from './builder.js';
import { lowerComprehension } from './comprehensions.js';
import { lowerFunction, memberName } from './definitions.js';
import { lowerString } from './strings.js';
import { lowerTarget } from './targets.js';

type Lowering = (b: Builder, node: SyntaxNode) => Expression;

const OPERATORS: Record<string, Operator> = {
  '==': '==',
  is: '==',
  '!=': '==',
  '<>': '==',
  'is not': '==',
  in: 'in',
  'not in': 'in',
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
  '+': '+',
  '^': '^',
  '|': '|',
};
const NEGATED = new Set(['!=', '<>', 'is not', 'not in']);

function binary(
  b: Builder,
  node: SyntaxNode,
  sign: string,
  left: Expression,
  right: Expression,
): Expression {
  const isTemplate = sign === '%' && left.kind === 'literal' && typeof left.value === 'string';
  if (isTemplate) return b.call(node, b.member(node, left, '__mod__'), right);
  const operator = OPERATORS[sign] ?? 'other';
  const result: Expression = { kind: 'binary', at: b.span(node), operator, left, right };
  return NEGATED.has(sign) ? b.not(node, result) : result;
}

const lowerOperation: Lowering = (b, node) => {
  const sign = node.childForFieldName('operator')?.type.replace(/=$/, '') ?? '';
  return binary(b, node, sign, b.field(node, 'left'), b.field(node, 'right'));
};

/** `a < b < c` is `a < b and b < c`. */
const lowerComparison: Lowering = (b, node) => {
  const operands = partsOf(node).map((part) => b.expression(part));
  const tests = node.childrenForFieldName('operators').flatMap(({ type }, index) => {
    const [left, right] = operands.slice(index);
    return left && right ? [binary(b, node, type, left, right)] : [];
  });
  return b.logical(node, '&&', tests);
};

function lowerArgument(b: Builder, node: SyntaxNode): Argument {
  if (node.type.endsWith('_splat')) return { value: b.expression(partsOf(node)[0]), spread: true };
  if (node.type !== 'keyword_argument') return { value: b.expression(node) };
  return { name: node.childForFieldName('name')?.text, value: b.field(node, 'value') };
}

const lowerCall: Lowering = (b, node) => {
  const callee = b.field(node, 'function');
  const { className, self } = b.namespace;
  if (callee.kind === 'name' && callee.name === 'super' && className && self) {
    return b.call(node, INTRINSIC.parent, b.name(node, className), b.name(node, self));
  }
  const list = node.childForFieldName('arguments');
  const given = list?.type === 'generator_expression' ? [list] : partsOf(list);
  return {
    kind: 'call',
    at: b.span(node),
    callee,
    args: given.map((one) => lowerArgument(b, one)),
  };
};

const lowerSubscript: Lowering = (b, node) => {
  const [whole, key, ...others] = partsOf(node);
  if (whole?.text.endsWith('Annotated')) return lowerAnnotation(b, node);
  if (key?.type === 'slice' || others.length > 0) return b.other(node);
  const object = b.expression(whole);
  const entry: Expression = { kind: 'member', at: b.span(node), object, key: b.expression(key) };
  const isTarget =
    node.parent?.childForFieldName('left')?.id === node.id && node.parent.type === 'assignment';
  const isHeader = !isTarget && /^(?:\w*headers|META)$/.test(nameIn(object) ?? '');
  return isHeader ? b.call(node, INTRINSIC.header, entry) : entry;
};

const lowerDictionary: Lowering = (b, node) => {
  const entries = partsOf(node).map((part): Entry => {
    if (part.type !== 'pair') return { value: b.expression(partsOf(part)[0]) };
    return { key: b.field(part, 'key'), value: b.field(part, 'value') };
  });
  return { kind: 'object', at: b.span(node), entries };
};

const lowerSequence: Lowering = (b, node) => ({
  kind: 'list',
  at: b.span(node),
  items: partsOf(node).map((item) => lowerArgument(b, item)),
});

const lowerConditional: Lowering = (b, node) => {
  const [then, test, otherwise] = partsOf(node);
  return {
    kind: 'conditional',
    at: b.span(node),
    test: b.expression(test),
    then: b.expression(then),
    otherwise: b.expression(otherwise),
  };
};

function assignment(b: Builder, node: SyntaxNode, value: Expression): Expression {
  return { kind: 'assign', at: b.span(node), target: lowerTarget(b, partsOf(node)[0]), value };
}

/** A bare annotation, `name: int`, assigns nothing. */
const lowerAssignment: Lowering = (b, node) =>
  node.childForFieldName('right') ? assignment(b, node, b.field(node, 'right')) : b.other(node, []);

const lowerName: Lowering = (b, node) =>
  b.namespace.members?.has(node.text)
    ? b.member(node, b.name(node, 'this'), node.text)
    : b.name(node);

/** A member of an enum stands for its value. */
const lowerAttribute: Lowering = (b, node) => {
  const whole = b.field(node, 'object');
  const name = memberName(node.childForFieldName('attribute')?.text ?? '');
  const isOfClass = whole.kind === 'member' && /^[A-Z]/.test(nameIn(whole.object) ?? '');
  return name === 'value' && isOfClass ? whole : b.member(node, whole, name);
};

const lowerNumber: Lowering = (b, node) => {
  const value = Number(node.text.replace(/_|l$/gi, ''));
  return Number.isNaN(value) ? b.other(node, []) : b.literal(node, value);
};

const LOWERINGS: Record<string, Lowering> = {
  identifier: lowerName,
  true: (b, node) => b.literal(node, true),
  false: (b, node) => b.literal(node, false),
  none: (b, node) => b.literal(node, null),
  integer: lowerNumber,
  float: lowerNumber,
  string: lowerString,
  concatenated_string: lowerString,
  attribute: lowerAttribute,
  subscript: lowerSubscript,
  call: lowerCall,
  lambda: lowerFunction,
  dictionary: lowerDictionary,
  list: lowerSequence,
  tuple: lowerSequence,
  set: lowerSequence,
  expression_list: lowerSequence,
  list_comprehension: lowerComprehension,
  set_comprehension: lowerComprehension,
  dictionary_comprehension: lowerComprehension,
  generator_expression: lowerComprehension,
  parenthesized_expression: (b, node) => b.expression(partsOf(node)[0]),
  await: (b, node) => ({ kind: 'await', at: b.span(node), value: b.expression(partsOf(node)[0]) }),
  not_operator: (b, node) => b.not(node, b.field(node, 'argument')),
  boolean_operator: (b, node) =>
    b.logical(node, node.childForFieldName('operator')?.type === 'and' ? '&&' : '||', [
      b.field(node, 'left'),
      b.field(node, 'right'),
    ]),
  binary_operator: lowerOperation,
  comparison_operator: lowerComparison,
  conditional_expression: lowerConditional,
  assignment: lowerAssignment,
  augmented_assignment: (b, node) => assignment(b, node, lowerOperation(b, node)),
  named_expression: (b, node) => assignment(b, node, b.field(node, 'value')),
};

export function lowerExpression(b: Builder, node: SyntaxNode): Expression {
  return LOWERINGS[node.type]?.(b, node) ?? b.other(node);
}
