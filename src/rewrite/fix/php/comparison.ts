// Puts `hash_equals` in the place of `===`, `strcmp` and their like.
import type { Verification } from '../../../checks/webhooks/engine/trace.js';
import { optionsOf } from '../../../checks/webhooks/engine/values.js';
import type { Layout } from '../layout.js';
import {
  decline,
  sourceAt,
  UNKNOWN_COMPARISON,
  type Cause,
  type FileEdit,
  type Repair,
} from '../repair.js';
import { openTree, type TreeNode } from '../tree.js';
import { callOf } from './nodes.js';
import { castOf, isDigest, isKnownSide, isRepeatable, isString, tested } from './operands.js';

const EQUALITY = /^(?:[!=]==?|<>)$/;

interface Comparison {
  whole: TreeNode;
  isNegated: boolean;
  operands: [TreeNode, TreeNode];
  separator: string;
  ignoresCase?: boolean;
  /** The result is kept, and so must stay 0 for equal strings. */
  isNumber?: boolean;
}

const operatorOf = (node: TreeNode | undefined): string => node?.get('operator')?.text ?? '';

/** The test that reads the 0 of `strcmp` as "equal". */
function zeroTestOf(call: TreeNode): Pick<Comparison, 'whole' | 'isNegated' | 'isNumber'> {
  const { parent } = call;
  if (parent?.type === 'parenthesized_expression' && parent.field !== 'condition')
    return zeroTestOf(parent);
  if (parent?.type === 'assignment_expression')
    return { whole: call, isNegated: false, isNumber: true };
  const operator = operatorOf(parent);
  if (parent && operator === '!') return { whole: parent, isNegated: false };
  const zero = operator.length === 3 ? /^0$/ : /^(?:0|false)$/i;
  if (parent && EQUALITY.test(operator) && parent.children.some(({ text }) => zero.test(text))) {
    return { whole: parent, isNegated: !operator.startsWith('=') };
  }
  const isCondition = [call, parent].some((node) => node?.field === 'condition');
  const isTested = isCondition || /^(?:&&|\|\||and|or)$/.test(operator);
  return isTested ? { whole: call, isNegated: true } : decline(UNKNOWN_COMPARISON);
}

function comparisonAt(layout: Layout, node: TreeNode): Comparison {
  const [left, operator, right] = ['left', 'operator', 'right'].map((field) => node.get(field));
  if (left && operator && right && EQUALITY.test(operator.text)) {
    const separator = layout.separatorFor(left, operator, right);
    return {
      whole: node,
      isNegated: !operator.text.startsWith('='),
      operands: [left, right],
      separator,
    };
  }
  const { name = '', args: [first, second] = [] } = callOf(node) ?? {};
  if (!/^str(?:case)?cmp$/.test(name) || !first || !second) decline(UNKNOWN_COMPARISON);
  const gap = { start: first.end, end: second.start };
  const separator = layout.textOf(gap);
  if (layout.codeOf(gap).trim() !== ',') decline(UNKNOWN_COMPARISON);
  return {
    ...zeroTestOf(node),
    operands: [first, second],
    separator,
    ignoresCase: name !== 'strcmp',
  };
}

/**
 * A header is a string or missing, and a cast makes that '', which is no digest. A token that is
 * unset would become '' too, and a field of the body may be an array: those are tested instead.
 */
function mayCast(verification: Verification | undefined, operands: readonly TreeNode[]): boolean {
  if (verification?.method !== 'digest' || !verification.offered) return false;
  const isHeader = optionsOf(verification.offered).every(
    (value) => value.kind === 'constant' || (value.kind === 'input' && value.part === 'header'),
  );
  return isHeader && operands.some(isDigest);
}

function rewritten(
  layout: Layout,
  comparison: Comparison,
  verification: Verification | undefined,
): string {
  const { whole, isNegated, operands, separator, ignoresCase, isNumber } = comparison;
  const [left, right] = operands;
  const ordered = isKnownSide(right, left) && isRepeatable(left) ? [right, left] : operands;
  const casts = mayCast(verification, operands);
  const strings = ordered.map((node, index): { code: string; test?: string } => {
    if (isString(node)) return { code: node.text };
    const spare = layout.freshName(index === 0 ? '$known' : '$given');
    return casts ? { code: castOf(node) } : tested(node, spare);
  });
  const given = strings.map(({ code }) => (ignoresCase ? `strtolower(${code})` : code));
  const tests = [
    ...strings.flatMap(({ test }) => test ?? []),
    `hash_equals(${given.join(separator)})`,
  ];
  const joiner = isNegated ? '||' : '&&';
  const code = tests.map((test) => (isNegated ? `!${test}` : test)).join(` ${joiner} `);
  if (isNumber) return `${code} ? 0 : 1`;
  const outer = operatorOf(whole.parent);
  return tests.length > 1 && outer !== '' && outer !== joiner ? `(${code})` : code;
}

/** `in_array($expected, $sent)`, where a sender signs with several secrets. */
function rewrittenSearch(layout: Layout, [wanted, list]: TreeNode[]): string {
  if (!wanted || !list || !isRepeatable(wanted)) decline(UNKNOWN_COMPARISON);
  const item = layout.freshName('$candidate');
  const first = isString(wanted) ? '' : `${tested(wanted, item).test} && `;
  const test = `${first}is_string(${item}) && hash_equals(${wanted.text}, ${item})`;
  return `(bool) array_filter(${list.text}, fn (${item}) => ${test})`;
}

function editAt(layout: Layout, node: TreeNode, verification: Verification | undefined): FileEdit {
  const call = callOf(node);
  if (call?.name === 'in_array')
    return layout.replaceExpression(node, rewrittenSearch(layout, call.args));
  const comparison = comparisonAt(layout, node);
  return layout.replaceExpression(comparison.whole, rewritten(layout, comparison, verification));
}

export async function repairComparison({ project, fault }: Cause): Promise<Repair> {
  const at = fault.at ?? decline(UNKNOWN_COMPARISON);
  const { root, layout } = await openTree('php', await sourceAt(project, at.path));
  const node = root.around(at).withoutParentheses();
  return { safety: 'safe', edits: [editAt(layout, node, fault.verification)] };
}
