// What a Nest application sets up around its controllers: parsers, middleware and global guards.
import { foldersAbove, isInside } from '../../../../../model/paths.js';
import type { Span } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { MARKER, ROOT, isTestPath } from '../../../candidates.js';
import { serviceOf } from '../../../engine/classes.js';
import { atStartUp, truthOf } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { loadModule } from '../../../engine/modules.js';
import { read } from '../../../engine/origins.js';
import { covers, joinRoute, pathText, type Layer } from '../../../engine/requests.js';
import type { Primitive, Run } from '../../../engine/run.js';
import {
  UNDEFINED,
  external,
  isNothing,
  native,
  object,
  stringOf,
  type Call,
  type Class,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { option } from '../options.js';
import { instanceOf } from './nest-providers.js';
import { callSetUpFunctions } from './set-up.js';
import { middlewareFor } from './chains.js';
import { addEntry, createRouter, routerOf, type Router } from './router.js';

const MAIN = /(?:^|\/)(?:main|index|server|bootstrap|app)\.[jt]s$/;

export interface Application {
  isFound: boolean;
  /** With the global prefix and the version. */
  fullPath: string;
  parsesBody: boolean;
  keepsRawBody: boolean;
  /** What `app.use` mounts, which runs before Nest's own parser. */
  middleware: Layer[];
  moduleMiddleware: Layer[];
  guards: Value[];
}

interface Bootstrap {
  router?: Router;
  /** The arguments of `setGlobalPrefix` and of `enableVersioning`. */
  prefix?: Call;
  versioning?: Call;
  parsesBody: boolean;
  keepsRawBody: boolean;
  guards: Value[];
  applied: { layers: Layer[]; targets: Value[]; excluded: Value[] }[];
}

const bootstrap = (): Bootstrap => ({
  parsesBody: true,
  keepsRawBody: false,
  guards: [],
  applied: [],
});
const configured = (): Set<string> => new Set();

function createApplication(call: Call, run: Run): Value {
  const app = run.slot(bootstrap);
  // A script may start the same modules again, as to write their API's description.
  if (app.router && !MAIN.test(call.at.path)) return createRouter(run, 'nestjs').value;
  const last = call.args.length - 1;
  const flag = (name: string): Value => (last > 0 ? option(run, call, last, name) : UNDEFINED);
  app.keepsRawBody ||= truthOf(run, flag('rawBody')) !== false;
  app.parsesBody = isNothing(flag('bodyParser')) || truthOf(run, flag('bodyParser')) !== false;
  const setting = (change: (given: Call) => unknown): Value =>
    native((given) => {
      change(given);
      return UNDEFINED;
    });
  app.router = createRouter(run, 'nestjs', (router) => ({
    setGlobalPrefix: setting((given) => (app.prefix = given)),
    enableVersioning: setting((given) => (app.versioning = given)),
    useGlobalGuards: setting((given) => app.guards.push(...given.args)),
    useBodyParser: setting(({ args: [format, ...args], at }) => {
      app.parsesBody ||= app.keepsRawBody;
      if (app.keepsRawBody) return;
      const parser = run.call(external('express', stringOf(format) ?? ''), { at, args });
      addEntry(run, router, 'use', { at, args: [parser] });
    }),
    // With Fastify, a parser of the program's own is there to keep the bytes.
    addContentTypeParser: setting(() =>
      Object.assign(app, { keepsRawBody: true, parsesBody: true }),
    ),
    register: setting(
      ({ args: [plugin] }) =>
        (app.keepsRawBody ||= plugin?.kind === 'lazy' && plugin.path.includes('fastify-raw-body')),
    ),
  }));
  // An Express application that is given to the adapter runs its own middleware first.
  const adapter = last > 0 ? run.force(argument(call, 1)) : UNDEFINED;
  const server = adapter.kind === 'external' ? adapter.calls[0]?.args[0] : undefined;
  if (server && routerOf(run, server))
    addEntry(run, app.router, 'use', { ...call, args: [server] });
  return app.router.value;
}

/** The root module, and with it the whole program, stays unread. */
export const NEST_PRIMITIVES: Record<string, Primitive> = {
  '@nestjs/core:NestFactory.create': Object.assign(createApplication, { takesLazy: true }),
};

function consumerOf(run: Run): Value {
  const apply = native(({ args, at }) => {
    const layers = args.map((given): Layer => {
      const value = instanceOf(run, given);
      return {
        at,
        value: value.kind === 'object' && value.class ? run.member(value, 'use', at) : value,
      };
    });
    const entry = { layers, targets: [] as Value[], excluded: [] as Value[] };
    run.slot(bootstrap).applied.push(entry);
    const adding = (to: Value[], result: () => Value): Value =>
      native((call) => {
        to.push(...call.args);
        return result();
      });
    const proxy: Instance = object({
      exclude: adding(entry.excluded, () => proxy),
      forRoutes: adding(entry.targets, () => consumer),
    });
    return proxy;
  });
  const consumer = object({ apply });
  return consumer;
}

/** Runs a module's `configure`, and notes the guards that it provides as `APP_GUARD`. */
function configure(run: Run, type: Class): void {
  const { at, members, decorators = [] } = type.definition;
  if (members.some(({ name }) => name === 'configure')) {
    atStartUp(run, () =>
      run.callMethod(serviceOf(run, type), 'configure', { at, args: [consumerOf(run)] }),
    );
  }
  for (const node of nodesIn(decorators)) {
    if (node.kind !== 'object' || !node.entries.some(({ value }) => nameIn(value) === 'APP_GUARD'))
      continue;
    run
      .slot(bootstrap)
      .guards.push(option(run, { at, args: [run.evaluate(node, type.scope)] }, 0, 'useClass'));
  }
}

/** The files that set up an application, in the nearest folder around the controller that has a `main`. */
function setUpFiles(run: Run): string[] {
  const roots =
    run
      .ask('roots', (project) => project.filesMarked(MARKER, ROOT))
      ?.filter((path) => !isTestPath(path)) ?? [];
  const mains = roots.filter((path) => MAIN.test(path));
  const folder = foldersAbove(run.entry).find((one) => mains.some((path) => isInside(path, one)));
  return roots.filter((path) => isInside(path, folder ?? ''));
}

function setUp(run: Run): void {
  for (const path of setUpFiles(run).filter((one) => !run.slot(configured).has(one))) {
    run.slot(configured).add(path);
    const values = [...(loadModule(run, path)?.scope.variables.values() ?? [])].map((cell) =>
      read(run, cell),
    );
    callSetUpFunctions(run, path);
    for (const value of values) if (value.kind === 'class') configure(run, value);
  }
}

function isNamedBy(run: Run, lazyTarget: Value, path: string, at: Span): boolean {
  const target = run.force(lazyTarget);
  const pattern = stringOf(
    target.kind === 'object' ? run.force(run.member(target, 'path', at)) : target,
  );
  return pattern !== undefined && covers(pattern, path);
}

function prefixOf(run: Run, path: string): string | undefined {
  const { prefix } = run.slot(bootstrap);
  if (!prefix) return undefined;
  const excluded = option(run, prefix, 1, 'exclude');
  const isExcluded =
    excluded.kind === 'list' &&
    excluded.items.some((one) => stringOf(one) !== '/' && isNamedBy(run, one, path, prefix.at));
  // Whatever is not known may be anything, as a setting may.
  return isExcluded
    ? undefined
    : pathText(run.force(argument(prefix, 0))).replace(':param', '$prefix');
}

function versionStep(run: Run, own: Value): string | undefined {
  const { versioning } = run.slot(bootstrap);
  if (!versioning) return undefined;
  const type = option(run, versioning, 0, 'type');
  const given = isNothing(own) ? option(run, versioning, 0, 'defaultVersion') : own;
  const version = stringOf(given.kind === 'list' ? given.items[0] : given);
  const isInPath = type.kind !== 'external' || type.path.includes('URI');
  return isInPath && version !== undefined ? `v${version}` : undefined;
}

export function applicationOf(
  run: Run,
  controller: Class,
  path: string,
  version: Value,
): Application {
  setUp(run);
  const { router, applied, parsesBody, keepsRawBody, guards } = run.slot(bootstrap);
  const { definition } = controller;
  const isTarget = (lazyTarget: Value): boolean => {
    const target = run.force(lazyTarget);
    return target.kind === 'class'
      ? target.definition === definition
      : isNamedBy(run, target, path, definition.at);
  };
  const isEverywhere = (target: Value): boolean => /^\/?[*{(]/.test(stringOf(target) ?? '');
  const moduleMiddleware = applied
    .filter(({ targets, excluded }) => targets.some(isTarget) && !excluded.some(isTarget))
    .flatMap(({ layers, targets }) =>
      layers.map((layer) => ({ ...layer, isShared: targets.some(isEverywhere) })),
    );
  const fullPath = joinRoute(prefixOf(run, path), versionStep(run, version), path);
  const middleware = router ? middlewareFor(run, router, fullPath) : [];
  const isFound = router !== undefined;
  return { isFound, fullPath, parsesBody, keepsRawBody, guards, middleware, moduleMiddleware };
}
