// Puts a constant-time comparison in the place of `==`, `!=` and `in`.
import {
  decline,
  NO_TEXT,
  sourceAt,
  UNKNOWN_COMPARISON,
  type Cause,
  type Repair,
} from '../repair.js';
import { openTree, type Tree, type TreeNode } from '../tree.js';
import { equalHelper } from './equal-helper.js';
import { callOf, valueOf } from './nodes.js';

const COLLECTION = /^(?:list|set|tuple)(?:_comprehension)?$/;

const MAKES_NO_TEXT = /^(?:int|from_bytes|list|tuple|bytearray|memoryview|partition|r?split)$/;

/** The new comparison is false for all but `str` and `bytes`, and would refuse every request. */
function isNoText(node: TreeNode): boolean {
  const value = (valueOf(node) ?? node).withoutParentheses();
  const { name = '', receiver } = callOf(value) ?? {};
  return COLLECTION.test(value.type) || MAKES_NO_TEXT.test(name) || receiver?.text === 'bytearray';
}

function isCollection(node: TreeNode): boolean {
  const value = (valueOf(node) ?? node).withoutParentheses();
  return COLLECTION.test(value.type) || callOf(value)?.name === 'split';
}

function rewritten({ layout }: Tree, node: TreeNode, equal: string): string {
  const [left, right, third] = node.type === 'comparison_operator' ? node.children : [];
  const operator = node.get('operators');
  if (!left || !right || !operator || third) decline(UNKNOWN_COMPARISON);
  const not = /^(?:!=|not)/.test(operator.text) ? 'not ' : '';
  if (operator.text === '==' || operator.text === '!=') {
    if (isNoText(left) || isNoText(right)) decline(NO_TEXT);
    return `${not}${equal}(${left.text}${layout.separatorFor(left, operator, right)}${right.text})`;
  }
  // In a string, `in` looks for a part of it, which is another test.
  const isMembership = operator.text.endsWith('in') && isCollection(right);
  if (!isMembership || left.all('await').length > 0) decline(UNKNOWN_COMPARISON);
  const item = layout.freshName('candidate');
  return `${not}any(${equal}(${left.text}, ${item}) for ${item} in ${right.text})`;
}

export async function repairComparison({ project, fault }: Cause): Promise<Repair> {
  const at = fault.at ?? decline(UNKNOWN_COMPARISON);
  const tree = await openTree('python', await sourceAt(project, at.path));
  const node = tree.root.around(at).withoutParentheses();
  const helper = equalHelper(tree);
  const edit = tree.layout.replaceExpression(node, rewritten(tree, node, helper.code));
  return { safety: 'safe', edits: [...helper.edits, edit] };
}
