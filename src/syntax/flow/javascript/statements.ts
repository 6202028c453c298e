import type * as Js from 'acorn';
import { childrenOf } from '../../javascript/walk.js';
import type { Catch, Entry, Expression, Statement } from '../form.js';
import { lowerPattern } from './definitions.js';
import { lowerExpression } from './expressions.js';
import { keyName, type Builder } from './nodes.js';

/** No program can spell this name. */
const SWITCHED = '<switched>';
const HOLDS_STATEMENTS = /Statement$|^SwitchCase$|^CatchClause$/;

interface EnumDeclaration extends Js.Node {
  id: Js.Identifier;
  members?: { id: Js.AnyNode; initializer?: Js.AnyNode }[];
}

interface NamespaceDeclaration extends Js.Node {
  id: Js.AnyNode;
  declare?: boolean;
  body?: { body?: Js.AnyNode[] };
}

/** The names that `var` declares, which belong to the whole function. */
export function varsIn(node: Js.AnyNode): string[] {
  if (node.type === 'VariableDeclaration' && node.kind === 'var') {
    return node.declarations.map(({ id }) => keyName(id));
  }
  const mayHold = HOLDS_STATEMENTS.test(node.type) && node.type !== 'ExpressionStatement';
  return mayHold ? childrenOf(node).flatMap(varsIn) : [];
}

function lowerVariables(b: Builder, node: Js.VariableDeclaration): Statement[] {
  return node.declarations.flatMap(({ id, init }): Statement[] => {
    const at = b.span(node);
    const target = lowerPattern(b, id);
    const value = init ? b.named(init, keyName(id)) : undefined;
    if (node.kind !== 'var' || target.kind !== 'name')
      return [{ kind: 'declare', at, target, value }];
    return value ? [{ kind: 'evaluate', at, value: { kind: 'assign', at, target, value } }] : [];
  });
}

function lowerEnum(b: Builder, node: EnumDeclaration): Statement {
  const at = b.span(node);
  const entries = (node.members ?? []).map(({ id, initializer }, index): Entry => ({
    key: b.literal(id, keyName(id)),
    value: initializer ? lowerExpression(b, initializer) : b.literal(id, index),
  }));
  return {
    kind: 'declare',
    at,
    target: b.name(node, node.id.name),
    value: { kind: 'object', at, entries },
  };
}

/** A namespace becomes a function that is called at once, and returns its members. */
function lowerNamespace(b: Builder, node: NamespaceDeclaration): Statement[] {
  if (node.declare || !Array.isArray(node.body?.body)) return [];
  const at = b.span(node);
  const members = node.body.body.map(
    (one) => (one.type === 'ExportNamedDeclaration' && one.declaration) || one,
  );
  const body = lowerBody(b, members);
  // One that holds only types may share its name with a class.
  if (body.length === 0) return [];
  const entries = body.flatMap((one): Entry[] =>
    one.kind === 'declare' && one.target.kind === 'name'
      ? [{ key: b.literal(node, one.target.name), value: b.name(node, one.target.name) }]
      : [],
  );
  body.push({ kind: 'return', at, value: { kind: 'object', at, entries } });
  const callee: Expression = { kind: 'function', at, definition: { at, parameters: [], body } };
  return [
    {
      kind: 'declare',
      at,
      target: b.name(node, keyName(node.id)),
      value: { kind: 'call', at, callee, args: [] },
    },
  ];
}

function leavesSwitch(statement: Statement | undefined): boolean {
  if (statement?.kind === 'block' && !statement.breakable)
    return leavesSwitch(statement.body.at(-1));
  return ['break', 'continue', 'return', 'throw'].includes(statement?.kind ?? '');
}

/** A switch becomes a chain of ifs, in which a case that falls through repeats the next one. */
function lowerSwitch(b: Builder, node: Js.SwitchStatement): Statement {
  const bodies = node.cases.map((clause) => lowerBody(b, clause.consequent));
  for (let index = bodies.length - 2; index >= 0; index--) {
    const body = bodies[index] ?? [];
    if (!leavesSwitch(body.at(-1))) bodies[index] = [...body, ...(bodies[index + 1] ?? [])];
  }
  const cases = node.cases.flatMap((clause, index): Statement[] => {
    if (!clause.test) return [];
    const at = b.span(clause);
    const [left, right] = [b.name(clause, SWITCHED), lowerExpression(b, clause.test)];
    const test: Expression = { kind: 'binary', at, operator: '==', left, right };
    return [
      {
        kind: 'if',
        at,
        test,
        then: [...(bodies[index] ?? []), { kind: 'break', at }],
        otherwise: [],
      },
    ];
  });
  const at = b.span(node);
  const value = lowerExpression(b, node.discriminant);
  const subject: Statement = { kind: 'declare', at, target: b.name(node, SWITCHED), value };
  const fallback = bodies[node.cases.findIndex((clause) => !clause.test)] ?? [];
  return { kind: 'block', at, breakable: true, body: [subject, ...cases, ...fallback] };
}

function lowerTry(b: Builder, node: Js.TryStatement): Statement {
  const catches = (node.handler ? [node.handler] : []).map((clause): Catch => ({
    at: b.span(clause),
    types: [],
    target: clause.param ? lowerPattern(b, clause.param) : undefined,
    body: lowerStatement(b, clause.body),
  }));
  const last = node.finalizer ? lowerStatement(b, node.finalizer) : [];
  return {
    kind: 'try',
    at: b.span(node),
    body: lowerStatement(b, node.block),
    catches,
    finally: last,
  };
}

function lowerForEach(b: Builder, node: Js.ForOfStatement | Js.ForInStatement): Statement {
  const at = b.span(node);
  const declared =
    node.left.type === 'VariableDeclaration' ? node.left.declarations[0]?.id : node.left;
  const items = lowerExpression(b, node.right);
  const callee = b.member(node, b.name(node, 'Object'), 'keys');
  return {
    kind: 'loop',
    at,
    target: declared && lowerPattern(b, declared),
    over:
      node.type === 'ForOfStatement'
        ? items
        : { kind: 'call', at, callee, args: [{ value: items }] },
    body: lowerStatement(b, node.body),
  };
}

/** A counter takes many values, so it is declared with an unknown one. */
function lowerLoop(
  b: Builder,
  node: Js.ForStatement | Js.WhileStatement | Js.DoWhileStatement,
): Statement {
  const at = b.span(node);
  const start = node.type === 'ForStatement' && node.init ? lowerStatement(b, node.init) : [];
  const counters = start.map((statement): Statement =>
    statement.kind === 'declare'
      ? { ...statement, value: { kind: 'other', at, parts: [] } }
      : statement,
  );
  const test = node.test ? lowerStatement(b, node.test) : [];
  return { kind: 'loop', at, body: [...counters, ...test, ...lowerStatement(b, node.body)] };
}

function lowerOther(b: Builder, node: Js.AnyNode): Statement[] {
  const type: string = node.type;
  if (type === 'TSEnumDeclaration') return [lowerEnum(b, node as EnumDeclaration)];
  if (type === 'TSModuleDeclaration')
    return lowerNamespace(b, node as Js.Node as NamespaceDeclaration);
  if (!type.endsWith('Expression')) return [];
  return [{ kind: 'evaluate', at: b.span(node), value: lowerExpression(b, node) }];
}

function lowerStatement(b: Builder, node: Js.AnyNode): Statement[] {
  const at = b.span(node);
  switch (node.type) {
    case 'ExpressionStatement':
      return [{ kind: 'evaluate', at, value: lowerExpression(b, node.expression) }];
    case 'VariableDeclaration':
      return lowerVariables(b, node);
    case 'FunctionDeclaration':
    case 'ClassDeclaration': {
      const target = b.name(node, node.id?.name ?? 'default');
      return node.body ? [{ kind: 'declare', at, target, value: lowerExpression(b, node) }] : [];
    }
    case 'BlockStatement':
      return [{ kind: 'block', at, body: lowerBody(b, node.body) }];
    case 'IfStatement': {
      const then = lowerStatement(b, node.consequent);
      const otherwise = node.alternate ? lowerStatement(b, node.alternate) : [];
      return [{ kind: 'if', at, test: lowerExpression(b, node.test), then, otherwise }];
    }
    case 'SwitchStatement':
      return [lowerSwitch(b, node)];
    case 'TryStatement':
      return [lowerTry(b, node)];
    case 'ForOfStatement':
    case 'ForInStatement':
      return [lowerForEach(b, node)];
    case 'ForStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return [lowerLoop(b, node)];
    case 'ReturnStatement':
      return [
        {
          kind: 'return',
          at,
          value: node.argument ? lowerExpression(b, node.argument) : undefined,
        },
      ];
    case 'ThrowStatement':
      return [{ kind: 'throw', at, value: lowerExpression(b, node.argument) }];
    case 'BreakStatement':
      return [{ kind: 'break', at }];
    case 'ContinueStatement':
      return [{ kind: 'continue', at }];
    case 'LabeledStatement':
      return [{ kind: 'block', at, breakable: true, body: lowerStatement(b, node.body) }];
    default:
      return lowerOther(b, node);
  }
}

/** Function declarations are hoisted. */
export function lowerBody(b: Builder, nodes: Js.AnyNode[]): Statement[] {
  const functions = nodes.filter((node) => node.type === 'FunctionDeclaration');
  const others = nodes.filter((node) => node.type !== 'FunctionDeclaration');
  return [...functions, ...others].flatMap((node) => lowerStatement(b, node));
}
