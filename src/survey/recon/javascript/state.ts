import type { AnyNode } from 'acorn';
import { isFunction } from '../../../syntax/javascript/nodes.js';
import { walk } from '../../../syntax/javascript/walk.js';
import { conductOf, writesOf } from './conduct.js';
import type { Definition, Definitions } from './definitions.js';
import { contains, dottedName, isClass, typeOf, unwrap } from './nodes.js';

const COLLECTIONS = /^(?:(?:Weak)?(?:Map|Set)|\w*Array)$/;

const writesToThis = (node: AnyNode): boolean =>
  writesOf(node).some(({ root, how }) => root === 'this' && how === 'member');

function isField(node: AnyNode): boolean {
  if (typeOf(node) === 'TSParameterProperty') return true;
  if (node.type !== 'PropertyDefinition' || node.static) return false;
  return !node.value || !isFunction(unwrap(node.value));
}

/** A class of the old kind: `function Cart() { this.items = []; }`. */
export function isConstructorFunction({ name, value }: Definition): boolean {
  return /^[A-Z]/.test(name) && isFunction(value) && contains(value, writesToThis);
}

function statefulClass(program: AnyNode, { declared }: Definitions): string | undefined {
  let name = [...declared.values()].find(isConstructorFunction)?.name;
  walk(program, (node) => {
    if (name === undefined && isClass(node)) {
      const hasState = contains(node.body, (member) => isField(member) || writesToThis(member));
      if (hasState) name = node.id?.name ?? '(anonymous)';
    }
    return name === undefined;
  });
  return name;
}

/** `add` and `delete` surely change a Set. On a client or a router they may mean anything. */
function isPlainContainer(value: AnyNode): boolean {
  if (value.type === 'NewExpression') return COLLECTIONS.test(dottedName(value.callee));
  return value.type !== 'CallExpression' && value.type !== 'AwaitExpression';
}

function changes(code: AnyNode, { name, value }: Definition): boolean {
  return contains(code, (node) =>
    writesOf(node).some(({ root, how }) => {
      return root === name && (how !== 'method' || isPlainContainer(value));
    }),
  );
}

function mutatedVariable(program: AnyNode, file: Definitions): string | undefined {
  let name: string | undefined;
  walk(program, (node) => {
    if (name !== undefined) return false;
    if (!isFunction(node)) return true;
    const written = [...conductOf(node, file).writes].flatMap((root) => {
      return file.declared.get(root) ?? [];
    });
    name = written.find((definition) => changes(node, definition))?.name;
    return false;
  });
  return name;
}

/** What holds state in a file, in words. */
export function stateOf(program: AnyNode, file: Definitions): string | undefined {
  const className = statefulClass(program, file);
  if (className !== undefined) return `class ${className} has instance state`;
  const variable = mutatedVariable(program, file);
  return variable && `mutates its module state (${variable})`;
}
