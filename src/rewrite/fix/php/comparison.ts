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
import { castOf, isDigest, isKnownSide, isRepeatable, isString, stringTestOf } from './operands.js';

const EQUALITY = /^(?:[!=]==?|<>)$/;

interface Comparison {
  whole: TreeNode;
  isNegated: boolean;
  operands: [TreeNode, TreeNode];
  separator: string;
  ignoresCase?: boolean;
}

const operatorOf = (node: TreeNode | undefined): string => node?.get('operator')?.text ?? '';

/** The test that reads the 0 of `strcmp` as "equal". */
function zeroTestOf(call: TreeNode): Pick<Comparison, 'whole' | 'isNegated'> {
  const { parent } = call;
  const operator = operatorOf(parent);
  if (parent && operator === '!') return { whole: parent, isNegated: false };
  if (parent && EQUALITY.test(operator) && parent.children.some(({ text }) => text === '0')) {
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

function rewritten(comparison: Comparison, verification: Verification | undefined): string {
  const { whole, isNegated, operands, separator, ignoresCase } = comparison;
  const [left, right] = operands;
  const ordered = isKnownSide(right, left) && isRepeatable(left) ? [right, left] : operands;
  const doubtful = ordered.filter((node) => !isString(node));
  const casts = mayCast(verification, operands);
  if (!casts && !doubtful.every(isRepeatable))
    decline('an operand may be no string, and cannot be tested first');

  const given = ordered
    .map((node) => (casts && doubtful.includes(node) ? castOf(node) : node.text))
    .map((code) => (ignoresCase ? `strtolower(${code})` : code));
  const tests = [
    ...(casts ? [] : doubtful.map(stringTestOf)),
    `hash_equals(${given.join(separator)})`,
  ];
  const joiner = isNegated ? '||' : '&&';
  const code = tests.map((test) => (isNegated ? `!${test}` : test)).join(` ${joiner} `);
  const outer = operatorOf(whole.parent);
  return tests.length > 1 && outer !== '' && outer !== joiner ? `(${code})` : code;
}

/** `in_array($expected, $sent)`, where a sender signs with several secrets. */
function rewrittenSearch(layout: Layout, [wanted, list]: TreeNode[]): string {
  if (!wanted || !list || !isString(wanted) || !isRepeatable(wanted)) decline(UNKNOWN_COMPARISON);
  const item = layout.freshName('$candidate');
  const test = `is_string(${item}) && hash_equals(${wanted.text}, ${item})`;
  return `(bool) array_filter(${list.text}, fn (${item}) => ${test})`;
}

function editAt(layout: Layout, node: TreeNode, verification: Verification | undefined): FileEdit {
  const call = callOf(node);
  if (call?.name === 'in_array')
    return layout.replaceExpression(node, rewrittenSearch(layout, call.args));
  const comparison = comparisonAt(layout, node);
  return layout.replaceExpression(comparison.whole, rewritten(comparison, verification));
}

export async function repairComparison({ project, fault }: Cause): Promise<Repair> {
  const at = fault.at ?? decline(UNKNOWN_COMPARISON);
  const { root, layout } = await openTree('php', await sourceAt(project, at.path));
  const node = root.around(at).withoutParentheses();
  return { safety: 'safe', edits: [editAt(layout, node, fault.verification)] };
}
