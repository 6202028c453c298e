// Awaits a check that gives a promise, and each helper between it and the handler.
import type { SyntaxNode } from '../../../syntax/javascript/nodes.js';
import { callsLeadingTo } from '../call-chain.js';
import { decline, insert, sourceAt } from '../repair.js';
import type { Cause, FileEdit, Range, Repair } from '../repair.js';
import { isCallOf, openScript, propertyOf, type FunctionNode, type Script } from './script.js';

/** Where `async` goes: before the name of a method, else before the function. */
function keywordPlace(script: Script, node: FunctionNode): number {
  const parent = script.parentOf(node);
  const isMethod =
    parent?.type === 'MethodDefinition' ||
    (parent?.type === 'Property' && (parent.method || parent.kind !== 'init'));
  if (!isMethod) return node.start;
  if (parent.computed || !/^(?:method|init)$/.test(parent.kind))
    decline('its function cannot be async');
  return parent.key.start;
}

export function makeAsync(script: Script, node: FunctionNode): FileEdit[] {
  if (node.async) return [];
  if (node.generator) decline('its function cannot be async');
  const { file } = script;
  const type = (node as { returnType?: { typeAnnotation: Range } }).returnType?.typeAnnotation;
  const isPlain = type && !script.textOf(type).startsWith('Promise<');
  const promised = isPlain
    ? [insert(file, type.start, 'Promise<'), insert(file, type.end, '>')]
    : [];
  return [insert(file, keywordPlace(script, node), 'async '), ...promised];
}

/** Whether the promise is awaited, returned or chained, now or through a variable. */
function isTakenUp(script: Script, node: SyntaxNode): boolean {
  const parent = script.parentOf(script.withCasts(node));
  if (parent?.type === 'VariableDeclarator')
    return script.usesOf(parent.id).some((use) => isTakenUp(script, use));
  return (
    /^(?:Await|Return|ArrowFunction)/.test(parent?.type ?? '') || propertyOf(parent) === 'then'
  );
}

function addAwait(script: Script, call: SyntaxNode): FileEdit[] {
  const { file } = script;
  const parent = script.parentOf(call);
  if (/^(?:catch|finally)$/.test(propertyOf(parent) ?? ''))
    decline('its promise has a handler of its own');
  const isOperand = /^(?:Unary|Member|Binary)Expression$/.test(parent?.type ?? '');
  if (!isOperand) return [insert(file, call.start, 'await ')];
  return [insert(file, call.start, '(await '), insert(file, call.end, ')')];
}

export async function repairAwait(cause: Cause): Promise<Repair | undefined> {
  const edits: FileEdit[] = [];
  let isPromise = false;
  for (const { at, isAsync } of callsLeadingTo(cause)) {
    const script = await openScript(await sourceAt(cause.project, at.path));
    const call = script.around(at);
    const owner = script.functionAround(call);
    if (call.type !== 'CallExpression' || !owner) continue;
    isPromise ||=
      isAsync || (isCallOf(call, /^verify$/) && /subtle/.test(script.textOf(call.callee)));
    if (isPromise && !isTakenUp(script, call))
      edits.push(...makeAsync(script, owner), ...addAwait(script, call));
  }
  return edits.length > 0 ? { safety: 'unsafe', edits } : undefined;
}
