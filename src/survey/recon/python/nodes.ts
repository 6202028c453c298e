import type { SyntaxNode } from '../../../syntax/tree-sitter.js';

/** A function or a class. */
export interface Definition {
  name: string;
  node: SyntaxNode;
  /** Dotted names, without their arguments. */
  decorators: string[];
}

export const field = (node: SyntaxNode, name: string): SyntaxNode | undefined =>
  node.childForFieldName(name) ?? undefined;

export const isClass = (node: SyntaxNode): boolean => node.type === 'class_definition';

export const isFunction = (node: SyntaxNode): boolean => node.type === 'function_definition';

export const isPublic = ({ name }: Definition): boolean => !name.startsWith('_');

export const lineOf = (node: SyntaxNode): number => node.startPosition.row + 1;

/** `a.b[i].c` is `['a', 'b', '', 'c']`. The first is empty where it starts with no name. */
export function chainOf(node: SyntaxNode | undefined): string[] {
  const names: string[] = [];
  let part = node;
  while (part?.type === 'attribute' || part?.type === 'subscript') {
    names.push(field(part, 'attribute')?.text ?? '');
    part = field(part, 'object') ?? field(part, 'value');
  }
  return [part?.type === 'identifier' ? part.text : '', ...names.reverse()];
}

export const calleeOf = (call: SyntaxNode): string[] => chainOf(field(call, 'function'));

/** The statements of a module, a function or a class, without comments. */
export function statementsOf(node: SyntaxNode): SyntaxNode[] {
  const block = node.type === 'module' ? node : field(node, 'body');
  return (block?.namedChildren ?? []).filter(({ type }) => type !== 'comment');
}

export function isDocstring(statement: SyntaxNode): boolean {
  return statement.type === 'expression_statement' && statement.firstNamedChild?.type === 'string';
}

/** The nodes of these types that run with `scope` itself: not those in functions inside it. */
export function ownNodes(scope: SyntaxNode, types: readonly string[]): SyntaxNode[] {
  const found: SyntaxNode[] = [];
  let skipUntil = 0;
  for (const node of scope.descendantsOfType([...types, 'function_definition', 'lambda'])) {
    if (node.id === scope.id || node.startIndex < skipUntil) continue;
    if (types.includes(node.type)) found.push(node);
    if (isFunction(node) || node.type === 'lambda') skipUntil = node.endIndex;
  }
  return found;
}

function decoratorsOf({ parent }: SyntaxNode): string[] {
  if (parent?.type !== 'decorated_definition') return [];
  const decorators = parent.namedChildren.filter(({ type }) => type === 'decorator');
  return decorators.map(({ text }) => /[\w.]+/.exec(text)?.[0] ?? '');
}

/** What a module or a class defines, under `if` and `try` too. Of two with one name, the last. */
export function definitionsIn(scope: SyntaxNode): Definition[] {
  const definitions = new Map<string, Definition>();
  let skipUntil = 0;
  for (const node of ownNodes(scope, ['function_definition', 'class_definition'])) {
    if (node.startIndex < skipUntil) continue;
    const name = field(node, 'name')?.text ?? '';
    definitions.set(name, { name, node, decorators: decoratorsOf(node) });
    skipUntil = node.endIndex;
  }
  return [...definitions.values()];
}

export function methodsOf(node: SyntaxNode): Definition[] {
  return isClass(node) ? definitionsIn(node).filter((member) => isFunction(member.node)) : [];
}

/** The last names of a class's bases: `enum.Enum` gives `Enum`, and `Protocol[T]` `Protocol`. */
export function basesOf(node: SyntaxNode): string[] {
  const bases = field(node, 'superclasses')?.namedChildren ?? [];
  return bases.flatMap((base) => chainOf(base).findLast((name) => name !== '') ?? []);
}

/** The targets of `a, b.c = …`, one by one. */
export function targetsOf(target: SyntaxNode | undefined): SyntaxNode[] {
  if (!target) return [];
  const isGroup = /_list$|_pattern$|^as_pattern_target$/.test(target.type);
  return isGroup ? target.namedChildren.flatMap(targetsOf) : [target];
}

/** Each name that an import statement binds, with the dotted name that it stands for. */
export function importedNames(statement: SyntaxNode): [string, string][] {
  const module = field(statement, 'module_name')?.text;
  return statement.childrenForFieldName('name').map((item) => {
    const name = (field(item, 'name') ?? item).text;
    const alias = field(item, 'alias')?.text;
    if (module !== undefined) return [alias ?? name, `${module}.${name}`];
    const [top = name] = name.split('.');
    return alias === undefined ? [top, top] : [alias, name];
  });
}
