// Puts a constant-time comparison in the place of `===`, `.equals()` and their like.
import type { BinaryExpression, CallExpression } from 'acorn';
import type { SyntaxNode } from '../../../syntax/javascript/nodes.js';
import {
  decline,
  NO_TEXT,
  sourceAt,
  UNKNOWN_COMPARISON,
  type Cause,
  type Range,
  type Repair,
} from '../repair.js';
import { equalHelper, type Operands } from './equal-helper.js';
import { hasNodeModules } from './runtime.js';
import { bare, calleeName, isCallOf, openScript, receiverOf, type Script } from './script.js';

const EQUALITY = /^[!=]==?$/;
const MAKES_LIST = /^(?:split|map|flatMap|filter|from|getAll|match)$/;
/** crypto-js gives its digest as an object. */
const MAKES_NO_TEXT = /^(?:Hmac[A-Z]\w+|BigInt|Number|parseInt|exec)$/;

interface Comparison {
  whole: Range;
  operands: Operands;
  isNegated: boolean;
  /** The new expression, given the name of the function that compares. */
  write(equal: string): string;
}

function isBytes(script: Script, operand: SyntaxNode): boolean {
  const value = bare(script.valueOf(operand) ?? operand);
  if (value.type !== 'CallExpression') return false;
  if (calleeName(value) === 'digest') return value.arguments.length === 0;
  return script.textOf(value.callee) === 'Buffer.from';
}

/** `==` turns an object or a number into text, and the new comparison would refuse it. */
function operandsOf(script: Script, pair: SyntaxNode[]): Operands {
  if (pair.every((node) => isBytes(script, node))) return 'bytes';
  const isNoText = (node: SyntaxNode): boolean =>
    isBytes(script, node) ||
    isList(script, node) ||
    isCallOf(bare(script.valueOf(node) ?? node), MAKES_NO_TEXT);
  return pair.some(isNoText) ? decline(NO_TEXT) : 'text';
}

function fromOperator(script: Script, node: BinaryExpression): Comparison {
  const { layout } = script;
  const operands = operandsOf(script, [node.left, node.right]);
  // The tree leaves out parentheses, which belong to the operands here.
  const gap = layout.codeOf({ start: node.left.end, end: node.right.start });
  const index = gap.indexOf(node.operator);
  const operator = {
    start: node.left.end + index,
    end: node.left.end + index + node.operator.length,
  };
  const left = { start: node.start, end: node.left.end + gap.slice(0, index).trimEnd().length };
  const opening = gap.slice(index + node.operator.length).trimStart();
  const right = { start: node.right.start - opening.length, end: node.end };
  const given =
    layout.textOf(left) + layout.separatorFor(left, operator, right) + layout.textOf(right);
  const isNegated = node.operator.startsWith('!');
  return { whole: node, operands, isNegated, write: (equal) => `${equal}(${given})` };
}

/** The test that reads an ordering's 0 as "equal". */
function zeroTestOf(script: Script, call: SyntaxNode): Pick<Comparison, 'whole' | 'isNegated'> {
  const parent = script.parentOf(call);
  if (parent?.type === 'UnaryExpression' && parent.operator === '!') {
    return { whole: parent, isNegated: false };
  }
  if (parent?.type === 'BinaryExpression' && EQUALITY.test(parent.operator)) {
    const other = parent.left === call ? parent.right : parent.left;
    const isNegated = parent.operator.startsWith('!');
    if (other.type === 'Literal' && other.value === 0) return { whole: parent, isNegated };
  }
  const isCondition =
    parent && (('test' in parent && parent.test === call) || parent.type === 'LogicalExpression');
  return isCondition ? { whole: call, isNegated: true } : decline(UNKNOWN_COMPARISON);
}

function isList(script: Script, node: SyntaxNode): boolean {
  const value = bare(script.valueOf(bare(node)) ?? node);
  if (value.type === 'LogicalExpression') return isList(script, value.left);
  const receiver = isCallOf(value, /^slice$/) && receiverOf(value);
  if (receiver) return isList(script, receiver);
  return value.type === 'ArrayExpression' || isCallOf(value, MAKES_LIST);
}

/** The test that reads the result of a search as "found". */
function foundTestOf(
  script: Script,
  call: CallExpression,
): Pick<Comparison, 'whole' | 'isNegated'> {
  if (calleeName(call) === 'includes') return { whole: call, isNegated: false };
  const parent = script.parentOf(call);
  if (parent?.type !== 'BinaryExpression' || parent.left !== call) decline(UNKNOWN_COMPARISON);
  const test = `${parent.operator} ${script.textOf(parent.right)}`;
  if (/^(?:===? -1|< 0)$/.test(test)) return { whole: parent, isNegated: true };
  const isFound = /^(?:!==? -1|> -1|>= 0)$/.test(test);
  return isFound ? { whole: parent, isNegated: false } : decline(UNKNOWN_COMPARISON);
}

/** A hash that is held in a variable can be read only once. */
function isRepeatable(code: string): boolean {
  return !/\b(?:await|read)\b/.test(code) && (!/\bdigest\b/.test(code) || /createHmac/.test(code));
}

/** On a string, `includes` and `indexOf` look for a part of it, which is another test. */
function fromSearch(script: Script, call: CallExpression): Comparison {
  const [list, wanted] = [receiverOf(call), call.arguments[0]];
  if (!list || !wanted || !isList(script, list)) decline(UNKNOWN_COMPARISON);
  if (!isRepeatable(script.textOf(wanted))) decline(UNKNOWN_COMPARISON);
  const item = script.layout.freshName('candidate');
  const search = script.textOf({ start: call.start, end: call.callee.end }).replace(/\w+$/, 'some');
  const write = (equal: string): string =>
    `${search}((${item}) => ${equal}(${item}, ${script.textOf(wanted)}))`;
  return { ...foundTestOf(script, call), operands: 'text', write };
}

function fromCall(script: Script, call: CallExpression): Comparison {
  const receiver = receiverOf(call);
  const isStatic = receiver && script.textOf(receiver) === 'Buffer';
  const pair = isStatic || !receiver ? call.arguments : [receiver, ...call.arguments];
  if (pair.length !== 2 || call.optional) decline(UNKNOWN_COMPARISON);
  const given = pair.map((node) => script.textOf(node)).join(', ');
  const write = (equal: string): string => `${equal}(${given})`;
  const text = script.textOf(call.callee);
  if (text.endsWith('.localeCompare'))
    return { ...zeroTestOf(script, script.withCasts(call)), operands: 'text', write };
  if (text.includes('?.')) decline(UNKNOWN_COMPARISON);
  if (text.endsWith('.compare')) return { ...zeroTestOf(script, call), operands: 'bytes', write };
  return { whole: call, operands: 'bytes', isNegated: false, write };
}

function comparisonAt(script: Script, at: Range): Comparison {
  const node = script.around(at);
  if (node.type === 'BinaryExpression' && EQUALITY.test(node.operator))
    return fromOperator(script, node);
  if (isCallOf(node, /^(?:includes|indexOf)$/)) return fromSearch(script, node);
  if (isCallOf(node, /^(?:equals|compare|localeCompare)$/)) return fromCall(script, node);
  return decline(UNKNOWN_COMPARISON);
}

export async function repairComparison(cause: Cause): Promise<Repair> {
  const at = cause.fault.at ?? decline(UNKNOWN_COMPARISON);
  const script = await openScript(await sourceAt(cause.project, at.path));
  const { whole, operands, isNegated, write } = comparisonAt(script, at);
  const hasNode = await hasNodeModules(cause, script);
  if (!hasNode && operands === 'bytes') decline('its runtime may have no node:crypto');
  const helper = equalHelper(script, operands, hasNode);
  const code = `${isNegated ? '!' : ''}${write(helper.code)}`;
  return { safety: 'safe', edits: [...helper.edits, script.layout.replaceExpression(whole, code)] };
}
