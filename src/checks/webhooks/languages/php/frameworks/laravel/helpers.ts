// Laravel's global functions and facades.
import { escapePattern } from '../../../../catalog/tells.js';
import { equals } from '../../../../engine/compare.js';
import { branch, leave } from '../../../../engine/control.js';
import { argument } from '../../../../engine/data.js';
import { noteEscape, noteOutput, refuse, respond } from '../../../../engine/observe.js';
import { callLogger } from '../../../../engine/opaque.js';
import { contains } from '../../../../engine/operators.js';
import type { Primitive, Run } from '../../../../engine/run.js';
import { setting } from '../../../../engine/settings.js';
import { named, namedIn } from '../../../../engine/tables.js';
import {
  FALSE,
  UNDEFINED,
  constant,
  external,
  list,
  stringOf,
  type Call,
  type Value,
} from '../../../../engine/values.js';
import { readSetting } from '../../built-ins.js';
import { compute } from '../../computing.js';
import { instanceFor } from '../../container.js';
import { queryBuilder } from '../../databases.js';
import { writeFile } from '../../files.js';
import { tellingFiles } from '../../tells.js';
import { servesPages } from '../actions.js';
import { httpRequest } from '../http-foundation.js';
import { configured } from './config.js';
import { dispatch, dispatchClass } from './jobs.js';
import { WEBHOOK_MACRO } from './macros.js';
import { flatten, router } from './router.js';

const HTTP_ERROR = { ...external('Symfony', 'HttpException'), isTruthy: true };

const config: Primitive = (call, run) => {
  if (call.args.length === 0 && !call.named)
    return external('Illuminate', 'Support', 'Facades', 'Config');
  const key = argument(call, 0, 'key');
  if (key.kind === 'object') return UNDEFINED;
  return configured(run, stringOf(key) ?? '', call.at) ?? readSetting(call, run);
};

function abort(run: Run, call: Call, values: Value[]): Value {
  noteOutput(run, 'response', call.at, values);
  refuse(run);
  return leave(run, 'thrown', HTTP_ERROR);
}

function abortWhen(condition: boolean): Primitive {
  return (call, run) =>
    branch(run, call.at, argument(call, 0, 'boolean', 'condition'), (taken) =>
      taken === condition ? abort(run, call, call.args.slice(1)) : UNDEFINED,
    );
}

function throwWhen(condition: boolean): Primitive {
  return (call, run) =>
    branch(run, call.at, argument(call, 0, 'condition'), (taken) => {
      if (taken !== condition) return argument(call, 0);
      const error = argument(call, 1, 'exception');
      if (error.kind === 'class')
        return leave(run, 'thrown', run.call(error, { at: call.at, args: call.args.slice(2) }));
      return leave(
        run,
        'thrown',
        error.kind === 'object' || error.kind === 'external' ? error : HTTP_ERROR,
      );
    });
}

const app: Primitive = (call, run) => {
  const [wanted] = call.args;
  if (!wanted) return external('Illuminate', 'Support', 'Facades', 'App');
  const id = stringOf(wanted);
  if (id === 'router') return router(run);
  if (id === 'request') return run.slot(httpRequest);
  return instanceFor(run, wanted);
};

/** Listeners are not followed, but one that deals in signatures may be the check. */
const fireEvent: Primitive = (call, run) => {
  const [event] = call.args;
  const name = event?.kind === 'object' ? event.class?.definition.name : undefined;
  const listeners = name
    ? tellingFiles(run, new RegExp(`\\(\\s*${escapePattern(name)} \\$[^]*(?:[sS]ignature|hmac)`))
    : [];
  if (listeners.length > 0)
    noteEscape(run, call.at, `the event goes to a listener in ${listeners[0]}`);
  return undefined;
};

const environment: Primitive = (call, run) => {
  const name = setting(run, 'APP_ENV');
  return call.args.length === 0
    ? name
    : contains(run, call.at, list(flatten(run, call.args)), name);
};

function isEnvironment(name: string): Primitive {
  return (call, run) => equals(run, call.at, setting(run, 'APP_ENV'), constant(name));
}

const request: Primitive = (call, run) =>
  call.args.length === 0
    ? run.slot(httpRequest)
    : run.callMethod(run.slot(httpRequest), 'input', call);

const requestFacade: Primitive = (call, run, { path }) =>
  run.callMethod(run.slot(httpRequest), path.at(-1) ?? '', call);

const anyOther: Primitive = (call, run, callee) => {
  const [owner = '', method = ''] = callee.path.slice(-2);
  if (owner === 'Route' && WEBHOOK_MACRO.test(method))
    return run.callMethod(router(run), method, call);
  if (owner === 'Facade' && callee.self?.kind === 'class') {
    const accessor = run.callMethod(callee.self, 'getFacadeAccessor', { at: call.at, args: [] });
    return run.callMethod(instanceFor(run, accessor), method, call);
  }
  if (/^dispatch(?:Sync|Now|AfterResponse)?$/.test(method)) return dispatchClass(call, run, callee);
  if (owner === 'Context') return callLogger(run, call);
  if (/^(?:append|prepend|put)$/.test(method)) return writeFile(call, run, callee);
  const onlyComputes = /^(?:Str|Arr|Carbon|CarbonImmutable|Date|Number|Crypt)$/.test(owner);
  return onlyComputes ? compute(run, `${owner}::${method}`, call) : queryBuilder(call, run, callee);
};

const facade = (name: string, methods: string, primitive: Primitive): Record<string, Primitive> =>
  namedIn('Illuminate', methods.replace(/\S+/g, `Support.Facades.${name}.$&`), primitive);

export const HELPERS: Record<string, Primitive> = {
  ':config': config,
  ...facade('Config', 'get string boolean integer array', config),
  ...named<Primitive>(':abort Illuminate:Support.Facades.App.abort', (call, run) =>
    abort(run, call, call.args),
  ),
  ':abort_if': abortWhen(true),
  ':abort_unless': abortWhen(false),
  ':throw_if': throwWhen(true),
  ':throw_unless': throwWhen(false),
  ':response': (call, run) => respond(run, call),
  ...namedIn('', 'app resolve', app),
  ...facade('App', 'get make', app),
  '*:environment': environment,
  '*:isLocal': isEnvironment('local'),
  '*:isProduction': isEnvironment('production'),
  '*:runningUnitTests': isEnvironment('testing'),
  '*:hasDebugModeEnabled': (_, run) => setting(run, 'APP_DEBUG'),
  '*:runningInConsole': () => FALSE,
  '*:routesAreCached': () => FALSE,
  ...namedIn('', 'back to_route auth', servesPages),
  ':request': request,
  'Illuminate:Http.Request.capture': request,
  ...facade(
    'Request',
    'all input get post json header hasHeader getContent server query has only except',
    requestFacade,
  ),
  ...namedIn<Primitive>('', 'report dump dd ray', (call, run) => callLogger(run, call)),
  ...named('Illuminate:* Carbon:*', anyOther),
  ':dispatch': dispatch,
  ':event': fireEvent,
};
