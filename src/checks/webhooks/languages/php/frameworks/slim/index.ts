// Slim, and the small frameworks whose routes are written in the same way.
import { atStartUp, halt } from '../../../../engine/control.js';
import { argument } from '../../../../engine/data.js';
import { formOf } from '../../../../engine/modules.js';
import { noteEnding, respond } from '../../../../engine/observe.js';
import { valuesIn } from '../../../../engine/origins.js';
import { joinRoute } from '../../../../engine/requests.js';
import type { Framework, Primitive, Route, Run } from '../../../../engine/run.js';
import { named, namedIn } from '../../../../engine/tables.js';
import {
  UNDEFINED,
  external,
  native,
  object,
  stringOf,
  type Call,
  type Instance,
  type Value,
} from '../../../../engine/values.js';
import { boundTo } from '../../callables.js';
import { runScript } from '../../includes.js';
import { topLevel } from '../../symbols.js';
import { anyRequest } from '../any-request.js';
import { noteConditions } from '../conditions.js';
import { FEW_ROUTES } from '../hints.js';
import { usesSlim } from '../registrations.js';
import {
  callableIn,
  functionOf,
  isPromising,
  mounted,
  registered,
  routeOf,
  type Level,
} from './serving.js';

function below(level: Level, path: Value): Level {
  return { path: joinRoute(level.path, stringOf(path)), middleware: [], parent: level };
}

/** Slim 2, Silex and Flight end a request with a method of the application. */
function stop(run: Run, call: Call): Value {
  respond(run, call);
  noteEnding(run);
  return halt(run);
}

function collector(run: Run, level: Level): Instance {
  const route = (call: Call, position: number): Value => {
    const inner = below(level, argument(call, position));
    const action = argument(call, position + 1);
    run.slot(mounted).add(action.kind === 'list' ? (action.items[0] ?? action) : action);
    run.slot(registered).push({ level: inner, action, at: call.at });
    return collector(run, inner);
  };
  const map = (call: Call): Value => {
    const methods = [...valuesIn(run, call.args.slice(0, 1))].map((one) =>
      stringOf(one)?.toUpperCase(),
    );
    return methods.includes('POST') ? route(call, 1) : external('Slim', 'Route');
  };
  const group = (call: Call): Value => {
    const inner = collector(run, below(level, argument(call, 0)));
    const routes = functionOf(run, callableIn(run, argument(call, 1), call.at), call.at);
    // In Slim 3 the closure takes no group, which is its `$this`.
    const isBound = routes.kind === 'function' && routes.definition.parameters.length === 0;
    run.call(isBound ? boundTo(routes, inner) : routes, {
      at: call.at,
      args: [inner],
    });
    return inner;
  };
  const add = (call: Call): Value => {
    noteConditions(run, call.args);
    run.slot(mounted).add(argument(call, 0));
    level.middleware.push({ value: argument(call, 0), at: call.at, isShared: !level.parent });
    return self;
  };
  const members = {
    ...named(
      'post any',
      native((call) => route(call, 0)),
    ),
    ...named('add addMiddleware', native(add)),
    ...named(
      'setName setArgument setArguments',
      native(() => self),
    ),
    ...named(
      'halt abort stop',
      native((call) => stop(run, call)),
    ),
    request: { ...run.slot(anyRequest), call: () => run.slot(anyRequest) },
    map: native(map),
    group: native(group),
    getContainer: native(() => external('Psr', 'Container')),
  };
  const self: Instance = object(members, { get: (name) => external('Slim', name) });
  return self;
}

const createApp = (run: Run): Instance => collector(run, { path: '/', middleware: [] });

/** A routes file on its own finds `$app` in its scope, or returns a function that takes it. */
function routes(run: Run, entry: string): Route[] {
  const form = formOf(run, entry);
  if (!form || !usesSlim(form)) return [];
  const at = { path: entry, start: 0, end: 0 };
  const app = createApp(run);
  run.slot(topLevel).variables.set('$app', { value: app });
  atStartUp(run, () => {
    const result = runScript(run, entry, at);
    return result?.kind === 'function' ? run.call(result, { at, args: [app] }) : UNDEFINED;
  });
  const all = run.slot(registered);
  return all
    .filter((one) => all.length <= FEW_ROUTES || isPromising(run, one))
    .map((one) => routeOf(run, one));
}

export const SLIM: Framework = {
  primitives: {
    ...namedIn<Primitive>('', 'Flight.halt Flight.jsonHalt', (call, run) => stop(run, call)),
    ...named<Primitive>(
      'Silex:Application Slim:Slim Slim:App Slim:Factory.AppFactory.create Slim:Factory.AppFactory.createFromContainer DI:Bridge.Slim.Bridge.create',
      (_, run) => createApp(run),
    ),
  },
  routes,
};
