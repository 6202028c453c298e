import type { SyntaxNode } from '../../tree-sitter.js';
import type { Catch, Expression, Pattern, Statement } from '../form.js';
import { lowerType } from './access.js';
import { childOfType, childrenOf, field, type Builder } from './builder.js';
import { constantsIn, lowerClass, lowerFunction } from './definitions.js';
import { Namespace, constantName } from './names.js';
import { lowerPattern } from './patterns.js';

type Lowering = (b: Builder, node: SyntaxNode) => Statement[];

/** No program can spell this name. */
const SWITCHED = '<switched>';

function evaluate(b: Builder, node: SyntaxNode, value: Expression): Statement[] {
  return [{ kind: 'evaluate', at: b.span(node), value }];
}

function valuesOf(b: Builder, node: SyntaxNode): Expression[] {
  return childrenOf(node).flatMap((child) =>
    child.type === 'sequence_expression' ? valuesOf(b, child) : b.expression(child, node),
  );
}

const lowerBlock: Lowering = (b, node) => childrenOf(node).flatMap((child) => b.statements(child));

const lowerExpressionStatement: Lowering = (b, node) => {
  const [value] = childrenOf(node);
  if (value?.type !== 'throw_expression') return evaluate(b, node, b.expression(value, node));
  return [{ kind: 'throw', at: b.span(node), value: b.expression(childrenOf(value)[0], node) }];
};

const lowerIf: Lowering = (b, node) => {
  const clauses = [node, ...childrenOf(node).filter(({ type }) => type.startsWith('else_'))];
  const arms = clauses.map((clause) => {
    const condition = field(clause, 'condition');
    const test = condition && b.expression(condition, clause);
    return { at: b.span(clause), test, then: b.statements(field(clause, 'body')) };
  });
  return arms.reduceRight<Statement[]>(
    (otherwise, { at, test, then }) => (test ? [{ kind: 'if', at, test, then, otherwise }] : then),
    [],
  );
};

function caseBody(b: Builder, clause: SyntaxNode): Statement[] {
  const nodes = childrenOf(clause).slice(field(clause, 'value') ? 1 : 0);
  return nodes.flatMap((child) => b.statements(child));
}

/** A switch becomes a chain of ifs, in which a case that falls through repeats the next one. */
const lowerSwitch: Lowering = (b, node) => {
  const at = b.span(node);
  const value = b.expression(field(node, 'condition'), node);
  const clauses = childrenOf(field(node, 'body'));
  const bodies = clauses.map((clause) => caseBody(b, clause));
  for (let index = bodies.length - 2; index >= 0; index--) {
    const body = bodies[index] ?? [];
    const leaves = ['break', 'continue', 'return', 'throw'].includes(body.at(-1)?.kind ?? '');
    if (!leaves) bodies[index] = [...body, ...(bodies[index + 1] ?? [])];
  }
  const cases = clauses.flatMap((clause, index): Statement[] => {
    const label = field(clause, 'value');
    if (!label) return [];
    const test = b.equals(clause, b.name(clause, SWITCHED), b.expression(label, clause));
    const then: Statement[] = [...(bodies[index] ?? []), { kind: 'break', at }];
    return [{ kind: 'if', at: b.span(clause), test, then, otherwise: [] }];
  });
  const fallback = bodies[clauses.findIndex(({ type }) => type === 'default_statement')] ?? [];
  const subject: Statement = { kind: 'declare', at, target: b.name(node, SWITCHED), value };
  return [{ kind: 'block', at, breakable: true, body: [subject, ...cases, ...fallback] }];
};

const lowerForEach: Lowering = (b, node) => {
  const at = b.span(node);
  const [items, item = node] = childrenOf(node);
  const [key, value] = item.type === 'pair' ? childrenOf(item) : [undefined, item];
  const parts = [key, value].flatMap((part, position) =>
    part ? [{ key: b.literal(part, position), target: lowerPattern(b, part) }] : [],
  );
  const target: Pattern = { kind: 'unpack', at, parts };
  const over = b.call(node, '<entries>', b.expression(items, node));
  return [{ kind: 'loop', at, target, over, body: b.statements(field(node, 'body')) }];
};

/** A counter takes many values, so it is stepped before the body, which makes it unknown. */
const lowerLoop: Lowering = (b, node) => {
  const head = ['initialize', 'update', 'condition']
    .flatMap((name) => field(node, name) ?? [])
    .flatMap((part) => evaluate(b, part, b.expression(part, node)));
  const body = node
    .childrenForFieldName('body')
    .flatMap((child) => b.statements(child ?? undefined));
  return [{ kind: 'loop', at: b.span(node), body: [...head, ...body] }];
};

function lowerCatch(b: Builder, node: SyntaxNode): Catch {
  const variable = field(node, 'name');
  return {
    at: b.span(node),
    types: childrenOf(field(node, 'type')).flatMap((type) => lowerType(b, type) ?? []),
    target: variable && lowerPattern(b, variable),
    body: b.statements(field(node, 'body')),
  };
}

const lowerTry: Lowering = (b, node) => {
  const body = b.statements(field(node, 'body'));
  const clauses = childrenOf(node).filter(({ type }) => type === 'catch_clause');
  const catches = clauses.map((clause) => lowerCatch(b, clause));
  const last = childOfType(node, 'finally_clause');
  return [
    { kind: 'try', at: b.span(node), body, catches, finally: last ? lowerBlock(b, last) : [] },
  ];
};

const enterNamespace: Lowering = (b, node) => {
  b.namespace = new Namespace(field(node, 'name')?.text ?? '');
  return b.statements(field(node, 'body'));
};

const addImports: Lowering = (b, node) => {
  const prefix = childOfType(node, 'namespace_name')?.text;
  for (const clause of childrenOf(field(node, 'body') ?? node)) {
    const name = [prefix, childrenOf(clause)[0]?.text].filter(Boolean).join('\\');
    const kind = (field(clause, 'type') ?? field(node, 'type'))?.text.toLowerCase() ?? 'class';
    if (kind === 'class' || kind === 'function')
      b.namespace.use(kind, name, field(clause, 'alias')?.text);
  }
  return [];
};

const declareClass: Lowering = (b, node) => {
  const name = b.namespace.declared(field(node, 'name')?.text ?? '');
  b.declare(node, name, lowerClass(b, node, name));
  return [];
};

const declareFunction: Lowering = (b, node) => {
  b.declare(node, field(node, 'name')?.text.toLowerCase() ?? '', lowerFunction(b, node));
  return [];
};

const declareConstants: Lowering = (b, node) => {
  for (const { name, value } of constantsIn(b, node)) b.declare(node, constantName(name), value);
  return [];
};

const declareGlobals: Lowering = (b, node) => {
  for (const variable of childrenOf(node)) b.variables.global.add(variable.text);
  return [];
};

/** A static variable is taken to be on its first call. */
const declareStatics: Lowering = (b, node) =>
  childrenOf(node).map((one) => ({
    kind: 'declare',
    at: b.span(one),
    target: lowerPattern(b, field(one, 'name') ?? one),
    value: b.expression(field(one, 'value'), one),
  }));

const LOWERINGS: Record<string, Lowering> = {
  program: lowerBlock,
  compound_statement: lowerBlock,
  colon_block: lowerBlock,
  declare_statement: lowerBlock,
  expression_statement: lowerExpressionStatement,
  echo_statement: (b, node) => evaluate(b, node, b.call(node, 'echo', ...valuesOf(b, node))),
  exit_statement: (b, node) => evaluate(b, node, b.call(node, 'exit', ...valuesOf(b, node))),
  goto_statement: (b, node) => evaluate(b, node, b.call(node, 'goto')),
  return_statement: (b, node) => [
    { kind: 'return', at: b.span(node), value: valuesOf(b, node)[0] },
  ],
  break_statement: (b, node) => [{ kind: 'break', at: b.span(node) }],
  continue_statement: (b, node) => [{ kind: 'continue', at: b.span(node) }],
  if_statement: lowerIf,
  switch_statement: lowerSwitch,
  foreach_statement: lowerForEach,
  for_statement: lowerLoop,
  while_statement: lowerLoop,
  do_statement: lowerLoop,
  try_statement: lowerTry,
  namespace_definition: enterNamespace,
  namespace_use_declaration: addImports,
  class_declaration: declareClass,
  trait_declaration: declareClass,
  interface_declaration: declareClass,
  enum_declaration: declareClass,
  function_definition: declareFunction,
  const_declaration: declareConstants,
  global_declaration: declareGlobals,
  function_static_declaration: declareStatics,
};

export function lowerStatement(b: Builder, node: SyntaxNode): Statement[] {
  return LOWERINGS[node.type]?.(b, node) ?? [];
}
