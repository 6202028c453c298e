// What Nest injects for a token, and the metadata that its guards read from a handler.
import { foldersAbove } from '../../../../../model/paths.js';
import type { Expression, Parameter } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import type { Project } from '../../../../../syntax/project.js';
import { injected, serviceOf } from '../../../engine/classes.js';
import { atStartUp, awaited } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { loadModule } from '../../../engine/modules.js';
import type { Primitive, Run } from '../../../engine/run.js';
import {
  UNDEFINED,
  isNothing,
  lazy,
  list,
  native,
  object,
  stringOf,
  type Scope,
  type Value,
} from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { option } from '../options.js';

/** A provider's module is looked for this many folders above the class that needs it. */
const MAX_CLIMB = 3;

export function instanceOf(run: Run, lazyValue: Value): Value {
  const value = run.force(lazyValue);
  return value.kind === 'class' ? serviceOf(run, value) : value;
}

function tokenIn(node: Expression | undefined): string | undefined {
  return node?.kind === 'literal' ? String(node.value) : node && nameIn(node);
}

async function moduleProviding(
  project: Project,
  from: string,
  token: string,
): Promise<string | undefined> {
  for (const folder of foldersAbove(from).slice(0, MAX_CLIMB).filter(Boolean)) {
    for (const path of project
      .filesUnder(folder)
      .filter((one) => /\.(?:module|providers?)\.ts$/.test(one))) {
      const text = (await project.source(path))?.text ?? '';
      const tokens = [...text.matchAll(/\bprovide:\s*(?:\w+\.)?['"]?([\w-]+)/g)];
      if (tokens.some(([, name]) => name === token)) return path;
    }
  }
  return undefined;
}

function provided(run: Run, from: string, token: string): Value | undefined {
  const path = run.ask(`provider ${from} ${token}`, (project) =>
    moduleProviding(project, from, token),
  );
  const loaded = path === undefined ? undefined : loadModule(run, path);
  const provider = nodesIn(loaded?.form.body ?? []).find(
    (node) =>
      node.kind === 'object' &&
      node.entries.some(({ key, value }) => tokenIn(key) === 'provide' && tokenIn(value) === token),
  );
  if (!loaded || provider?.kind !== 'object') return undefined;
  const { at } = provider;
  const made = { at, args: [run.evaluate(provider, loaded.scope)] };
  const field = (name: string): Value => option(run, made, 0, name);
  const [factory, needs] = [field('useFactory'), field('inject')];
  const args = needs.kind === 'list' ? needs.items.map((need) => instanceOf(run, need)) : [];
  if (factory.kind === 'function') return awaited(run, run.call(factory, { at, args }));
  const given = ['useClass', 'useExisting', 'useValue'].map(field).find((one) => !isNothing(one));
  return given && instanceOf(run, given);
}

/** The value of a constructor's parameter. */
export function provide(
  run: Run,
  { target, type, decorators = [] }: Parameter,
  scope: Scope,
): Value {
  const name = target.kind === 'name' ? target.name : '';
  const declared = injected(run, type, scope, name);
  const inject = decorators.find((one) => one.kind === 'call' && nameIn(one.callee) === 'Inject');
  const token = inject?.kind === 'call' ? tokenIn(inject.args[0]?.value) : undefined;
  if (token === undefined) return declared;
  return lazy([name], () => atStartUp(run, () => provided(run, target.at.path, token) ?? declared));
}

const metadata = (): Map<Value, { key: Value; value: Value }> => new Map();

function setMetadata(run: Run, key: Value, value: Value): Value {
  const decorator = native(() => UNDEFINED);
  run.slot(metadata).set(decorator, { key, value });
  return decorator;
}

/** A handler or a controller, as a guard's context gives it: the list of its decorators. */
export function reflected(run: Run, decorators: Expression[] = [], scope: Scope): Value {
  return lazy([], () =>
    list(decorators.map((one) => atStartUp(run, () => run.evaluate(one, scope)))),
  );
}

function findMetadata(run: Run, wanted: Value, lazyTarget: Value): Value | undefined {
  const target = run.force(lazyTarget);
  if (target.kind === 'list')
    return target.items.map((item) => findMetadata(run, wanted, item)).find(Boolean);
  const { key, value } = run.slot(metadata).get(target) ?? {};
  const isWanted =
    key === wanted || (stringOf(key) !== undefined && stringOf(key) === stringOf(wanted));
  return isWanted ? value : undefined;
}

export const METADATA: Record<string, Primitive> = {
  '@nestjs/common:SetMetadata': (call, run) =>
    setMetadata(run, argument(call, 0), argument(call, 1)),
  '@nestjs/common:applyDecorators': (call) => list(call.args),
  '@nestjs/core:Reflector.createDecorator': (_, run) => {
    const key: Value = native((call) => setMetadata(run, key, call.args[0] ?? object()));
    return key;
  },
  ...named(
    '@nestjs/core:Reflector.get @nestjs/core:Reflector.getAllAndOverride',
    (call, run) => findMetadata(run, argument(call, 0), argument(call, 1)) ?? UNDEFINED,
  ),
};
