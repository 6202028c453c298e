import type { SyntaxNode } from '../../tree-sitter.js';
import type { Catch, Expression, Statement } from '../form.js';
import { nameIn } from '../walk.js';
import { lowerAnnotation } from './annotations.js';
import { INTRINSIC, partsOf, type Builder } from './builder.js';
import { lowerDefinition } from './definitions.js';
import { lowerMatch } from './match.js';
import { lowerTarget } from './targets.js';

type Lowering = (b: Builder, node: SyntaxNode) => Statement[];

/** The exception that is being handled, which a bare `raise` throws again. */
const CAUGHT = '<caught>';
const ITEM = '<item>';

const withoutSpace = (node: SyntaxNode | null): string => node?.text.replace(/[\s\\]/g, '') ?? '';

function childOfType(node: SyntaxNode | undefined, type: string): SyntaxNode | undefined {
  return partsOf(node).find((child) => child.type === type);
}

function clauseBody(b: Builder, node: SyntaxNode, type: string): Statement[] {
  return b.block(childOfType(childOfType(node, type), 'block'));
}

const lowerImport: Lowering = (b, node) => {
  const from = withoutSpace(node.childForFieldName('module_name'));
  if (childOfType(node, 'wildcard_import')) b.starImports.push(from);
  return node.childrenForFieldName('name').map((taken) => {
    const alias = taken.childForFieldName('alias')?.text;
    const dotted = withoutSpace(taken.childForFieldName('name') ?? taken);
    // `import a.b` binds `a`.
    const name = alias ? dotted : dotted.replace(/\..*/, '');
    const source = from ? { specifier: from, name } : { specifier: name };
    return b.assign(taken, b.variable(taken, alias ?? name), {
      kind: 'import',
      at: b.span(taken),
      ...source,
    });
  });
};

const lowerIf: Lowering = (b, node) => {
  const branches = [node, ...partsOf(node).filter(({ type }) => type === 'elif_clause')];
  const chain = (otherwise: Statement[], branch: SyntaxNode): Statement[] => [
    b.when(
      branch,
      b.field(branch, 'condition'),
      b.block(branch.childForFieldName('consequence')),
      otherwise,
    ),
  ];
  return branches.reduceRight(chain, clauseBody(b, node, 'else_clause'));
};

const lowerFor: Lowering = (b, node) => {
  // The variable outlives the loop.
  const target = lowerTarget(b, node.childForFieldName('left'));
  const body = [
    b.assign(node, target, b.name(node, ITEM)),
    ...b.block(node.childForFieldName('body')),
  ];
  const otherwise = clauseBody(b, node, 'else_clause');
  return [
    {
      kind: 'loop',
      at: b.span(node),
      target: b.name(node, ITEM),
      over: b.field(node, 'right'),
      body,
      otherwise,
    },
  ];
};

const lowerWhile: Lowering = (b, node) => {
  const body = b.when(node, b.field(node, 'condition'), b.block(node.childForFieldName('body')));
  return [
    { kind: 'loop', at: b.span(node), body: [body], otherwise: clauseBody(b, node, 'else_clause') },
  ];
};

/** Splits `value as target`. */
function aliased(node: SyntaxNode | undefined): (SyntaxNode | undefined)[] {
  return node?.type === 'as_pattern' ? partsOf(node) : [node];
}

function lowerExcept(b: Builder, clause: SyntaxNode): Catch {
  // Python 2 writes `except Error, name`.
  const [caught, oldAlias] = clause.childrenForFieldName('value');
  const [type, alias = oldAlias] = aliased(caught);
  const types = type?.type === 'tuple' ? partsOf(type) : type ? [type] : [];
  const naming = alias ? [b.assign(alias, lowerTarget(b, alias), b.name(alias, CAUGHT))] : [];
  return {
    at: b.span(clause),
    types: types.map((one) => b.expression(one)),
    target: b.name(clause, CAUGHT),
    body: [...naming, ...b.block(childOfType(clause, 'block'))],
  };
}

const lowerTry: Lowering = (b, node) => [
  {
    kind: 'try',
    at: b.span(node),
    body: b.block(node.childForFieldName('body')),
    catches: partsOf(node)
      .filter(({ type }) => type.startsWith('except'))
      .map((clause) => lowerExcept(b, clause)),
    otherwise: clauseBody(b, node, 'else_clause'),
    finally: clauseBody(b, node, 'finally_clause'),
  },
];

function aroundItem(b: Builder, item: SyntaxNode, body: Statement[]): Statement[] {
  const [manager, alias] = aliased(partsOf(item)[0]);
  const value = b.expression(manager);
  if (value.kind === 'call' && nameIn(value.callee) === 'suppress') {
    const catches = [{ at: b.span(item), types: value.args.map((type) => type.value), body: [] }];
    return [{ kind: 'try', at: b.span(item), body, catches, finally: [] }];
  }
  const isAsync = item.parent?.parent?.firstChild?.type === 'async';
  const opened = b.call(item, INTRINSIC.enter, value);
  const entered: Expression = isAsync ? { kind: 'await', at: b.span(item), value: opened } : opened;
  return [b.assign(item, lowerTarget(b, alias), entered), ...body];
}

const lowerWith: Lowering = (b, node) =>
  partsOf(childOfType(node, 'with_clause')).reduceRight(
    (body, item) => aroundItem(b, item, body),
    b.block(node.childForFieldName('body')),
  );

const lowerReturn: Lowering = (b, node) => {
  const value = b.expression(partsOf(node)[0]);
  const second = value.kind === 'list' ? value.items[1] : undefined;
  if (second && !second.spread) second.value = b.call(node, INTRINSIC.status, second.value);
  return [{ kind: 'return', at: b.span(node), value }];
};

const lowerRaise: Lowering = (b, node) => {
  const [error] = partsOf(node);
  return [
    { kind: 'throw', at: b.span(node), value: error ? b.expression(error) : b.name(node, CAUGHT) },
  ];
};

const lowerAssert: Lowering = (b, node) => {
  const failure: Statement = {
    kind: 'throw',
    at: b.span(node),
    value: b.call(node, 'AssertionError'),
  };
  return [b.when(node, b.expression(partsOf(node)[0]), [], [failure])];
};

/** A generator is followed as far as its first `yield`, as a context manager or a dependency is. */
const lowerExpressions: Lowering = (b, node) =>
  partsOf(node).flatMap((part) => {
    if (part.type === 'yield') return lowerReturn(b, part);
    const isInert = part.type === 'string' || part.type === 'ellipsis';
    return isInert ? [] : [b.evaluate(part, b.expression(part))];
  });

const lowerPrint: Lowering = (b, node) => {
  const args = node.childrenForFieldName('argument').map((one) => b.expression(one));
  return [b.evaluate(node, b.call(node, 'print', ...args))];
};

const lowerOuterNames: Lowering = (b, node) => {
  for (const name of partsOf(node)) b.namespace.outer.add(name.text);
  return [];
};

const lowerTypeAlias: Lowering = (b, node) => {
  const [name, type] = partsOf(node);
  return name ? [b.assign(node, b.variable(name), lowerAnnotation(b, type))] : [];
};

const lowerOneDefinition: Lowering = (b, node) => [lowerDefinition(b, node)];

const LOWERINGS: Record<string, Lowering> = {
  expression_statement: lowerExpressions,
  import_statement: lowerImport,
  import_from_statement: lowerImport,
  function_definition: lowerOneDefinition,
  class_definition: lowerOneDefinition,
  decorated_definition: lowerOneDefinition,
  type_alias_statement: lowerTypeAlias,
  if_statement: lowerIf,
  for_statement: lowerFor,
  while_statement: lowerWhile,
  try_statement: lowerTry,
  with_statement: lowerWith,
  match_statement: lowerMatch,
  return_statement: lowerReturn,
  raise_statement: lowerRaise,
  assert_statement: lowerAssert,
  print_statement: lowerPrint,
  global_statement: lowerOuterNames,
  nonlocal_statement: lowerOuterNames,
  break_statement: (b, node) => [{ kind: 'break', at: b.span(node) }],
  continue_statement: (b, node) => [{ kind: 'continue', at: b.span(node) }],
};

export function lowerStatement(b: Builder, node: SyntaxNode): Statement[] {
  return LOWERINGS[node.type]?.(b, node) ?? [];
}
