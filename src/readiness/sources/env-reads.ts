import type { AnyNode } from 'acorn';
import {
  isCast,
  keyOf,
  memberOf,
  stringOf,
  type SyntaxNode,
} from '../../syntax/javascript/nodes.js';
import { walk } from '../../syntax/javascript/walk.js';
import { SourceFile } from '../../syntax/source-file.js';

const ENVIRONMENT = /^(?:process|Bun|import\.meta)\??\.env$/;

export interface EnvRead {
  name: string;
  line: number;
}

type Parents = Map<SyntaxNode, SyntaxNode | undefined>;

/** Whether the code has an answer for an unset variable, or does not read it at all. */
function isOptional(node: SyntaxNode, parents: Parents): boolean {
  const parent = parents.get(node);
  if (parent && (isCast(parent) || parent.type === 'ChainExpression'))
    return isOptional(parent, parents);
  switch (parent?.type) {
    case 'LogicalExpression':
      return (parent.left === node && parent.operator !== '&&') || isOptional(parent, parents);
    case 'ConditionalExpression':
      return parent.test === node;
    case 'AssignmentExpression':
      return parent.left === node;
    case 'UnaryExpression':
      return parent.operator === 'delete' || isOptional(parent, parents);
    case 'BinaryExpression':
      // A switch that is compared with a value is simply off when it is unset.
      return (
        /^[!=]==?$/.test(parent.operator) &&
        [parent.left, parent.right].some((side) => stringOf(side))
      );
    case 'CallExpression':
    case 'MemberExpression':
      // As in `Number(process.env.PORT) || 3000`.
      return (
        /^(?:Logical|Chain|Call|Member)Expression$/.test(parents.get(parent)?.type ?? '') &&
        isOptional(parent, parents)
      );
    default:
      return false;
  }
}

function namesTaken(
  environment: SyntaxNode,
  parents: Parents,
): { name?: string; node: SyntaxNode }[] {
  const parent = parents.get(environment);
  if (parent?.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern') {
    return parent.id.properties.flatMap((node) =>
      node.type === 'Property' && node.value.type !== 'AssignmentPattern'
        ? [{ name: keyOf(node.key, node.computed), node }]
        : [],
    );
  }
  if (parent?.type !== 'MemberExpression') return [];
  // A variable that is read with a fallback in one place needs none in the branch that it guards.
  return isOptional(parent, parents) || isGuarded(parent, parents)
    ? []
    : [{ name: memberOf(environment, parent), node: parent }];
}

function isGuarded(read: SyntaxNode, parents: Parents): boolean {
  const nameIn = (node: SyntaxNode): string | undefined =>
    node.type === 'MemberExpression' ? memberOf(node.object, node) : undefined;
  for (let node = parents.get(read); node; node = parents.get(node)) {
    if (node.type === 'ConditionalExpression' && nameIn(node.test) === nameIn(read)) return true;
  }
  return false;
}

/** The environment variables that a file reads with no fallback. */
export async function requiredVariablesIn(file: SourceFile): Promise<EnvRead[]> {
  const script = file.text.includes('.env') ? await file.script() : undefined;
  if (!script || 'error' in script) return [];
  const parents: Parents = new Map();
  const environments: AnyNode[] = [];
  walk(script.program, (node, parent) => {
    parents.set(node, parent);
    const isEnv = node.type === 'MemberExpression' && keyOf(node.property) === 'env';
    if (isEnv && ENVIRONMENT.test(file.text.slice(node.start, node.end))) environments.push(node);
  });
  return environments
    .flatMap((environment) => namesTaken(environment, parents))
    .flatMap(({ name, node }) =>
      name ? [{ name, line: file.lines.locate(node.start).line }] : [],
    );
}
