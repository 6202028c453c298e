import type { AnyNode, Program } from 'acorn';
import { isFunction } from '../../../syntax/javascript/nodes.js';
import type { SourceFile } from '../../../syntax/source-file.js';
import { effectsAmong } from '../effects.js';
import { MODULE_SYMBOL, type Outline, type OutlineSymbol, type SymbolKind } from '../outline.js';
import { conductOf, loadTimeConductOf, walkLoadTime } from './conduct.js';
import {
  commonJsExportName,
  declarationIn,
  definitionsOf,
  propertiesOf,
  type Definition,
  type Definitions,
} from './definitions.js';
import { chainOf, contains, isClass, requiredModule, typeOf } from './nodes.js';
import { isConstructorFunction, stateOf } from './state.js';

const TYPE_KINDS = new Map<string, SymbolKind>([
  ['TSInterfaceDeclaration', 'type'],
  ['TSTypeAliasDeclaration', 'type'],
  ['TSModuleDeclaration', 'type'],
  ['TSEnumDeclaration', 'enum'],
  ['TSDeclareFunction', 'function'],
]);

/** Built-ins whose calls only make values. The empty name is a method of a literal. */
const VALUE_MAKERS =
  /^(?:|Object|Symbol|(?:Weak)?(?:Map|Set)|RegExp|Date|URL|Number|String|Boolean|BigInt|Math|JSON|\w*Array|Buffer|parseInt|parseFloat|require)$/;

function kindOf(definition: Definition): SymbolKind {
  const { value } = definition;
  if (isClass(value) || isConstructorFunction(definition)) return 'class';
  return isFunction(value) ? 'function' : (TYPE_KINDS.get(value.type) ?? 'constant');
}

function isBehaviour(node: AnyNode, { declared }: Definitions): boolean {
  if (isFunction(node) || isClass(node) || node.type.startsWith('JSX')) return true;
  if (node.type === 'CallExpression' || node.type === 'NewExpression') {
    const [root = ''] = chainOf(node.callee);
    return !VALUE_MAKERS.test(root) && !declared.has(root);
  }
  return /^(?:(?:Await|Import|TaggedTemplate)Expression|(?:Throw|While)Statement)$/.test(node.type);
}

function passesOn(value: AnyNode, file: Definitions): boolean {
  if (value.type === 'SpreadElement') return passesOn(value.argument, file);
  if (value.type === 'Property') return passesOn(value.value, file);
  if (value.type === 'ObjectExpression') {
    return value.properties.every((property) => passesOn(property, file));
  }
  return requiredModule(value) !== undefined || file.imported.has(chainOf(value)[0] ?? '');
}

function isBarrelStatement(statement: AnyNode, file: Definitions): boolean {
  const node = declarationIn(statement);
  if (/^(?:TSImport|Import|Export|Empty)/.test(typeOf(node))) return true;
  if (node.type === 'VariableDeclaration') {
    return node.declarations.every(({ init }) => init && passesOn(init, file));
  }
  if (node.type !== 'ExpressionStatement') return passesOn(node, file);
  const { expression } = node;
  if (expression.type !== 'AssignmentExpression') return expression.type === 'Literal';
  return commonJsExportName(expression) !== undefined && passesOn(expression.right, file);
}

function entryOf(text: string, program: Program, file: Definitions): string | undefined {
  if (text.startsWith('#!')) return 'has a shebang';
  const members = file.defaultValue ? propertiesOf(file.defaultValue) : [];
  const handler = members.find(({ name }) => name === 'fetch' || name === 'scheduled');
  if (handler) return `its default export has ${handler.name}`;
  let listens = false;
  walkLoadTime(program, (node) => {
    listens ||= node.type === 'CallExpression' && chainOf(node.callee).at(-1) === 'listen';
  });
  return listens ? 'calls listen() as it loads' : undefined;
}

function symbolsOf(source: SourceFile, program: Program, file: Definitions): OutlineSymbol[] {
  const named = [...file.declared].map(([name, { value }]) => {
    return [name, conductOf(value, file)] as const;
  });
  const effectsOf = effectsAmong(new Map(named));
  const effects = effectsOf(loadTimeConductOf(program, file));
  return [
    { qualname: MODULE_SYMBOL, kind: 'module', line: 1, effects },
    ...file.exported.map((definition) => ({
      qualname: definition.name,
      kind: kindOf(definition),
      line: source.lines.locate(definition.start).line,
      effects: effectsOf(conductOf(definition.value, file)),
    })),
  ];
}

export function outlineScript(source: SourceFile, program: Program): Outline {
  const file = definitionsOf(program);
  // A component's markup is code too, though it is not in the tree.
  const hasMarkup = source.language === 'component';
  return {
    symbols: symbolsOf(source, program, file),
    entry: entryOf(source.text, program, file),
    state: stateOf(program, file),
    isBarrel: !hasMarkup && program.body.every((statement) => isBarrelStatement(statement, file)),
    isDataOnly: !hasMarkup && !contains(program, (node) => isBehaviour(node, file)),
    hasClass: contains(program, isClass),
  };
}
