import type { Pattern, PatternPart } from '../../../syntax/flow/form.js';
import { write } from './control.js';
import { assignMember, memberBy } from './members.js';
import type { Run } from './run.js';
import { UNDEFINED, isNothing, lazy, type Cell, type Scope, type Value } from './values.js';

type Mode = 'declare' | 'assign';

export function innerScope(parent: Scope): Scope {
  return { variables: new Map(), parent };
}

export function lookUp(scope: Scope | undefined, name: string): Cell | undefined {
  return scope && (scope.variables.get(name) ?? lookUp(scope.parent, name));
}

function outermost(scope: Scope): Scope {
  return scope.parent ? outermost(scope.parent) : scope;
}

function partOf(run: Run, part: PatternPart, whole: Value, scope: Scope): Value {
  if (!part.key) return whole;
  const value = memberBy(run, whole, run.evaluate(part.key, scope), part.target.at);
  const { fallback } = part;
  if (!fallback) return value;
  const choose = (): Value =>
    isUnset(run, run.force(value)) ? run.evaluate(fallback, scope) : value;
  return value.kind === 'lazy' ? lazy(value.path, choose) : choose();
}

export function isUnset(run: Run, value: Value): boolean {
  return (
    isNothing(value) ||
    (value.kind === 'setting' && !!run.scenario.unsetSettings?.includes(value.name))
  );
}

export function bind(run: Run, target: Pattern, value: Value, scope: Scope, mode: Mode): void {
  if (target.kind === 'unpack') {
    for (const part of target.parts)
      bind(run, part.target, partOf(run, part, value, scope), scope, mode);
  } else if (target.kind === 'member') {
    assignMember(
      run,
      run.evaluate(target.object, scope),
      run.evaluate(target.key, scope),
      value,
      target.at,
    );
  } else if (mode === 'declare') {
    scope.variables.set(target.name, { value });
  } else {
    const cell = lookUp(scope, target.name) ?? { value: UNDEFINED };
    if (!lookUp(scope, target.name)) outermost(scope).variables.set(target.name, cell);
    write(run, cell, value);
  }
}
