// Tells, from a file's form, what it registers, and with which framework.
import type { Expression } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { loadModule } from '../../../engine/modules.js';
import type { Run } from '../../../engine/run.js';
import type { Value } from '../../../engine/values.js';

type CallNode = Extract<Expression, { kind: 'call' }>;

const ROUTE_FACADE = /^\\(?:Illuminate\\.*\\)?Route$|^\$\w*[rR]outer$/;
const SLIM_APP = /^\\(?:Slim\\(?:Factory\\AppFactory|App)|DI\\Bridge\\Slim\\Bridge)$/;

function callsIn(code: object): CallNode[] {
  return nodesIn(code).filter((node) => node.kind === 'call');
}

export function holdsText(code: object, text: string): boolean {
  return nodesIn(code).some((node) => node.kind === 'literal' && node.value === text);
}

function receiverOf({ callee }: CallNode): string {
  return nameIn(callee.kind === 'member' ? callee.object : callee) ?? '';
}

/** The facade, a variable, `$app['router']` or `app('router')`. */
function isRouter(node: Expression): boolean {
  if (node.kind === 'call') return nameIn(node.callee) === 'app' && holdsText(node, 'router');
  const name = nameIn(node) ?? '';
  return node.kind === 'member'
    ? name === 'router' && nameIn(node.object) === 'app'
    : ROUTE_FACADE.test(name);
}

export function usesLaravelRouter(code: object): boolean {
  return callsIn(code).some(({ callee }) => callee.kind === 'member' && isRouter(callee.object));
}

export function addsLaravelRoutes(code: object): boolean {
  return (
    usesLaravelRouter(code) &&
    callsIn(code).some(({ callee }) =>
      /^(?:post|any|match|resource|apiResource)$|hook/i.test(nameIn(callee) ?? ''),
    )
  );
}

export function usesSlim(code: object): boolean {
  return callsIn(code).some((call) => {
    const isRoute =
      /^(?:post|any|map|group)$/.test(nameIn(call.callee) ?? '') && call.args.length > 1;
    return (
      SLIM_APP.test(receiverOf(call)) || (isRoute && /^\$(?:app|group)$/.test(receiverOf(call)))
    );
  });
}

/** What calls such as `macro('name', …)` in the files give, read without running those files. */
export function givenUnderName(run: Run, paths: string[], method: RegExp, name: string): Value[] {
  return paths.flatMap((path) => {
    const loaded = loadModule(run, path);
    if (!loaded) return [];
    return callsIn(loaded.form).flatMap(({ callee, args }) => {
      const [key, given] = args.map(({ value }) => value);
      const isNamed =
        method.test(nameIn(callee) ?? '') && key?.kind === 'literal' && key.value === name;
      return isNamed && given ? run.evaluate(given, loaded.scope) : [];
    });
  });
}
