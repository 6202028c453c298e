import type { SyntaxNode } from '../../tree-sitter.js';
import type { Expression, Operator } from '../form.js';
import { classReference } from './access.js';
import { childrenOf, field, type Builder } from './builder.js';
import { assign } from './patterns.js';

const LOGICAL: Record<string, '&&' | '||' | '??'> = {
  '&&': '&&',
  and: '&&',
  '||': '||',
  or: '||',
  '??': '??',
};
const KEPT: readonly Operator[] = ['<', '<=', '>', '>=', '^', '|'];

function operatorOf(node: SyntaxNode): string {
  return field(node, 'operator')?.text.toLowerCase() ?? '';
}

/** Arrays are equal by their content, so only an empty one equals `[]`. */
function strictlyEquals(
  b: Builder,
  node: SyntaxNode,
  left: Expression,
  right: Expression,
): Expression {
  const [known, other] = left.kind === 'list' ? [left, right] : [right, left];
  return known.kind === 'list' && known.items.length === 0
    ? b.not(node, other)
    : b.equals(node, left, right);
}

/** `==` against true, false, null, 0 or an empty text only asks whether the other side is true. */
function looselyEquals(
  b: Builder,
  node: SyntaxNode,
  left: Expression,
  right: Expression,
): Expression {
  const [known, other] = left.kind === 'literal' ? [left, right] : [right, left];
  if (known.kind !== 'literal' || (known.value && known.value !== true)) {
    return strictlyEquals(b, node, left, right);
  }
  return known.value ? b.not(node, b.not(node, other)) : b.not(node, other);
}

function operate(
  b: Builder,
  node: SyntaxNode,
  symbol: string,
  left: Expression,
  right: Expression,
): Expression {
  const at = b.span(node);
  const logical = LOGICAL[symbol];
  if (logical) return { kind: 'logical', at, operator: logical, left, right };
  switch (symbol) {
    case '.':
      return { kind: 'text', at, parts: [...(left.kind === 'text' ? left.parts : [left]), right] };
    case '===':
      return strictlyEquals(b, node, left, right);
    case '!==':
      return b.not(node, strictlyEquals(b, node, left, right));
    case '==':
      return looselyEquals(b, node, left, right);
    case '!=':
    case '<>':
      return b.not(node, looselyEquals(b, node, left, right));
    case '+':
      return b.call(node, '<plus>', left, right);
    case '<=>':
      return b.call(node, 'strcmp', left, right);
    default: {
      const operator = KEPT.find((kept) => kept === symbol) ?? 'other';
      return { kind: 'binary', at, operator, left, right };
    }
  }
}

export function lowerBinary(b: Builder, node: SyntaxNode): Expression {
  const symbol = operatorOf(node);
  const left = b.expression(field(node, 'left'), node);
  const right = field(node, 'right');
  if (symbol !== 'instanceof' || !right)
    return operate(b, node, symbol, left, b.expression(right, node));
  return {
    kind: 'binary',
    at: b.span(node),
    operator: 'is-a',
    left,
    right: classReference(b, right),
  };
}

/** `$a .= $b` and its like. */
export function lowerAugmented(b: Builder, node: SyntaxNode): Expression {
  const target = field(node, 'left') ?? node;
  const [left, right] = [b.expression(target, node), b.expression(field(node, 'right'), node)];
  return assign(b, node, target, operate(b, node, operatorOf(node).slice(0, -1), left, right));
}

export function lowerUnary(b: Builder, node: SyntaxNode): Expression {
  const value = b.expression(childrenOf(node)[0], node);
  const symbol = node.firstChild?.type;
  if (symbol === '!') return b.not(node, value);
  const isNegative = symbol === '-' && value.kind === 'literal';
  return isNegative ? b.literal(node, -Number(value.value)) : b.other(node, [value]);
}

export function lowerCast(b: Builder, node: SyntaxNode): Expression {
  const type = field(node, 'type')?.text.toLowerCase() ?? '';
  const value = b.expression(field(node, 'value'), node);
  if (type.startsWith('bool')) return b.not(node, b.not(node, value));
  return type === 'string' ? b.call(node, 'strval', value) : value;
}

export function lowerConditional(b: Builder, node: SyntaxNode): Expression {
  const test = b.expression(field(node, 'condition'), node);
  const then = field(node, 'body');
  const otherwise = b.expression(field(node, 'alternative'), node);
  if (!then) return b.chain(node, '||', [test, otherwise]);
  return { kind: 'conditional', at: b.span(node), test, then: b.expression(then, node), otherwise };
}

/** A `match` becomes a chain of conditionals over a variable that no program can spell. */
export function lowerMatch(b: Builder, node: SyntaxNode): Expression {
  const subject = b.name(node, `$<match ${node.startIndex}>`);
  b.variables.assigned.add(subject.name);
  const arms = childrenOf(field(node, 'body'));
  const resultOf = (arm: SyntaxNode): Expression =>
    b.expression(field(arm, 'return_expression'), arm);
  const fallback = arms.find((arm) => arm.type === 'match_default_expression');
  let result = fallback ? resultOf(fallback) : b.call(node, 'throw');
  for (const arm of arms.filter((one) => one !== fallback).reverse()) {
    const tests = childrenOf(field(arm, 'conditional_expressions')).map((one) =>
      b.equals(one, subject, b.expression(one, arm)),
    );
    const test = b.chain(arm, '||', tests);
    result = { kind: 'conditional', at: b.span(arm), test, then: resultOf(arm), otherwise: result };
  }
  const value = b.expression(field(node, 'condition'), node);
  return b.call(
    node,
    '<last>',
    { kind: 'assign', at: b.span(node), target: subject, value },
    result,
  );
}
