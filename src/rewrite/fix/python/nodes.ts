import type { TreeNode } from '../tree.js';

/** The `a`, the `f` and the arguments of `a.f(…)` or `f(…)`. */
export interface PythonCall {
  receiver?: TreeNode;
  name: string;
  args: TreeNode[];
}

export function callOf(node: TreeNode | undefined): PythonCall | undefined {
  const callee = node?.type === 'call' ? node.get('function') : undefined;
  if (!callee) return undefined;
  const args = node?.get('arguments')?.children ?? [];
  return { receiver: callee.get('object'), name: (callee.get('attribute') ?? callee).text, args };
}

/** The call of `name` that is made on this node. */
export function methodCallOn(node: TreeNode, name: string): TreeNode | undefined {
  const call = node.field === 'object' ? node.parent?.parent : undefined;
  return callOf(call)?.name === name ? call : undefined;
}

export function functionAround(node: TreeNode): TreeNode | undefined {
  return node.closest(({ type }) => type === 'function_definition' || type === 'lambda');
}

export function isAsync(definition: TreeNode | undefined): boolean {
  return definition?.parts[0]?.type === 'async';
}

export function parametersOf(
  definition: TreeNode | undefined,
): { name: string; type?: TreeNode }[] {
  return (definition?.get('parameters')?.children ?? []).map((parameter) => ({
    name: (parameter.get('name') ?? parameter.children[0] ?? parameter).text,
    type: parameter.get('type'),
  }));
}

/** Where a variable of this name stands, as opposed to an attribute or a keyword. */
export function mentionsOf(name: string, scope: TreeNode): TreeNode[] {
  return scope.all('identifier').filter(({ text, field, parent }) => {
    const isLabel =
      field === 'attribute' || (field === 'name' && parent?.type === 'keyword_argument');
    return text === name && !isLabel;
  });
}

export function isAssigned({ field, parent }: TreeNode): boolean {
  if (/pattern/.test(parent?.type ?? '')) return true;
  return field === 'left' && /assignment|^for_/.test(parent?.type ?? '');
}

/** What a local variable is assigned, if that happens exactly once. */
export function valueOf(node: TreeNode): TreeNode | undefined {
  const body = node.type === 'identifier' ? functionAround(node)?.get('body') : undefined;
  const [only, other] = body ? mentionsOf(node.text, body).filter(isAssigned) : [];
  return only?.parent?.type === 'assignment' && !other ? only.parent.get('right') : undefined;
}
