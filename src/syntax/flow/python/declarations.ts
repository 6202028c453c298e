import type { Statement } from '../form.js';
import { nameIn } from '../walk.js';
import { INTRINSIC, type Builder } from './builder.js';

function asDeclaration({ namespace }: Builder, statement: Statement): Statement {
  if (statement.kind !== 'evaluate' || statement.value.kind !== 'assign') return statement;
  const { target, value } = statement.value;
  const isConstant =
    target.kind === 'name' &&
    namespace.bound.get(target.name) === 1 &&
    !namespace.outer.has(target.name);
  // A decorator may register its function, so it cannot wait.
  const isDecorated = value.kind === 'call' && nameIn(value.callee) === INTRINSIC.decorate;
  return isConstant && !isDecorated
    ? { kind: 'declare', at: statement.at, target, value }
    : statement;
}

/**
 * Declares each name that a body binds once and on every path. Such a value need not be tracked
 * through branches, and in a module it can wait until it is used.
 */
export function withDeclarations(b: Builder, body: Statement[]): Statement[] {
  return body.map((statement) => asDeclaration(b, statement));
}
