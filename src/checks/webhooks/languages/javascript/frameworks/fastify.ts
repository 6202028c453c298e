import type { Span } from '../../../../../syntax/flow/form.js';
import { truthOf } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { STREAM } from '../../../engine/members.js';
import { response } from '../../../engine/observe.js';
import {
  callLayer,
  joinRoute,
  passesUnread,
  pathText,
  runMiddleware,
  type Layer,
} from '../../../engine/requests.js';
import type { Framework, Route, Run } from '../../../engine/run.js';
import {
  UNDEFINED,
  external,
  isNothing,
  native,
  object,
  stringOf,
  type Call,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { PARSED, RAW, lost, nodeRequest, setField } from '../streams.js';
import { option } from '../options.js';
import { autoloadedBy } from './fastify-autoload.js';
import { register } from './router.js';

/** In the order in which they run. */
const HOOKS = ['onRequest', 'preParsing', 'preValidation', 'preHandler'];

/** A plugin's scope. What it adds reaches its own routes and those of the plugins inside it. */
interface Plugin {
  parent?: Plugin;
  prefix: string;
  hooks: (Layer & { name: string })[];
  parser?: { keepsBytes: boolean; layer: Layer };
  rawBody?: { field: string; isGlobal: boolean; paths: unknown[] };
  decorations: Map<string, Value>;
}

interface Registration {
  plugin: Plugin;
  path: string;
  options: Value;
  handler: Value;
  at: Span;
}

const registrations = (): Registration[] => [];
/** Functions that `fastify-plugin` has marked to share their parent's scope. */
const unscoped = (): Set<Value> => new Set();

function scopesOf(plugin: Plugin | undefined): Plugin[] {
  return plugin ? [...scopesOf(plugin.parent), plugin] : [];
}

function field(run: Run, options: Value, name: string, at: Span): Value {
  return option(run, { at, args: [options] }, 0, name);
}

function itemsIn(value: Value): readonly Value[] {
  return value.kind === 'list' ? value.items : isNothing(value) ? [] : [value];
}

function addPlugin(run: Run, parent: Plugin, self: Value, call: Call): void {
  const given = run.force(argument(call, 0));
  const setUp = given.kind === 'object' ? run.force(run.member(given, 'default', call.at)) : given;
  if (setUp.kind === 'external' && setUp.module === 'fastify-raw-body') {
    const isGlobal =
      truthOf(run, option(run, call, 1, 'global')) !== false ||
      isNothing(option(run, call, 1, 'global'));
    const paths = itemsIn(option(run, call, 1, 'routes')).map((path) => stringOf(run.force(path)));
    parent.rawBody = {
      field: stringOf(option(run, call, 1, 'field')) ?? 'rawBody',
      isGlobal,
      paths,
    };
  }
  const start = (lazyPlugin: Value, prefix: string | undefined, before: Value[] = []): void => {
    const plugin = run.force(lazyPlugin);
    if (plugin.kind !== 'function') return;
    const scope = {
      parent,
      prefix: joinRoute(parent.prefix, prefix),
      hooks: [],
      decorations: new Map(),
    };
    const instance = run.slot(unscoped).has(plugin) ? self : createFastify(run, scope);
    const args = [instance, call.args[1] ?? object(), native(() => UNDEFINED)];
    for (const one of [...before, plugin]) register(run, one, args, call.at);
  };
  const isAutoload = setUp.kind === 'external' && /^@?fastify.autoload$/.test(setUp.module ?? '');
  for (const file of isAutoload ? autoloadedBy(run, call) : [])
    start(file.setUp, file.prefix, file.autoHooks);
  start(setUp, stringOf(option(run, call, 1, 'prefix')));
}

function methodsOf(
  run: Run,
  plugin: Plugin,
  self: () => Value,
): Record<string, (call: Call) => void> {
  const add = (path: Value, options: Value, handler: Value, at: Span): void => {
    const own = isNothing(handler) ? field(run, options, 'handler', at) : handler;
    run.slot(registrations).push({
      plugin,
      path: joinRoute(plugin.prefix, pathText(run.force(path))),
      options,
      handler: own,
      at,
    });
  };
  const post = ({ args: [path = UNDEFINED, second = UNDEFINED, third], at }: Call): void => {
    const hasOptions = third !== undefined || (second.kind === 'object' && !second.call);
    add(path, hasOptions ? second : UNDEFINED, hasOptions ? (third ?? UNDEFINED) : second, at);
  };
  return {
    post,
    all: post,
    route(call) {
      const methods = itemsIn(option(run, call, 0, 'method')).map((method) =>
        stringOf(method)?.toUpperCase(),
      );
      if (methods.includes('POST'))
        add(option(run, call, 0, 'url'), argument(call, 0), UNDEFINED, call.at);
    },
    register: (call) => addPlugin(run, plugin, self(), call),
    after: (call) => void run.call(argument(call, 0), { at: call.at, args: [] }),
    decorate: (call) =>
      void plugin.decorations.set(stringOf(call.args[0]) ?? '', argument(call, 1)),
    addHook: (call) =>
      void plugin.hooks.push({
        name: stringOf(call.args[0]) ?? '',
        value: argument(call, 1),
        at: call.at,
        isShared: !plugin.parent,
      }),
    addContentTypeParser(call) {
      const types = itemsIn(run.force(argument(call, 0))).map(stringOf);
      if (!types.some((type) => type === undefined || /json|\*|urlencoded/.test(type))) return;
      plugin.parser = {
        keepsBytes: call.args.length > 2,
        layer: { value: call.args.at(-1) ?? UNDEFINED, at: call.at, isShared: true },
      };
    },
  };
}

const CHAINING =
  /^(?:get|put|patch|delete|head|options|listen|ready|withTypeProvider|set\w+|decorate\w+|addSchema|remove\w+)$/;

export function createFastify(
  run: Run,
  plugin: Plugin = { prefix: '', hooks: [], decorations: new Map() },
): Instance {
  const methods = Object.entries(methodsOf(run, plugin, () => self)).map(
    ([name, action]): [string, Value] => [
      name,
      native((call) => {
        action(call);
        return self;
      }),
    ],
  );
  const get = (key: string): Value | undefined =>
    scopesOf(plugin)
      .findLast(({ decorations }) => decorations.has(key))
      ?.decorations.get(key) ??
    (CHAINING.test(key) ? native(() => self) : external(undefined, key));
  const self = object(Object.fromEntries(methods), { get });
  return self;
}

function parseBody(run: Run, { plugin, options, path, at }: Registration, request: Instance): void {
  const scopes = scopesOf(plugin);
  const rawBody = scopes.findLast((scope) => scope.rawBody)?.rawBody;
  const wanted = field(run, field(run, options, 'config', at), 'rawBody', at);
  const isKept = isNothing(wanted)
    ? rawBody?.isGlobal || rawBody?.paths.includes(path)
    : truthOf(run, wanted) !== false;
  if (rawBody && isKept) setField(run, request, rawBody.field, RAW);
  const parser = scopes.findLast((scope) => scope.parser)?.parser;
  if (!parser) return;
  const done = native((call) => {
    if (call.args[1]) setField(run, request, 'body', call.args[1]);
    return UNDEFINED;
  });
  const result = callLayer(run, parser.layer, [
    request,
    parser.keepsBytes ? RAW : nodeRequest(run, path),
    done,
  ]);
  if (!isNothing(result)) setField(run, request, 'body', result);
}

/** An async hook goes on unless it has sent a reply. One that takes `done` goes on when it calls it. */
function runHook(run: Run, layer: Layer, request: Value, isParsing: boolean): void {
  const hook = run.force(layer.value);
  const payload = isParsing ? [nodeRequest(run, undefined)] : [];
  const takesDone =
    hook.kind !== 'function' || hook.definition.parameters.length > 2 + payload.length;
  if (takesDone)
    return runMiddleware(run, layer, (done) => [request, response(run), ...payload, done]);
  const reply = response(run, {
    send: native((call) => {
      run.call(response(run), call);
      run.state = undefined;
      return UNDEFINED;
    }),
  });
  callLayer(run, layer, [request, reply, ...payload]);
}

function serve(run: Run, route: Registration): void {
  const { plugin, options, path, at } = route;
  const drained = { [STREAM]: lost('absent') };
  const request = nodeRequest(run, path, {
    body: PARSED,
    ...drained,
    raw: nodeRequest(run, path, drained),
    log: external('', 'logger'),
  });
  parseBody(run, route, request);
  for (const name of HOOKS) {
    const inherited = scopesOf(plugin).flatMap(({ hooks }) =>
      hooks.filter((hook) => hook.name === name),
    );
    const own = itemsIn(field(run, options, name, at)).map((value): Layer => ({ value, at }));
    for (const layer of [...inherited, ...own]) runHook(run, layer, request, name === 'preParsing');
  }
  const handler = { value: route.handler, at };
  if (run.state && !passesUnread(run, handler)) callLayer(run, handler, [request, response(run)]);
}

export const FASTIFY: Framework = {
  primitives: {
    ...named('fastify: fastify:fastify fastify:Fastify', (_, run) => createFastify(run)),
    ...named('fastify-plugin: fastify-plugin:fastifyPlugin', (call, run) => {
      run.slot(unscoped).add(argument(call, 0));
      return argument(call, 0);
    }),
  },
  routes: (run) =>
    run
      .slot(registrations)
      .map((route): Route => ({ ...route, framework: 'fastify', serve: () => serve(run, route) })),
};
