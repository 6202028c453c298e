import type { SourceFile } from '../../../syntax/source-file.js';
import type { SyntaxNode } from '../../../syntax/tree-sitter.js';
import { effectsAmong, type Conduct } from '../effects.js';
import { MODULE_SYMBOL, type Outline, type OutlineSymbol } from '../outline.js';
import {
  conductOf,
  globalsOf,
  loadTimeConductOf,
  moduleNamesOf,
  writesOf,
  WRITING_NODES,
  type ModuleNames,
} from './conduct.js';
import {
  basesOf,
  calleeOf,
  definitionsIn,
  field,
  isClass,
  isDocstring,
  isPublic,
  lineOf,
  methodsOf,
  ownNodes,
  statementsOf,
  type Definition,
} from './nodes.js';

const MAIN_GUARD = /^\(?(?:__name__\s*==\s*['"]__main__['"]|['"]__main__['"]\s*==\s*__name__)/;
const CONTAINERS = /^(?:dict|list|set|defaultdict|OrderedDict|Counter|deque|Weak\w+)$/;
const VALUE_MAKERS =
  /^(?:frozenset|tuple|range|int|float|str|bytes|bool|object|len|sorted|compile|Decimal|Fraction|Path|date|datetime|timedelta|TypeVar|NewType|ParamSpec|namedtuple|NamedTuple|TypedDict|MappingProxyType|\w*Enum|auto|field|Field|getenv|get|join|split|format)$/;
const ENUM_BASES = /(?:Enum|Flag)$/;
const RECORD_BASES = /^(?:TypedDict|NamedTuple|Protocol)$/;

/** An enum, a protocol, or a class that only lists fields: a type rather than code. */
function isTypeClass({ node }: Definition): boolean {
  if (!isClass(node)) return false;
  const isDeclared = basesOf(node).some((base) => ENUM_BASES.test(base) || RECORD_BASES.test(base));
  return isDeclared || methodsOf(node).length === 0;
}

function makesValue(call: SyntaxNode): boolean {
  const name = calleeOf(call).at(-1) ?? '';
  return call.parent?.type === 'decorator' || VALUE_MAKERS.test(name) || CONTAINERS.test(name);
}

function isDataOnly(root: SyntaxNode, definitions: Definition[]): boolean {
  const isTypeName = (call: SyntaxNode): boolean =>
    definitions.some(({ name }) => name === calleeOf(call)[0]);
  return (
    definitions.every(isTypeClass) &&
    ownNodes(root, ['lambda']).length === 0 &&
    ownNodes(root, ['call']).every((call) => makesValue(call) || isTypeName(call))
  );
}

function isBarrelStatement(statement: SyntaxNode): boolean {
  const isImport = /^(?:future_)?import_/.test(statement.type);
  return isImport || isDocstring(statement) || /^__\w+__\s*[:=]/.test(statement.text);
}

function hasInstanceState({ node, decorators }: Definition): boolean {
  if (!isClass(node)) return false;
  if (decorators.some((name) => /(?:^|\.)(?:dataclass|define)$/.test(name))) return true;
  const writes = node.descendantsOfType(WRITING_NODES).flatMap(writesOf);
  return writes.some(({ root, how }) => root === 'self' && how === 'member');
}

/** `add` and `update` surely change a set. On a client or a session they may mean anything. */
function isPlainContainer(value: SyntaxNode | undefined): boolean {
  return value?.type !== 'call' || CONTAINERS.test(calleeOf(value).at(-1) ?? '');
}

function mutatedVariable({ node }: Definition, names: ModuleNames): string | undefined {
  const { writes } = conductOf(node, names);
  const globals = globalsOf(node);
  const all = node.descendantsOfType(WRITING_NODES).flatMap(writesOf);
  return all.find(({ root, how }) => {
    if (!writes.has(root) || !(names.variables.has(root) || globals.has(root))) return false;
    return how !== 'method' || isPlainContainer(names.variables.get(root));
  })?.root;
}

function stateOf(definitions: Definition[], names: ModuleNames): string | undefined {
  const code = definitions.filter((definition) => !isTypeClass(definition));
  const stateful = code.find(hasInstanceState);
  if (stateful) return `class ${stateful.name} has instance state`;
  const variable = code.map((definition) => mutatedVariable(definition, names)).find(Boolean);
  return variable && `mutates its module state (${variable})`;
}

function entryOf(root: SyntaxNode, text: string): string | undefined {
  if (text.startsWith('#!')) return 'has a shebang';
  const isGuard = (statement: SyntaxNode): boolean =>
    statement.type === 'if_statement' && MAIN_GUARD.test(field(statement, 'condition')?.text ?? '');
  return statementsOf(root).some(isGuard) ? 'has a __main__ guard' : undefined;
}

function methodSymbols(
  owner: Definition,
  names: ModuleNames,
  named: Map<string, Conduct>,
): OutlineSymbol[] {
  const methods = methodsOf(owner.node).map((method) => {
    return { ...method, conduct: conductOf(method.node, names) };
  });
  if (methods.length === 0) return [];
  const siblings = methods.map(({ name, conduct }) => [`self.${name}`, conduct] as const);
  const effectsOf = effectsAmong(new Map([...named, ...siblings]));
  return methods.filter(isPublic).map(({ name, node, conduct }) => ({
    qualname: `${owner.name}.${name}`,
    kind: 'method',
    line: lineOf(node),
    effects: effectsOf(conduct),
  }));
}

function symbolsOf(root: SyntaxNode, all: Definition[], names: ModuleNames): OutlineSymbol[] {
  const definitions = all.map((one) => ({ ...one, conduct: conductOf(one.node, names) }));
  const named = new Map(definitions.map(({ name, conduct }) => [name, conduct]));
  const effectsOf = effectsAmong(named);
  const effects = effectsOf(loadTimeConductOf(root, names));
  return [
    { qualname: MODULE_SYMBOL, kind: 'module', line: 1, effects },
    ...definitions.filter(isPublic).flatMap((definition): OutlineSymbol[] => [
      {
        qualname: definition.name,
        kind: isClass(definition.node) ? 'class' : 'function',
        line: lineOf(definition.node),
        effects: effectsOf(definition.conduct),
      },
      ...methodSymbols(definition, names, named),
    ]),
  ];
}

export function outlinePython(root: SyntaxNode, { text }: SourceFile): Outline {
  const definitions = definitionsIn(root);
  const names = moduleNamesOf(root);
  return {
    symbols: symbolsOf(root, definitions, names),
    entry: entryOf(root, text),
    runsOnLoad: ownNodes(root, ['call']).some(
      ({ parent }) => parent?.type === 'expression_statement',
    ),
    state: stateOf(definitions, names),
    isBarrel: statementsOf(root).every(isBarrelStatement),
    isDataOnly: isDataOnly(root, definitions),
    hasClass: definitions.some((one) => isClass(one.node) && !isTypeClass(one)),
  };
}
