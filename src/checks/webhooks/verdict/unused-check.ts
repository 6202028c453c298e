// Looks for a check that was written for a handler and never runs.
import type { Expression, FunctionDefinition, Span, Statement } from '../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../syntax/flow/walk.js';
import { simulate, type Program } from '../engine/machine.js';
import { loadModule } from '../engine/modules.js';
import { read } from '../engine/origins.js';
import { lookUp } from '../engine/patterns.js';
import type { Route, Run } from '../engine/run.js';
import type { Scope, Value } from '../engine/values.js';
import type { Provider } from '../catalog/provider.js';
import { providerNamed } from '../catalog/index.js';
import type { Probe } from './probe.js';
import { routesOf } from './program.js';

const COMPARISON = /^(?:timingSafeEqual|compare_digest|hash_equals|constant_time_compare)$/;
const DIGEST = /^(?:createHmac|hash_hmac|hexdigest)$/;
const LIKELY_CHECK =
  /verif|valid|sign|auth|check|guard|hmac|genuine|assert|require|ensure|secur|protect|from/i;
const LIKELY_COMPARISON = /equal|compar|match/i;
const MAX_HOPS = 2;

function sdkNames(run: Run, provider: Provider): Set<string> {
  const calls = [provider, providerNamed(provider.family)].flatMap(
    (one) => one[run.language.name] ?? [],
  );
  return new Set(calls.map(({ call }) => call.split('.').at(-1) ?? ''));
}

function calledNames(root: object): { name: string; at: Span; callee: Expression }[] {
  return nodesIn(root).flatMap((node) =>
    node.kind === 'call' ? [{ ...node, name: nameIn(node.callee) ?? '' }] : [],
  );
}

/** What `name` or `module.name` stands for in a scope. */
function lookUpCallee(run: Run, callee: Expression, scope: Scope | undefined): Value | undefined {
  const root = callee.kind === 'member' ? callee.object : callee;
  const isKnown = root.kind === 'name' && lookUp(scope, root.name);
  return isKnown && scope ? run.evaluate(callee, scope) : undefined;
}

function holdsCheck(run: Run, lazyValue: Value, names: Set<string>, hops = MAX_HOPS): boolean {
  const value = run.force(lazyValue);
  if (value.kind === 'external')
    return names.has(value.path.at(-1) ?? '') && value.module !== undefined;
  if (value.kind !== 'function' && value.kind !== 'class')
    return value.kind === 'object' && !!value.call && !value.get;
  const compares = nodesIn(value.definition).some(
    (node) => node.kind === 'binary' && node.operator === '==',
  );
  return calledNames(value.definition).some(({ name, callee }) => {
    if (COMPARISON.test(name) || (compares && DIGEST.test(name)) || names.has(name)) return true;
    const isLikely = LIKELY_CHECK.test(name) || LIKELY_COMPARISON.test(name);
    const inner = hops > 0 && isLikely && lookUpCallee(run, callee, value.scope);
    return !!inner && holdsCheck(run, inner, names, hops - 1);
  });
}

function isRouted(run: Run, value: Value): boolean {
  const definition = value.kind === 'function' ? value.definition : undefined;
  return routesOf(run).some(
    ({ handler, isUnrouted }) =>
      !isUnrouted && handler.kind === 'function' && handler.definition === definition,
  );
}

/** A decorator that is put on a function after the function has been registered. */
function lateWrapper(
  run: Run,
  { trace }: Probe,
  handler: FunctionDefinition,
  names: Set<string>,
): Span | undefined {
  const cell = lookUp(loadModule(run, handler.at.path)?.scope, handler.name ?? '');
  const value = cell && read(run, cell);
  const isLate = value?.kind === 'function' && value.wraps && !trace.entered.has(value.definition);
  return isLate && holdsCheck(run, value, names) ? handler.at : undefined;
}

/** A top-level name or a method that holds a check and that its file never mentions again. */
function unusedIn(run: Run, path: string, names: Set<string>): Span | undefined {
  const loaded = loadModule(run, path);
  if (!loaded) return undefined;
  const nodes = nodesIn(loaded.form.body);
  const mentions = nodes.flatMap((node) =>
    node.kind === 'name' || node.kind === 'member' ? [nameIn(node)] : [],
  );
  const isUnused = (name: string, declarations: number): boolean =>
    (LIKELY_CHECK.test(name) || (declarations > 0 && loaded.form.exports?.has(name) === false)) &&
    mentions.filter((one) => one === name).length <= declarations;
  for (const [name, cell] of loaded.scope.variables) {
    const value = read(run, cell);
    // Only its decorator or a table of URLs names another handler.
    if (isUnused(name, 1) && holdsCheck(run, value, names) && !isRouted(run, value))
      return nodes.find((node) => node.kind === 'name' && node.name === name)?.at;
  }
  const members = nodes.flatMap((node) => (node.kind === 'class' ? node.definition.members : []));
  const { scope } = loaded;
  return members.find(
    ({ name, value }) =>
      value?.kind === 'function' &&
      isUnused(name, 0) &&
      holdsCheck(run, run.evaluate(value, scope), names),
  )?.value?.at;
}

/** A call in the handler itself that no request reaches, such as one after a `return`. */
function deadCallIn(
  run: Run,
  { trace }: Probe,
  handler: FunctionDefinition,
  names: Set<string>,
): Span | undefined {
  const scope = loadModule(run, handler.at.path)?.scope;
  const entered = new Set([...trace.entered].map(({ name }) => name));
  const call = calledNames(handler).find(
    ({ name, at }) => !trace.calls.has(at) && (COMPARISON.test(name) || names.has(name)),
  );
  const isUnrunCheck = (node: Expression | Statement): boolean => {
    const cell =
      node.kind === 'name' && LIKELY_CHECK.test(node.name) && !entered.has(node.name)
        ? lookUp(scope, node.name)
        : undefined;
    return !!cell && holdsCheck(run, read(run, cell), names);
  };
  return (call ?? nodesIn(handler).find(isUnrunCheck))?.at;
}

/** Middleware with a check that is mounted too late for the route. */
function lateMiddleware(run: Run, { at }: Route, names: Set<string>): Span | undefined {
  const loaded = loadModule(run, at.path);
  if (!loaded) return undefined;
  const mounts = nodesIn(loaded.form.body)
    .filter((node) => node.kind === 'call')
    .filter((call) => nameIn(call.callee) === 'use' && call.at.start > at.start);
  const given = mounts.flatMap(({ args }) => args.map(({ value }) => value));
  return given.find(
    (one) =>
      (one.kind === 'name' || one.kind === 'function') &&
      holdsCheck(run, run.evaluate(one, loaded.scope), names),
  )?.at;
}

function idleGuard(run: Run, { route }: Probe, names: Set<string>): Span | undefined {
  if (!route.idleGuards) return undefined;
  const guards =
    routesOf(run)
      .find(({ at }) => at === route.at)
      ?.idleGuards?.() ?? [];
  const idle = guards
    .map((guard) => run.force(guard))
    .filter((guard) => guard.kind !== 'object' || guard.role === 'guard')
    .find((guard) => guard.kind !== 'external' && holdsCheck(run, guard, names));
  return idle && ('definition' in idle ? idle.definition.at : route.at);
}

export function findUnusedCheck(
  program: Program,
  probe: Probe,
  provider: Provider,
): Promise<Span | undefined> {
  const { handler, route } = probe;
  return simulate(program, { isForged: false }, (run) => {
    const names = sdkNames(run, provider);
    const dead =
      handler &&
      (deadCallIn(run, probe, handler, names) ?? lateWrapper(run, probe, handler, names));
    return (
      dead ??
      (handler && unusedIn(run, handler.at.path, names)) ??
      unusedIn(run, route.at.path, names) ??
      lateMiddleware(run, route, names) ??
      idleGuard(run, probe, names)
    );
  });
}
