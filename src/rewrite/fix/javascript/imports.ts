// Gets hold of a module's function, through an import that the file has or a new one.
import { extensionOf } from '../../../model/paths.js';
import {
  isMarkedType,
  keyOf,
  stringOf,
  type SyntaxNode,
} from '../../../syntax/javascript/nodes.js';
import { insert, type Access, type FileEdit } from '../repair.js';
import { bare, isCallOf, type Script } from './script.js';

export interface Import {
  statement: SyntaxNode;
  specifier: string;
  /** The name that stands for the whole module. */
  whole?: string;
  /** What is taken by name. */
  names: { node: SyntaxNode; imported?: string; local?: string }[];
}

function requiredBy(node: SyntaxNode | null | undefined): string | undefined {
  const call = node ? bare(node) : undefined;
  return isCallOf(call, /^require$/) && call.arguments[0] ? stringOf(call.arguments[0]) : undefined;
}

function requiresIn(statement: SyntaxNode): Import[] {
  if (statement.type !== 'VariableDeclaration') return [];
  return statement.declarations.flatMap(({ id, init }) => {
    const specifier = requiredBy(init);
    if (specifier === undefined) return [];
    const properties = id.type === 'ObjectPattern' ? id.properties : [];
    const names = properties
      .filter((node) => node.type === 'Property')
      .map((node) => ({
        node,
        imported: keyOf(node.key, node.computed),
        local: keyOf(node.value),
      }));
    return [{ statement, specifier, whole: keyOf(id), names }];
  });
}

function importsIn(statement: SyntaxNode): Import[] {
  if (statement.type !== 'ImportDeclaration') return requiresIn(statement);
  if (isMarkedType(statement)) return [];
  const { specifiers, source } = statement;
  const whole = specifiers.find(({ type }) => type !== 'ImportSpecifier')?.local.name;
  const names = specifiers
    .filter((node) => node.type === 'ImportSpecifier')
    .map((node) => ({ node, imported: keyOf(node.imported), local: node.local.name }));
  return [{ statement, specifier: String(source.value), whole, names }];
}

/** The imports and the `require` declarations at the top level. */
export function importsOf(script: Script): Import[] {
  return script.program.body.flatMap(importsIn);
}

export function isEsModule(script: Script): boolean {
  if (script.program.body.some(({ type }) => /^(?:Import|Export)/.test(type))) return true;
  const isCommonJs = script.nodes.some(
    (node) => node.type === 'Identifier' && /^(?:require|exports)$/.test(node.name),
  );
  return !isCommonJs && !/^c[jt]s$/.test(extensionOf(script.file.path));
}

function newImport(script: Script, specifier: string, binding: string): FileEdit {
  const from = script.quoted(specifier);
  const code = isEsModule(script)
    ? `import { ${binding} } from ${from}`
    : `const { ${binding} } = require(${from})`;
  const first = script.program.body.find((node) => !('directive' in node)) ?? script.program;
  const joinsImports = first.type === 'ImportDeclaration' || importsIn(first).length > 0;
  return script.layout.insertAbove(first, [script.statement(code), ...(joinsImports ? [] : [''])]);
}

/** `at` is where the function is used, as a nearer variable may hide the import. */
export function accessTo(script: Script, specifier: string, name: string, at?: SyntaxNode): Access {
  const plain = (text: string): string => text.replace(/^node:/, '');
  const imports = importsOf(script).filter((one) => plain(one.specifier) === plain(specifier));
  const isVisible = (local: string): boolean =>
    !at ||
    imports.some(({ statement }) => {
      const declaration = script.references.declarationOf(local, at);
      return declaration && script.statementAround(declaration) === statement;
    });
  const names = imports.flatMap((one) => one.names);
  const known = names.find(({ imported }) => imported === name)?.local;
  if (known && isVisible(known)) return { code: known, edits: [] };
  const whole = imports.find((one) => one.whole)?.whole;
  if (whole && isVisible(whole)) return { code: `${whole}.${name}`, edits: [] };

  const code = script.layout.freshName(name);
  const last = names.at(-1)?.node;
  const isImport = last ? last.type === 'ImportSpecifier' : isEsModule(script);
  const binding = code === name ? name : `${name}${isImport ? ' as' : ':'} ${code}`;
  const edit = last
    ? insert(script.file, last.end, `, ${binding}`)
    : newImport(script, specifier, binding);
  return { code, edits: [edit] };
}
