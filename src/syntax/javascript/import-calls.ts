import type { Program } from 'acorn';
import { once } from '../../model/collections.js';
import { WHOLE } from '../module-shape.js';
import { takenByPattern, type ImportSite, type Taken } from './import-site.js';
import {
  isCast,
  isFunction,
  keyOf,
  memberOf,
  stringOf,
  withoutCasts,
  type SyntaxNode,
} from './nodes.js';
import { References } from './references.js';

const LOADER_WORD = /\brequire\b|\bimport(?=\s*[(/]|\s*\.\s*defer)/g;
const LOADER_CALL = /\b(?:require|import)\s*(?:[(/<]|\?\.|\.\s*defer)/;
const MAKES_REQUIRE = /createRequire/;
/** Small, since `a = b + b` doubles the work at each step. */
const MAX_CONSTANT_DEPTH = 8;

function initialValueOf(declaration: SyntaxNode, references: References): SyntaxNode | undefined {
  const declarator = references.parentOf(declaration);
  if (declarator?.type !== 'VariableDeclarator' || !declarator.init) return undefined;
  return withoutCasts(declarator.init);
}

function isCreateRequireCall(node: SyntaxNode | undefined, references: References): boolean {
  if (node?.type !== 'CallExpression') return false;
  const { callee } = node;
  if (callee.type === 'MemberExpression') return keyOf(callee.property) === 'createRequire';
  if (callee.type !== 'Identifier') return false;
  const declaration = references.declarationOf(callee.name, node);
  const specifier = declaration && references.parentOf(declaration);
  const name = specifier?.type === 'ImportSpecifier' ? keyOf(specifier.imported) : callee.name;
  return name === 'createRequire';
}

function isRequire(callee: SyntaxNode, references: References): boolean {
  if (callee.type === 'MemberExpression') {
    return keyOf(callee.object) === 'module' && memberOf(callee.object, callee) === 'require';
  }
  if (callee.type !== 'Identifier') return isCreateRequireCall(callee, references);
  const declaration = references.declarationOf(callee.name, callee);
  if (!declaration) return callee.name === 'require';
  return isCreateRequireCall(initialValueOf(declaration, references), references);
}

/** Strings, `const` variables that hold one, and sums of those. */
function constantOf(node: SyntaxNode, everything: () => References, depth = 0): string | undefined {
  if (depth > MAX_CONSTANT_DEPTH) return undefined;
  const inner = withoutCasts(node);
  if (inner.type === 'BinaryExpression' && inner.operator === '+') {
    const left = constantOf(inner.left, everything, depth + 1);
    const right = left === undefined ? undefined : constantOf(inner.right, everything, depth + 1);
    return right === undefined ? undefined : left + right;
  }
  if (inner.type !== 'Identifier') return stringOf(inner);
  const references = everything();
  const declaration = references.declarationOf(inner.name, inner);
  const value = declaration && initialValueOf(declaration, references);
  const declarator = declaration && references.parentOf(declaration);
  const statement = declarator && references.parentOf(declarator);
  const isConst = statement?.type === 'VariableDeclaration' && statement.kind === 'const';
  return value && isConst ? constantOf(value, everything, depth + 1) : undefined;
}

/** What the code around `value`, which is a loaded module, takes from it. */
function takenFromModule(value: SyntaxNode, references: References): Taken[] {
  const parent = references.parentOf(value);
  if (!parent || parent.type === 'ExpressionStatement') return [];
  if (isCast(parent)) return takenFromModule(parent, references);
  if (parent.type === 'VariableDeclarator') return takenByPattern(parent.id);
  const name = memberOf(value, parent);
  if (name === undefined) return [{ name: WHOLE }];
  const holder = references.parentOf(parent);
  const isKept = holder?.type === 'VariableDeclarator' && holder.id.type === 'Identifier';
  return [isKept ? { ...takenByPattern(holder.id)[0], name } : { name }];
}

function takenFromPromise(promise: SyntaxNode, references: References): Taken[] {
  const parent = references.parentOf(promise);
  if (parent?.type === 'AwaitExpression') return takenFromModule(parent, references);
  if (parent?.type === 'ExpressionStatement' || parent?.type === 'UnaryExpression') return [];
  const call = parent && memberOf(promise, parent) === 'then' && references.parentOf(parent);
  const callback = call && call.type === 'CallExpression' ? call.arguments[0] : undefined;
  if (!callback || !isFunction(callback)) return [{ name: WHOLE }];
  return callback.params[0] ? takenByPattern(callback.params[0]) : [];
}

function firstNameOf(qualifier: SyntaxNode | undefined): string {
  if (qualifier?.type === 'TSQualifiedName') return firstNameOf(qualifier.left);
  return (qualifier && keyOf(qualifier)) ?? WHOLE;
}

function loadAt(node: SyntaxNode, references: References): Omit<ImportSite, 'request'> | undefined {
  if (node.type === 'TSImportType') {
    const taken = [{ name: firstNameOf(node.qualifier) }];
    return { node, source: node.argument, form: 'static', taken, typeOnly: true };
  }
  if (node.type === 'ImportExpression') {
    const taken = takenFromPromise(node, references);
    return { node, source: node.source, form: 'dynamic', taken, typeOnly: false };
  }
  if (node.type !== 'CallExpression' || !node.arguments[0]) return undefined;
  if (!isRequire(node.callee, references)) return undefined;
  const taken = takenFromModule(node, references);
  return { node, source: node.arguments[0], form: 'require', taken, typeOnly: false };
}

/** Every `import()` and `require()` of a constant string, and every `import('x').Type`. */
export function importCalls(program: Program, text: string): ImportSite[] {
  const makesRequire = MAKES_REQUIRE.test(text);
  if (!makesRequire && !LOADER_CALL.test(text)) return [];
  const everything = once(() => new References(program));
  const offsets = Array.from(text.matchAll(LOADER_WORD), ({ index }) => index);
  // A require made by `createRequire` can have any name, so no word shows where to look.
  const references = makesRequire ? everything() : new References(program, offsets);
  const sites: ImportSite[] = [];
  for (const node of references.nodes()) {
    const load = loadAt(node, references);
    const request = load && constantOf(load.source, everything);
    if (load && request !== undefined) sites.push({ ...load, request });
  }
  return sites;
}
