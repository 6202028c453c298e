import type { AnyNode, AssignmentExpression, Program } from 'acorn';
import { isFunction } from '../../../syntax/javascript/nodes.js';
import { boundNames, chainOf, keyName, requiredModule, unwrap } from './nodes.js';

/** A top-level name, or an export, and the code behind it. */
export interface Definition {
  name: string;
  /** A declaration, or the value of a variable. */
  value: AnyNode;
  start: number;
}

export interface Definitions {
  declared: Map<string, Definition>;
  /** Imported names, each with its module. */
  imported: Map<string, string>;
  /** What this file defines and exports. A name that it only passes on is not among them. */
  exported: Definition[];
  /** The value of `export default` or `module.exports`. */
  defaultValue?: AnyNode;
}

/** `export const x = 1` gives `const x = 1`. Any other statement gives itself. */
export function declarationIn(statement: AnyNode): AnyNode {
  return 'declaration' in statement ? (statement.declaration ?? statement) : statement;
}

function definedBy(statement: AnyNode): Definition[] {
  const node = declarationIn(statement);
  if (node.type === 'VariableDeclaration') {
    return node.declarations.flatMap(({ id, init, start }) =>
      boundNames(id).map((name) => ({ name, value: unwrap(init ?? id), start })),
    );
  }
  const name = 'id' in node && node.id ? keyName(node.id) : undefined;
  return name ? [{ name, value: node, start: statement.start }] : [];
}

/** For `exports.x = …` the name `x`, and for `module.exports = …` the name `default`. */
export function commonJsExportName({ left }: AssignmentExpression): string | undefined {
  const match = /^(?:module\.)?exports(?:\.([^.]+))?$/.exec(chainOf(left).join('.'));
  return match ? (match[1] ?? 'default') : undefined;
}

function commonJsExports(assignment: AssignmentExpression): Definition[] {
  const name = commonJsExportName(assignment);
  if (name === undefined) return [];
  let value = unwrap(assignment.right);
  while (value.type === 'AssignmentExpression') value = unwrap(value.right);
  return [{ name, value, start: assignment.start }];
}

function exportedBy(statement: AnyNode): Definition[] {
  const { start } = statement;
  if (statement.type === 'ExportDefaultDeclaration') {
    return [{ name: 'default', value: unwrap(statement.declaration), start }];
  }
  if (statement.type === 'ExportNamedDeclaration' && !statement.source) {
    const listed = statement.specifiers.map(({ exported, local }) => ({
      name: keyName(exported) ?? '',
      value: local,
      start,
    }));
    return [...definedBy(statement), ...listed];
  }
  if (!('expression' in statement) || typeof statement.expression !== 'object') return [];
  const value = unwrap(statement.expression);
  if (String(statement.type) === 'TSExportAssignment') return [{ name: 'default', value, start }];
  return value.type === 'AssignmentExpression' ? commonJsExports(value) : [];
}

/** The properties of an object literal, as definitions. */
export function propertiesOf(value: AnyNode): Definition[] {
  if (value.type !== 'ObjectExpression') return [];
  return value.properties.flatMap((property) => {
    if (property.type !== 'Property' || property.computed) return [];
    const name = keyName(property.key) ?? '';
    return [{ name, value: unwrap(property.value), start: property.start }];
  });
}

/** Follows an exported name to its declaration. Nothing is left of a name that was imported. */
function traced(entry: Definition, { declared, imported }: Definitions): Definition[] {
  const { name, value } = entry;
  const [root = ''] = chainOf(value);
  if (imported.has(root) || requiredModule(value) !== undefined) return [];
  const origin = value.type === 'Identifier' ? declared.get(value.name) : undefined;
  if (origin) return [{ ...origin, name: name === 'default' ? origin.name : name }];
  const ownName = name === 'default' && 'id' in value && value.id ? keyName(value.id) : undefined;
  return [{ ...entry, name: ownName ?? name }];
}

function addBindings(statement: AnyNode, { declared, imported }: Definitions): void {
  if (statement.type === 'ImportDeclaration') {
    const module = String(statement.source.value);
    for (const { local } of statement.specifiers) imported.set(local.name, module);
  }
  for (const definition of definedBy(statement)) {
    const module = requiredModule(definition.value);
    const known = declared.get(definition.name);
    if (module !== undefined) imported.set(definition.name, module);
    // Of overloads, or of a function and a type with one name, the code counts.
    else if (!known || !isFunction(known.value)) declared.set(definition.name, definition);
  }
}

export function definitionsOf({ body }: Program): Definitions {
  const definitions: Definitions = { declared: new Map(), imported: new Map(), exported: [] };
  for (const statement of body) addBindings(statement, definitions);

  const exported = new Map<string, Definition>();
  for (const statement of body) {
    for (const entry of exportedBy(statement)) {
      const own = traced(entry, definitions);
      const isDefault = entry.name === 'default';
      if (isDefault) definitions.defaultValue = own[0]?.value;
      const isExportList =
        isDefault &&
        statement.type === 'ExpressionStatement' &&
        entry.value.type === 'ObjectExpression';
      const found = isExportList
        ? propertiesOf(entry.value).flatMap((property) => traced(property, definitions))
        : own;
      for (const definition of found) exported.set(definition.name, definition);
    }
  }
  return { ...definitions, exported: [...exported.values()] };
}
