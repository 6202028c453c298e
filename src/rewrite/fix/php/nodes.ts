import type { TreeNode } from '../tree.js';

const FUNCTION = /^(?:function_definition|method_declaration|anonymous_function)$/;

export const CALL_TYPES = [
  'function_call_expression',
  'member_call_expression',
  'scoped_call_expression',
];

export interface PhpCall {
  receiver?: TreeNode;
  /** In lower case, and without a leading backslash. */
  name: string;
  args: TreeNode[];
}

export function callOf(node: TreeNode | undefined): PhpCall | undefined {
  const name =
    node?.type.endsWith('_call_expression') && (node.get('function') ?? node.get('name'));
  if (!node || !name) return undefined;
  return {
    receiver: node.get('object') ?? node.get('scope'),
    name: name.text.toLowerCase().replace(/^\\/, ''),
    args: (node.get('arguments')?.children ?? []).flatMap(({ children }) => children.slice(-1)),
  };
}

/** The argument of a call for a parameter, which is given by its name or in its place. */
export function argumentOf(call: TreeNode, name: string, index: number): TreeNode | undefined {
  const args = call.get('arguments')?.children ?? [];
  const named = args.find((node) => `$${node.get('name')?.text}` === name);
  return (named ?? args.filter((node) => !node.get('name'))[index])?.children.at(-1);
}

/** The function or method of this file that a call names. */
export function calleeOf(call: TreeNode): TreeNode | undefined {
  const { name, receiver } = callOf(call) ?? {};
  const isOwn = /^(?:\$this|self|static)$/.test(receiver?.text ?? '');
  if (receiver && !isOwn) return undefined;
  const home = call.closest(({ type, parent }) => (isOwn ? type === 'declaration_list' : !parent));
  return home?.children.find(
    (node) => FUNCTION.test(node.type) && node.get('name')?.text.toLowerCase() === name,
  );
}

/** The function, or the file, whose variables the node sees. */
export function scopeOf(node: TreeNode): TreeNode {
  return node.closest(({ type, parent }) => FUNCTION.test(type) || !parent) ?? node;
}

export function mentionsOf(variable: TreeNode): TreeNode[] {
  const scope = scopeOf(variable);
  return (scope.get('body') ?? scope)
    .all('variable_name')
    .filter(
      (node) =>
        node.text === variable.text &&
        (scopeOf(node) === scope || node.parent?.type.endsWith('use_clause')),
    );
}

export function isAssigned(node: TreeNode): boolean {
  const { type = '', children = [] } = node.parent ?? {};
  if (type === 'foreach_statement') return node !== children[0];
  return (
    (node.field === 'left' && type.includes('assignment')) || /^(?:list_literal|pair)$/.test(type)
  );
}

export function parameterOf(variable: TreeNode): TreeNode | undefined {
  const parameters = scopeOf(variable).get('parameters')?.children;
  return parameters?.find((parameter) => parameter.get('name')?.text === variable.text);
}

/** What a variable is assigned, if that happens exactly once. */
export function valueOf(node: TreeNode): TreeNode | undefined {
  if (node.type !== 'variable_name' || parameterOf(node)) return undefined;
  const [only, other] = mentionsOf(node).filter(isAssigned);
  return only?.parent?.type === 'assignment_expression' && !other
    ? only.parent.get('right')
    : undefined;
}
