import type { SyntaxNode } from '../../../syntax/tree-sitter.js';
import { noConduct, type Conduct } from '../effects.js';
import { calleeOf, chainOf, field, importedNames, ownNodes, targetsOf } from './nodes.js';

const IO_NAMES =
  /^(?:print|input|open|pprint\.pprint|io\.open|sys\.(?:std(?:in|out|err)|exit)|os\.(?!path\.|environ|getenv|fspath)\w+|os\.path\.(?:exists|is(?:file|dir|link)|get\w+)|urllib\.request|http\.(?:client|server)|(?:click|typer)\.(?:s?echo|prompt|confirm)|subprocess|socket|shutil|tempfile|glob|logging|smtplib|ftplib|sqlite3|requests|httpx|aiohttp|urllib3|boto3|psycopg2?|redis|pymongo)(?:\.|$)/;
/** Methods of `pathlib.Path`, whose names are their own. */
const IO_METHODS = /^(?:(?:read|write)_(?:text|bytes)|mkdir|rmdir|unlink|iterdir|rglob|touch)$/;
const MUTATING_METHODS =
  /^(?:append(?:left)?|extend|insert|pop(?:left|item)?|remove|discard|clear|add|update|setdefault|sort|reverse)$/;
const ASSIGNMENTS = ['assignment', 'augmented_assignment'];
export const WRITING_NODES = [...ASSIGNMENTS, 'delete_statement', 'call'];

export interface ModuleNames {
  /** Each module-level variable, with the value that it starts with. */
  variables: Map<string, SyntaxNode | undefined>;
  imported: Map<string, string>;
}

export interface Write {
  root: string;
  /** `variable` is `x = 1`, `member` is `x.y = 1`, and `method` is `x.append(1)`. */
  how: 'variable' | 'member' | 'method';
}

export function moduleNamesOf(root: SyntaxNode): ModuleNames {
  const variables: ModuleNames['variables'] = new Map();
  for (const node of ownNodes(root, ASSIGNMENTS)) {
    for (const { text } of targetsOf(field(node, 'left'))) {
      if (!variables.has(text)) variables.set(text, field(node, 'right'));
    }
  }
  const imports = root.descendantsOfType(['import_statement', 'import_from_statement']);
  return { variables, imported: new Map(imports.flatMap(importedNames)) };
}

export function writesOf(node: SyntaxNode): Write[] {
  if (node.type === 'call') {
    const [root = '', ...members] = calleeOf(node);
    return MUTATING_METHODS.test(members.at(-1) ?? '') ? [{ root, how: 'method' }] : [];
  }
  return targetsOf(node.firstNamedChild ?? undefined).map((target) => {
    const [root = '', ...members] = chainOf(target);
    return { root, how: members.length > 0 ? 'member' : 'variable' };
  });
}

const namesIn = (nodes: SyntaxNode[]): string[] =>
  nodes.filter(({ type }) => type === 'identifier').map(({ text }) => text);

export function globalsOf(code: SyntaxNode): Set<string> {
  const statements = code.descendantsOfType('global_statement');
  return new Set(statements.flatMap(({ namedChildren }) => namesIn(namedChildren)));
}

function parametersOf(code: SyntaxNode): Set<string> {
  const parameters = code.descendantsOfType('parameters').flatMap((list) => list.namedChildren);
  return new Set(parameters.map(({ text }) => /\w+/.exec(text)?.[0] ?? ''));
}

function localsOf(code: SyntaxNode): Set<string> {
  const binders = code.descendantsOfType([...ASSIGNMENTS, 'for_statement', 'as_pattern_target']);
  const targets = binders.flatMap((node) => targetsOf(field(node, 'left') ?? node));
  return new Set(namesIn(targets));
}

function noteCall(call: SyntaxNode, { imported }: ModuleNames, conduct: Conduct): void {
  const [root = '', ...members] = calleeOf(call);
  conduct.io ||= IO_NAMES.test([imported.get(root) ?? root, ...members].join('.'));
  conduct.calls.add(root === 'self' ? `self.${members[0]}` : root);
}

const usesPath = (call: SyntaxNode): boolean => IO_METHODS.test(calleeOf(call).at(-1) ?? '');

/** What a function or a class does when it is used. */
export function conductOf(code: SyntaxNode, names: ModuleNames): Conduct {
  const conduct = noConduct();
  const [globals, parameters, locals] = [globalsOf(code), parametersOf(code), localsOf(code)];
  for (const node of code.descendantsOfType(WRITING_NODES)) {
    for (const { root, how } of writesOf(node)) {
      if (globals.has(root)) conduct.writes.add(root);
      if (how === 'variable' || locals.has(root)) continue;
      if (parameters.has(root)) conduct.writesToCaller = true;
      else if (names.variables.has(root)) conduct.writes.add(root);
      else if (how === 'member' && root !== '') conduct.writes.add(root);
    }
    if (node.type !== 'call') continue;
    const [root = ''] = calleeOf(node);
    conduct.io ||= usesPath(node);
    if (root === 'self' || !(locals.has(root) || parameters.has(root))) {
      noteCall(node, names, conduct);
    }
  }
  return conduct;
}

/** What loading the module does. */
export function loadTimeConductOf(root: SyntaxNode, names: ModuleNames): Conduct {
  const conduct = noConduct();
  for (const call of ownNodes(root, ['call'])) {
    conduct.io ||= usesPath(call);
    noteCall(call, names, conduct);
  }
  return conduct;
}
