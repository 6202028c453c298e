// What an application tells its container to give for a class or a name.
import { getOrCreate } from '../../../../model/collections.js';
import { className, shortName } from '../../../../syntax/flow/php/names.js';
import { atStartUp, write } from '../../engine/control.js';
import { argument } from '../../engine/data.js';
import { read } from '../../engine/origins.js';
import type { Primitive, Run } from '../../engine/run.js';
import { namedIn } from '../../engine/tables.js';
import {
  UNDEFINED,
  UNSET,
  object,
  stringOf,
  type Cell,
  type Class,
  type Value,
} from '../../engine/values.js';
import { classesIn, nameOfClass } from './symbols.js';
import { providersBinding } from './tells.js';

const CONTAINER = /container|^(?:app|Application|ContainerBuilder)$/i;

const bindings = (): Map<string, Cell> => new Map();
const registered = (): Set<string> => new Set();

function fullNameOf(type: Class): string | undefined {
  return [...type.scope.variables].find(([, { value }]) => value === type)?.[0];
}

/** The name of a service, or the full name of a class. */
export function idOf(value: Value): string | undefined {
  if (value.kind === 'external') return ['', value.module, ...value.path].join('\\');
  const name = value.kind === 'class' ? fullNameOf(value) : (nameOfClass(value) ?? stringOf(value));
  return name?.includes('\\') ? className(name) : name;
}

function bind(run: Run, id: string | undefined, value: Value): void {
  if (id === undefined || value === UNDEFINED) return;
  const cell = getOrCreate(run.slot(bindings), id, () => ({ value: UNSET }));
  write(run, cell, value);
}

function register(run: Run, provider: Class): void {
  const self = object({}, { class: provider });
  const { members, at } = provider.definition;
  for (const { name } of members.filter((member) => /^(?:register|boot)$/.test(member.name)))
    atStartUp(run, () => run.callMethod(self, name, { at, args: [] }));
}

/** A class, a factory or an instance. A Laravel provider is run when it is first of use. */
export function bindingOf(run: Run, id: string): Value | undefined {
  for (const path of providersBinding(run, shortName(id))) {
    if (run.slot(registered).has(path)) continue;
    run.slot(registered).add(path);
    for (const provider of classesIn(run, path)) register(run, provider);
  }
  const cell = run.slot(bindings).get(id);
  const value = cell && read(run, cell);
  return value === UNSET ? undefined : value;
}

const addBinding: Primitive = (call, run, { path }) => {
  if (run.context.phase !== 'setup' || !CONTAINER.test(path.at(-2) ?? '')) return undefined;
  bind(run, idOf(argument(call, 0)), argument(call, 1));
  return UNDEFINED;
};
addBinding.takesLazy = true;

export const BINDINGS: Record<string, Primitive> = namedIn(
  '*',
  'bind bindIf singleton singletonIf scoped instance set',
  addBinding,
);
