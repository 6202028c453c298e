// Starts up as much of an application as concerns the entry's routes.
import type { FunctionDefinition, Span } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { RECEIVER, ROUTES } from '../../../candidates.js';
import { findMember, serviceOf } from '../../../engine/classes.js';
import { atStartUp } from '../../../engine/control.js';
import { formOf, linkOf, loadModule } from '../../../engine/modules.js';
import { read } from '../../../engine/origins.js';
import { joinRoute, pathText } from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';
import { UNDEFINED, UNSET, isNothing, type Closure, type Value } from '../../../engine/values.js';
import { asView, strayRoutes } from '../decorators.js';
import { forceIfNear, mountersOf, type Mounters } from './mounters.js';
import {
  FAMILY_IMPORT,
  addEndpoint,
  createRouter,
  registrations,
  routers,
  type Endpoint,
  type Family,
  type Methods,
  type Mount,
  type Router,
} from './router.js';
import { marksOf } from '../../questions.js';

const MAX_DEPTH = 8;
const CREATES = /^(?:Flask|FastAPI|Quart|Starlette|Sanic|Bottle|Application|Blueprint|APIRouter)$/;
const REGISTERS =
  /^(?:route|api_route|add_(?:api_route|url_rule|resource|middleware|post|routes?|view|subapp)|include_router|register_blueprint|before_request)$/;
const ROUTER_NAME = /(?:^|_)(?:app|application|api|router|bp|blueprint|server)$/;

/** A view of the entry, with what it is mounted on. */
export interface Chain {
  endpoint: Endpoint;
  view: Value;
  /** Where the entry defines or registers it. */
  at: Span;
  path: string;
  /** Outermost first. */
  links: { router: Router; mount?: Mount }[];
  /** The same path takes methods by which users manage it. */
  isResource: boolean;
  /** The way to it from an application is known. */
  isMounted: boolean;
}

export function importsPackage(run: Run, path: string, name: RegExp): boolean {
  return nodesIn(formOf(run, path)?.body ?? []).some(
    (node) => node.kind === 'import' && name.test(node.specifier),
  );
}

/** The calls in a function that build routers, including decorators such as `@app.post`. */
function buildingCalls(definition: FunctionDefinition): { name: string; at: Span }[] {
  return nodesIn(definition.body).flatMap((node) => {
    const name = node.kind === 'call' ? (nameIn(node.callee) ?? '') : '';
    const decorator =
      node.kind === 'call' && name === '<decorate>' ? node.args[0]?.value : undefined;
    if (decorator?.kind === 'call' && nameIn(decorator.callee) === 'post')
      return [{ name: 'route', at: decorator.at }];
    return CREATES.test(name) || REGISTERS.test(name) ? [{ name, at: node.at }] : [];
  });
}

function isUnrunFactory(run: Run, definition: FunctionDefinition): boolean {
  const calls = buildingCalls(definition);
  return calls.length > 0 && !calls.some(({ at }) => run.slot(registrations).has(at));
}

function callFactory(run: Run, factory: Closure, standIn: (at: Span) => Value): void {
  const { at, parameters } = factory.definition;
  const args = parameters.slice(factory.self ? 1 : 0).map(({ target, fallback, rest }) => {
    const name = target.kind === 'name' ? target.name : '';
    if (fallback ?? rest) return UNDEFINED;
    return ROUTER_NAME.test(name) ? standIn(at) : { ...UNSET, path: [name] };
  });
  // With arguments that are made up, a failure says nothing about the application.
  const { hasCrashed } = run;
  atStartUp(run, () => run.call(factory, { at, args }));
  run.hasCrashed = hasCrashed;
}

/** The functions of a file, and the methods of its classes, that may build routes. */
function factoriesIn(run: Run, path: string): Closure[] {
  const values = [...(loadModule(run, path)?.scope.variables.values() ?? [])].map((cell) =>
    read(run, cell),
  );
  return values.flatMap((value): Closure[] => {
    if (value.kind === 'function') return value.definition.at.path === path ? [value] : [];
    if (value.kind !== 'class') return [];
    const building = value.definition.members.filter(
      (member) => member.value?.kind === 'function' && isUnrunFactory(run, member.value.definition),
    );
    const self =
      building.length > 0 && findMember([value], building[0]?.name ?? '')
        ? serviceOf(run, value)
        : undefined;
    const methods = self
      ? building.map(({ name }) => run.member(self, name, value.definition.at))
      : [];
    return methods.filter((method) => method.kind === 'function');
  });
}

/** Those that make an application come first, as they call the others. */
function runFactories(run: Run, paths: string[], standIn: (at: Span) => Value): void {
  const factories = paths.flatMap((path) => factoriesIn(run, path));
  const creates = ({ definition }: Closure): number =>
    Number(buildingCalls(definition).some(({ name }) => CREATES.test(name)));
  for (const factory of factories.toSorted((left, right) => creates(right) - creates(left))) {
    if (isUnrunFactory(run, factory.definition)) callFactory(run, factory, standIn);
  }
}

function startUp(run: Run, family: Family, methods: Methods): Mounters {
  const standIn = (at: Span): Router => createRouter(run, family, methods, { at, args: [] });
  const homes = run
    .slot(routers)
    .filter(({ endpoints }) => endpoints.some(({ at }) => at.path === run.entry));
  const mounters = mountersOf(
    run,
    homes.map(({ at }) => at.path),
  );
  const own = mounters.paths.filter(
    (path) => path === run.entry || importsPackage(run, path, FAMILY_IMPORT[family]),
  );
  for (const path of mounters.paths) loadModule(run, path);
  runFactories(run, own.toReversed(), (at) => standIn(at).value);
  for (const { decorator, view } of run.slot(strayRoutes).splice(0)) {
    const call = decorator.calls.at(-1);
    const isKnown = run
      .slot(routers)
      .some(({ endpoints }) => endpoints.some(({ at }) => at === call?.at));
    if (call && !isKnown)
      addEndpoint(run, standIn(call.at), call, view, [
        decorator.path.at(-1) === 'post' ? 'POST' : 'GET',
      ]);
  }
  return mounters;
}

/** The way from the outermost router to this one. */
function linksTo(run: Run, mounters: Mounters, router: Router, depth = 0): Chain['links'] {
  for (const parent of depth < MAX_DEPTH ? run.slot(routers) : []) {
    const mount = parent.mounts.find(
      ({ child }) => forceIfNear(run, mounters, child) === router.value,
    );
    if (mount) return [...linksTo(run, mounters, parent, depth + 1), { router, mount }];
  }
  return [{ router }];
}

/** A part of a prefix that cannot be worked out is left out: it is no parameter of the route. */
export function withoutUnknowns(prefix: string | undefined): string | undefined {
  return prefix?.replaceAll(':param', '');
}

function pathOf(run: Run, links: Chain['links'], endpoint: Endpoint): string {
  const known = (value: Value | undefined): string | undefined => {
    const forced = run.force(value ?? UNDEFINED);
    return isNothing(forced) ? undefined : pathText(forced);
  };
  const prefixes = links.flatMap(({ router, mount }) => {
    const [given, own] = [known(mount?.prefix), known(router.prefix)];
    // In Flask, the prefix of the registration replaces the blueprint's own.
    return router.family === 'flask' ? [given ?? own] : [given, own];
  });
  return joinRoute(...prefixes.map(withoutUnknowns), known(endpoint.path));
}

/** Where a view is written: its class, or the function inside its decorators. */
export function originOf(view: Value): Span | undefined {
  if (view.kind === 'class') return view.definition.at;
  if (view.kind !== 'function') return undefined;
  return (view.wraps && originOf(view.wraps)) ?? view.definition.at;
}

/** A file of bare views shows no sign of routes, so they belong to the file that registers them. */
function isAnalysed(run: Run, path: string): boolean {
  return path === run.entry || (marksOf(run, path) & (ROUTES | RECEIVER)) !== 0;
}

function chainOf(run: Run, mounters: Mounters, router: Router, endpoint: Endpoint): Chain[] {
  if (endpoint.methods && !endpoint.methods.includes('POST')) return [];
  const near =
    endpoint.at.path === run.entry ? endpoint.view : forceIfNear(run, mounters, endpoint.view);
  const view = near && asView(run, near);
  const origin = view && originOf(view);
  const at = origin && isAnalysed(run, origin.path) ? origin : endpoint.at;
  if (!view || at.path !== run.entry) return [];
  const links = linksTo(run, mounters, router);
  const path = pathOf(run, links, endpoint);
  const siblings = router.endpoints.filter((other) => pathOf(run, links, other).startsWith(path));
  const isResource = siblings.some(
    ({ methods }) =>
      !methods?.includes('POST') && methods?.some((method) => /PUT|PATCH|DELETE/.test(method)),
  );
  return [
    { endpoint, view, at, path, links, isResource, isMounted: !!links[0]?.router.isApplication },
  ];
}

/** A file that adds routes to an application it is given may leave the framework to its neighbours. */
function mayUse(run: Run, family: Family): boolean {
  const imports = (path: string, name = FAMILY_IMPORT[family]): boolean =>
    importsPackage(run, path, name);
  if (Object.values(FAMILY_IMPORT).some((name) => imports(run.entry, name)))
    return imports(run.entry);
  const nodes = nodesIn(formOf(run, run.entry)?.body ?? []);
  if (!nodes.some((node) => node.kind === 'function' && buildingCalls(node.definition).length > 0))
    return false;
  return nodes.some((node) => {
    const link = node.kind === 'import' ? linkOf(run, run.entry, node.specifier) : undefined;
    return link && !('module' in link) && imports(link.path);
  });
}

/** The views of the entry that take a POST. */
export function chainsOf(run: Run, family: Family, methods: Methods): Chain[] {
  const hasRouter = run.slot(routers).some((router) => router.family === family);
  if (!hasRouter && !mayUse(run, family)) return [];
  const mounters = startUp(run, family, methods);
  return run
    .slot(routers)
    .filter((router) => router.family === family)
    .flatMap((router) =>
      router.endpoints.flatMap((endpoint) => chainOf(run, mounters, router, endpoint)),
    );
}
