// Routes are often registered inside a function that only another file, or a framework, calls.
import type { Expression, FunctionDefinition } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { injected, serviceOf } from '../../../engine/classes.js';
import { atStartUp } from '../../../engine/control.js';
import { loadModule } from '../../../engine/modules.js';
import { read } from '../../../engine/origins.js';
import type { Framework, Primitive, Run } from '../../../engine/run.js';
import { constant, external, type Closure, type Value } from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { textOf } from '../files.js';
import { createExpressRouter } from './express.js';
import { createFastify } from './fastify.js';
import { createHono } from './hono.js';
import { createKoaRouter } from './koa.js';
import { register } from './router.js';

type CallNode = Extract<Expression, { kind: 'call' }>;

const STARTS_A_SERVER =
  /^(?:express|[fF]astify|Hono|Koa|polka|Router|createServer|serve|onRequest|App|ExpressReceiver)$/;
const APP_NAME = /^(?:\w*(?:app|router|server|fastify|instance|routes?)|f|r|api|scope)$/i;

function registersRoute({ callee, args }: CallNode): boolean {
  const name = callee.kind === 'member' ? nameIn(callee) : undefined;
  if (name === 'register') return args.some(({ value }) => /autoload/i.test(nameIn(value) ?? ''));
  if (name === 'route') return args.length === 1;
  return (name === 'post' || name === 'all') && args.length > 1;
}

function setsUp(call: CallNode): boolean {
  const isNest = call.callee.kind === 'member' && nameIn(call.callee.object) === 'NestFactory';
  if (isNest || STARTS_A_SERVER.test(nameIn(call.callee) ?? '')) return true;
  return (
    registersRoute(call) &&
    nodesIn(call.callee).some(
      (node) =>
        (node.kind === 'name' || node.kind === 'member') && APP_NAME.test(nameIn(node) ?? ''),
    )
  );
}

/** A file's own `serve` is no server, though it may itself set one up. */
function callsOwnFunction(run: Run, { callee, at }: CallNode): boolean {
  const variables = loadModule(run, at.path)?.scope.variables;
  return callee.kind === 'name' && variables?.get(callee.name)?.value.kind === 'function';
}

function isPending(run: Run, definition: FunctionDefinition): boolean {
  const calls = nodesIn(definition.body)
    .filter((node) => node.kind === 'call')
    .filter((call) => setsUp(call) && !callsOwnFunction(run, call));
  return calls.length > 0 && !calls.some(({ at }) => run.trace.calls.has(at));
}

/** The framework is guessed from the words of the file, since a parameter has no import. */
function appFor(run: Run, path: string): Value {
  const text = textOf(run, path);
  if (/fastify|\breply\b/i.test(text)) return createFastify(run);
  if (/\bhono\b/i.test(text)) return createHono(run).value;
  return (/\bkoa\b|\bctx\.request/i.test(text) ? createKoaRouter(run) : createExpressRouter(run))
    .value;
}

function callWithApp(run: Run, setUp: Closure): void {
  const { definition, scope } = setUp;
  if (!isPending(run, definition)) return;
  const args = definition.parameters.map(({ target, type }) => {
    const name = target.kind === 'name' ? target.name : '';
    return APP_NAME.test(name) ? appFor(run, definition.at.path) : injected(run, type, scope, name);
  });
  register(run, setUp, args, definition.at);
}

function callAllIn(run: Run, value: Value): void {
  if (value.kind === 'function') callWithApp(run, value);
  if (value.kind !== 'class') return;
  const { members, at } = value.definition;
  for (const { name, value: method, isStatic } of members) {
    if (method?.kind !== 'function' || !isPending(run, method.definition)) continue;
    const bound = atStartUp(run, () =>
      run.member(isStatic ? value : serviceOf(run, value), name, at),
    );
    if (bound.kind === 'function') callWithApp(run, bound);
  }
}

/** Calls each function of the file that registers routes and has not been run. */
export function callSetUpFunctions(run: Run, path: string): void {
  const loaded = loadModule(run, path);
  if (!loaded) return;
  const { form, scope } = loaded;
  const whole = form.whole && run.evaluate(form.whole, scope);
  const exported = whole?.kind === 'object' ? [...whole.fields.values()] : [];
  const values = [...scope.variables.values(), ...exported].map((cell) => read(run, cell));
  // The last function of a file tends to be the one that calls the others.
  for (const value of [...values, ...(whole ? [whole] : [])].reverse()) callAllIn(run, value);
}

/** Routes are often mounted once a database is ready, in a callback that a package calls. */
const whenReady: Primitive = ({ args, at }, run) => {
  const callback = args.at(-1);
  const mounts =
    run.context.phase === 'setup' &&
    callback?.kind === 'function' &&
    nodesIn(callback.definition.body).some(
      (node) => node.kind === 'call' && (setsUp(node) || nameIn(node.callee) === 'use'),
    );
  if (mounts) run.call(callback, { at, args: [constant(null), external(undefined, 'client')] });
  return undefined;
};

/** It comes first among the frameworks, and only prepares the ground for the others. */
export const SET_UP: Framework = {
  primitives: named('*:connect *:once *:on', Object.assign(whenReady, { takesLazy: true })),
  routes(run, entry) {
    callSetUpFunctions(run, entry);
    return [];
  },
};
