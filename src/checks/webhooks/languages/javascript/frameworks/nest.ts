import type { ClassMember, Expression, Parameter } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { serviceOf } from '../../../engine/classes.js';
import { branch, halt } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { STREAM } from '../../../engine/members.js';
import { loadModule } from '../../../engine/modules.js';
import { noteEscape, response } from '../../../engine/observe.js';
import { describe, isHarmless } from '../../../engine/opaque.js';
import { read } from '../../../engine/origins.js';
import { callLayer, joinRoute, runMiddleware } from '../../../engine/requests.js';
import type { Framework, Route, Run } from '../../../engine/run.js';
import {
  UNDEFINED,
  constant,
  external,
  native,
  object,
  stringOf,
  type Class,
  type Instance,
  type Scope,
  type Value,
} from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { option } from '../options.js';
import { PARSED, RAW, lost, nodeRequest, setField, streamOf } from '../streams.js';
import { runConnect } from './express.js';
import { NEST_PRIMITIVES, applicationOf, type Application } from './nest-application.js';
import { METADATA, instanceOf, reflected } from './nest-providers.js';

type Decorator = Extract<Expression, { kind: 'call' }>;

const REQUEST_PARTS: Record<string, string> = {
  Body: 'body',
  RawBody: 'rawBody',
  Headers: 'headers',
  Query: 'query',
  Param: 'params',
};

function decoratorsNamed(decorators: Expression[] | undefined, ...names: string[]): Decorator[] {
  return (decorators ?? [])
    .filter((one) => one.kind === 'call')
    .filter(({ callee }) => names.includes(nameIn(callee) ?? ''));
}

function valuesOf(run: Run, { args }: Decorator, scope: Scope): Value[] {
  return args.map(({ value }) => run.force(run.evaluate(value, scope)));
}

function pathOf(run: Run, decorator: Decorator | undefined, scope: Scope): string | undefined {
  const [first = UNDEFINED] = decorator ? valuesOf(run, decorator, scope) : [];
  const path =
    first.kind === 'object' && decorator ? run.member(first, 'path', decorator.at) : first;
  return stringOf(run.force(path.kind === 'list' ? (path.items[0] ?? UNDEFINED) : path));
}

function executionContext(run: Run, request: Instance, { controller, member }: Endpoint): Value {
  const { definition, scope } = controller;
  const http = object({
    getRequest: native(() => request),
    getResponse: native(() => response(run)),
  });
  return object(
    {
      switchToHttp: native(() => http),
      getArgByIndex: native(() => request),
      getHandler: native(() => reflected(run, member.decorators, scope)),
      getClass: native(() => reflected(run, definition.decorators, scope)),
      getType: native(() => constant('http')),
    },
    { role: 'request', get: () => native(() => external(undefined)) },
  );
}

function argumentFor(
  run: Run,
  { decorators }: Parameter,
  request: Instance,
  endpoint: Endpoint,
): Value {
  const { scope } = endpoint.controller;
  const decorator = decorators?.find((one) => one.kind === 'call');
  const name = (decorator && nameIn(decorator.callee)) ?? '';
  if (!decorator || /^Req(?:uest)?$/.test(name)) return request;
  if (/^Res(?:ponse)?$/.test(name)) return response(run);
  const [key = UNDEFINED] = valuesOf(run, decorator, scope);
  const part = REQUEST_PARTS[name];
  if (part === undefined) {
    const factory = run.force(run.evaluate(decorator.callee, scope));
    const args = [key, executionContext(run, request, endpoint)];
    return factory.kind === 'function'
      ? run.call(factory, { at: decorator.at, args })
      : external(undefined, name);
  }
  const whole = run.member(request, part, decorator.at);
  const field = stringOf(key);
  return field === undefined ? whole : run.member(whole, field, decorator.at);
}

/** The program's own pipes, which a parameter's decorator lists, transform its value in turn. */
function piped(run: Run, { decorators }: Parameter, value: Value, scope: Scope): Value {
  const decorator = decorators?.find((one) => one.kind === 'call');
  if (!decorator) return value;
  const pipes = valuesOf(run, decorator, scope).map((one) => instanceOf(run, one));
  return pipes
    .filter((pipe) => pipe.kind === 'object' && pipe.class)
    .reduce(
      (given, pipe) =>
        callLayer(run, { value: run.member(pipe, 'transform', decorator.at), at: decorator.at }, [
          given,
        ]),
      value,
    );
}

interface Endpoint {
  controller: Class;
  member: ClassMember;
  path: string;
  decorator: Decorator;
}

/** The values of `@UseGuards` or `@UseInterceptors`, also inside a decorator of the program's own. */
function enhancersOf(run: Run, { controller, member }: Endpoint, name: string): Value[] {
  const all = [...(controller.definition.decorators ?? []), ...(member.decorators ?? [])];
  return all.flatMap((decorator) => {
    if (decorator.kind !== 'call') return [];
    if (nameIn(decorator.callee) === name) return valuesOf(run, decorator, controller.scope);
    const own = run.force(run.evaluate(decorator.callee, controller.scope));
    if (own.kind !== 'function') return [];
    const inner = nodesIn(own.definition).filter((node) => node.kind === 'call');
    return decoratorsNamed(inner, name).flatMap((call) => valuesOf(run, call, own.scope));
  });
}

function runEnhancers(run: Run, endpoint: Endpoint, request: Instance, app: Application): void {
  const { at } = endpoint.decorator;
  const context = executionContext(run, request, endpoint);
  const guards = enhancersOf(run, endpoint, 'UseGuards');
  for (const type of [...app.guards, ...guards]) {
    const guard = instanceOf(run, type);
    const isShared = !guards.includes(type);
    if (guard.kind === 'external' && !isShared && !isHarmless(run, guard))
      noteEscape(run, at, `the request passes through ${describe(guard)}`);
    if (guard.kind !== 'object') continue;
    const isAllowed = callLayer(
      run,
      { value: run.member(guard, 'canActivate', at), at, isShared },
      [context],
    );
    branch(run, guard.class?.definition.at ?? at, isAllowed, (goesOn) =>
      goesOn ? UNDEFINED : halt(run),
    );
  }
  for (const type of enhancersOf(run, endpoint, 'UseInterceptors')) {
    const interceptor = instanceOf(run, type);
    if (interceptor.kind !== 'object') continue;
    runMiddleware(run, { value: run.member(interceptor, 'intercept', at), at }, (next) => [
      context,
      object({ handle: next }),
    ]);
  }
}

function versionOf(run: Run, { controller, member }: Endpoint): Value {
  const { definition, scope } = controller;
  const [own] = decoratorsNamed(member.decorators, 'Version');
  if (own) return valuesOf(run, own, scope)[0] ?? UNDEFINED;
  const [outer] = decoratorsNamed(definition.decorators, 'Controller');
  return outer
    ? option(run, { at: outer.at, args: valuesOf(run, outer, scope) }, 0, 'version')
    : UNDEFINED;
}

function serve(run: Run, endpoint: Endpoint, handler: Value): void {
  const {
    controller,
    path,
    decorator: { at },
  } = endpoint;
  const app = applicationOf(run, controller, path, versionOf(run, endpoint));
  const request = nodeRequest(run, app.fullPath, {}, app.isFound);
  setField(run, request, 'raw', request);
  runConnect(run, app.middleware, request, response(run));
  if (app.parsesBody && streamOf(run, request) === RAW) {
    setField(run, request, 'body', PARSED);
    setField(run, request, STREAM, lost('absent'));
    if (app.keepsRawBody) setField(run, request, 'rawBody', RAW);
  }
  runConnect(run, app.moduleMiddleware, request, response(run));
  runEnhancers(run, endpoint, request, app);
  const parameters = handler.kind === 'function' ? handler.definition.parameters : [];
  callLayer(
    run,
    { value: handler, at },
    parameters.map((parameter) =>
      piped(run, parameter, argumentFor(run, parameter, request, endpoint), controller.scope),
    ),
  );
}

function routesOf(run: Run, controller: Class): Route[] {
  const { definition, scope } = controller;
  const prefix = pathOf(run, decoratorsNamed(definition.decorators, 'Controller')[0], scope);
  const isResource = definition.members.some(
    ({ decorators }) => decoratorsNamed(decorators, 'Put', 'Patch', 'Delete').length > 0,
  );
  return definition.members.flatMap((member) =>
    decoratorsNamed(member.decorators, 'Post', 'All').map((decorator): Route => {
      const own = pathOf(run, decorator, scope);
      const endpoint = { controller, member, decorator, path: joinRoute(prefix, own) };
      const handler = run.member(serviceOf(run, controller), member.name, decorator.at);
      const route = {
        framework: 'nestjs',
        path: endpoint.path,
        at: decorator.at,
        handler,
        isFileRouted: true,
      };
      return {
        ...route,
        isResource: isResource && !own,
        serve: () => serve(run, endpoint, handler),
      };
    }),
  );
}

export const NEST: Framework = {
  primitives: {
    ...NEST_PRIMITIVES,
    ...METADATA,
    ...named('@nestjs/common:createParamDecorator @nestjs/common:mixin', (call) =>
      argument(call, 0),
    ),
  },
  routes(run, entry) {
    const cells = [...(loadModule(run, entry)?.scope.variables.values() ?? [])];
    const classes = cells.map((cell) => read(run, cell)).filter((value) => value.kind === 'class');
    return classes
      .filter(({ definition }) => decoratorsNamed(definition.decorators, 'Controller').length > 0)
      .flatMap((type) => routesOf(run, type));
  },
};
