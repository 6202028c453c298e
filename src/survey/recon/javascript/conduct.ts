import type { AnyNode } from 'acorn';
import { isFunction } from '../../../syntax/javascript/nodes.js';
import { walk } from '../../../syntax/javascript/walk.js';
import { noConduct, type Conduct } from '../effects.js';
import type { Definitions } from './definitions.js';
import { boundNames, chainOf, requiredModule, unwrap } from './nodes.js';

const IO_GLOBALS =
  /^(?:console|fetch|process|document|navigator|(?:local|session)Storage|indexedDB|caches|XMLHttpRequest|WebSocket|EventSource|Worker|Deno|Bun)$/;
const GLOBAL_OBJECTS = /^(?:globalThis|global|window|self)$/;
const IO_MODULES =
  /^(?:node:)?(?:fs|net|tls|https?|http2|dgram|dns|child_process|cluster|worker_threads|readline|process|console|sqlite|fs-extra|graceful-fs|execa|cross-spawn|axios|got|ky|node-fetch|undici|ws|pg|mysql2?|mongodb|mongoose|redis|ioredis|sqlite3|better-sqlite3)(?:\/|$)/;
const MUTATING_METHODS =
  /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear)$/;
const MUTATING_FUNCTIONS = /^(?:Object\.(?:assign|definePropert(?:y|ies))|Reflect\.set)$/;

interface Scope {
  /** Every name declared anywhere inside. Blocks are not told apart. */
  locals: Set<string>;
  /** The parameters of the outermost functions, which hold the caller's objects. */
  parameters: Set<string>;
}

function namesDeclaredBy(node: AnyNode): string[] {
  if (node.type === 'VariableDeclarator') return boundNames(node.id);
  if (node.type === 'CatchClause' && node.param) return boundNames(node.param);
  return isFunction(node) ? node.params.flatMap(boundNames) : [];
}

function scopeOf(root: AnyNode): Scope {
  const scope: Scope = { locals: new Set(), parameters: new Set() };
  walk(root, (node) => {
    for (const name of namesDeclaredBy(node)) scope.locals.add(name);
    if (node !== root && node.type === 'FunctionDeclaration') scope.locals.add(node.id?.name ?? '');
  });
  walk(root, (node) => {
    if (!isFunction(node)) return true;
    for (const name of namesDeclaredBy(node)) scope.parameters.add(name);
    return false;
  });
  return scope;
}

export interface Write {
  root: string;
  /** `variable` is `x = 1`, `member` is `x.y = 1`, and `method` is `x.push(1)`. */
  how: 'variable' | 'member' | 'method';
}

function writeTo(target: AnyNode): Write[] {
  if (target.type.endsWith('Pattern')) {
    return boundNames(target).map((root) => ({ root, how: 'variable' }));
  }
  const [root = '', ...members] = chainOf(target);
  return [{ root, how: members.length > 0 ? 'member' : 'variable' }];
}

export function writesOf(node: AnyNode): Write[] {
  if (node.type === 'AssignmentExpression') return writeTo(node.left);
  if (node.type === 'UpdateExpression') return writeTo(node.argument);
  if (node.type === 'UnaryExpression' && node.operator === 'delete') return writeTo(node.argument);
  if (node.type !== 'CallExpression') return [];
  const callee = chainOf(node.callee);
  const [subject] = node.arguments;
  if (subject && MUTATING_FUNCTIONS.test(callee.join('.'))) {
    return [{ root: chainOf(subject)[0] ?? '', how: 'member' }];
  }
  const isMutation = callee.length > 1 && MUTATING_METHODS.test(callee.at(-1) ?? '');
  return isMutation ? [{ root: callee[0] ?? '', how: 'method' }] : [];
}

function isIo(callee: AnyNode, { declared, imported }: Definitions): boolean {
  const [first = '', second = ''] = chainOf(callee);
  const module = requiredModule(callee) ?? imported.get(first);
  if (module !== undefined) return IO_MODULES.test(module);
  return !declared.has(first) && IO_GLOBALS.test(GLOBAL_OBJECTS.test(first) ? second : first);
}

function noteWrite({ root, how }: Write, scope: Scope, file: Definitions, conduct: Conduct): void {
  if (root === 'this' || (how !== 'variable' && scope.parameters.has(root))) {
    conduct.writesToCaller = true;
  } else if (!scope.locals.has(root)) {
    const isOwnImport = file.imported.get(root)?.startsWith('.') ?? false;
    if (file.declared.has(root) || isOwnImport || GLOBAL_OBJECTS.test(root)) {
      conduct.writes.add(root);
    }
  }
}

/** Notes what a node does, other than through its children. */
function note(node: AnyNode, scope: Scope, file: Definitions, conduct: Conduct): void {
  for (const write of writesOf(node)) noteWrite(write, scope, file, conduct);
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return;
  // A function that is handed over, as in `lines.forEach(console.log)`, is as good as called.
  for (const callee of [node.callee, ...node.arguments]) {
    const [root = '', member] = chainOf(callee);
    if (scope.locals.has(root) || (root === 'process' && member === 'env')) continue;
    conduct.io ||= isIo(callee, file);
    const handed = file.declared.get(root)?.value;
    if (callee === node.callee || (handed && isFunction(handed))) conduct.calls.add(root);
  }
}

/** What a function, a class or a value does when it is used. */
export function conductOf(root: AnyNode, file: Definitions): Conduct {
  const scope = scopeOf(root);
  const conduct = noConduct();
  walk(root, (node) => note(node, scope, file, conduct));
  return conduct;
}

/** Visits the code that runs as the module loads, which includes functions called on the spot. */
export function walkLoadTime(program: AnyNode, visit: (node: AnyNode) => void): void {
  walk(program, (node, parent) => {
    const isCalled = parent?.type === 'CallExpression' && unwrap(parent.callee) === node;
    if ((isFunction(node) && !isCalled) || node.type === 'ClassBody') return false;
    visit(node);
    return true;
  });
}

/** What loading the module does. Filling its own variables is not a write that outlives it. */
export function loadTimeConductOf(program: AnyNode, file: Definitions): Conduct {
  const scope: Scope = { locals: new Set(), parameters: new Set() };
  const conduct = noConduct();
  walkLoadTime(program, (node) => note(node, scope, file, conduct));
  for (const name of file.declared.keys()) conduct.writes.delete(name);
  return conduct;
}
