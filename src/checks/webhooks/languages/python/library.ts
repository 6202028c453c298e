// The standard library, and the packages that most applications use beside it.
import {
  atStartUp,
  attempt,
  awaited,
  exitOf,
  halt,
  mayThrow,
  promiseOf,
  resume,
} from '../../engine/control.js';
import { argument, parse, serialise } from '../../engine/data.js';
import { callLogger, callOpaque } from '../../engine/opaque.js';
import { operate } from '../../engine/operators.js';
import { isBody, itemsOf, originsOf, read } from '../../engine/origins.js';
import type { Primitive, Run } from '../../engine/run.js';
import { named, namedIn } from '../../engine/tables.js';
import {
  CLOCK,
  UNKNOWN,
  external,
  input,
  lazy,
  list,
  native,
  object,
  unknown,
  type Call,
  type Value,
} from '../../engine/values.js';
import { derived, first } from './built-ins.js';
import { decoded } from './bytes.js';
import { NONE } from './methods.js';

const JSON_MODULES = ['json', 'orjson', 'ujson', 'simplejson', 'rapidjson'];
const PURE_MODULES =
  'datetime time re math decimal uuid random string traceback typing itertools operator dateutil zlib html contextvars ipaddress';
const TELEMETRY = 'sentry_sdk structlog loguru logfire opentelemetry ddtrace newrelic warnings';

const clock: Primitive = () => unknown([CLOCK]);

const loads: Primitive = (call, run) => {
  if (!run.scenario.pins) mayThrow(run);
  const source = argument(call, 0);
  const isRequest = source.kind === 'object' && source.role === 'request';
  const text = isRequest ? run.callMethod(source, 'read', { at: call.at, args: [] }) : source;
  return parse(run, text, call.at);
};

const dumps: Primitive = (call) => serialise(argument(call, 0), call.at);

/** Calls the first argument with the others. */
export function callFirst(run: Run, { args: [callee = NONE, ...args], ...call }: Call): Value {
  return run.call(callee, { ...call, args });
}

/** Work that runs beside the request, which goes on however that ends. */
export function inBackground(run: Run, action: () => Value): Value {
  const { fulfilled, rejected } = attempt(run, () => awaited(run, action()));
  resume(run, [fulfilled, rejected, exitOf(run, NONE)]);
  return UNKNOWN;
}

const thread: Primitive = (call, run) => {
  const { target = NONE, args = NONE, kwargs = NONE } = call.named ?? {};
  const fields = kwargs.kind === 'object' ? [...kwargs.fields] : [];
  const given = {
    args: args.kind === 'list' ? [...itemsOf(run, args)] : [],
    named: Object.fromEntries(fields.map(([name, cell]) => [name, read(run, cell)])),
  };
  const start = native(({ at }) =>
    run.context.phase === 'setup'
      ? NONE
      : inBackground(run, () => run.call(target, { at, ...given })),
  );
  return object({ start });
};

const gather: Primitive = (call, run) =>
  call.named?.return_exceptions
    ? list(call.args)
    : promiseOf(run, () => list(call.args.map((one) => awaited(run, one))));

const partial: Primitive = (bound, run) =>
  native((call) =>
    callFirst(run, {
      at: call.at,
      args: [...bound.args, ...call.args],
      named: { ...bound.named, ...call.named },
    }),
  );

const parseForm: Primitive = (call, run) =>
  originsOf(run, argument(call, 0)).some(isBody)
    ? parse(run, argument(call, 0), call.at)
    : input('query');

/** An object that is made when it is first used. */
const madeLater: Primitive = (call, run) =>
  lazy([], () => atStartUp(run, () => callFirst(run, call)));

/** At start-up, these packages make decorators, which have to keep their names. */
const report: Primitive = (call, run) =>
  run.context.phase === 'setup' ? undefined : callLogger(run, call);

/** Steps of a query, and other calls that only read although their names do not say so. */
const READERS =
  'select_for_update with_for_update only annotate using values refresh_from_db _setup sudo browse';

const readOnly: Primitive = (call, run, callee) =>
  callee.path.length > 1
    ? callOpaque(run, { ...callee, path: [...callee.path.slice(0, -1), 'filter'] }, call)
    : undefined;

export const LIBRARY: Record<string, Primitive> = {
  ...Object.fromEntries(PURE_MODULES.split(' ').map((module) => [`${module}:*`, derived])),
  ...Object.fromEntries(
    JSON_MODULES.flatMap((module) => [
      [`${module}:loads`, loads],
      [`${module}:load`, loads],
      [`${module}:dumps`, dumps],
    ]),
  ),
  ...named(TELEMETRY.replace(/\w+/g, '$&:*'), report),
  ...named('*:SimpleLazyObject *:LocalProxy lazy_object_proxy:Proxy', madeLater),
  ...namedIn('*', READERS, readOnly),
  'frappe:parse_json': loads,
  'flask:json.loads': loads,
  'flask:json.dumps': dumps,
  ...named('time:time time:time_ns django:utils.timezone.now arrow:utcnow pendulum:now', clock),
  ...namedIn('datetime', 'datetime.now datetime.utcnow', clock),
  ...named(
    'urllib:parse.parse_qs urllib:parse.parse_qsl urlparse:parse_qs django:http.QueryDict',
    parseForm,
  ),
  ...named('urllib:parse.urlencode urllib:urlencode', dumps),
  ...namedIn(
    'urllib',
    'parse.urlparse parse.urlsplit parse.urlunparse parse.urljoin parse.quote parse.quote_plus',
    derived,
  ),
  ...namedIn('urllib', 'parse.unquote parse.unquote_plus', first),
  ...named('copy:copy copy:deepcopy *:SecretStr *:CaseInsensitiveDict *:jsonable_encoder', first),
  ...named(
    '*:force_str *:force_text *:smart_str *:smart_text six:ensure_str six:ensure_text',
    (call: Call) => decoded(argument(call, 0)),
  ),
  ...named('frappe:utils.cstr *:force_bytes *:smart_bytes six:b six:ensure_binary', first),
  ...named('*:sync_to_async *:async_to_sync functools:update_wrapper', first),
  'typing:cast': (call) => argument(call, 1),
  'functools:wraps': () => native((call) => argument(call, 0)),
  'functools:partial': partial,
  ...named<Primitive>(
    'asyncio:to_thread *:run_in_threadpool anyio:to_thread.run_sync',
    (call, run) => callFirst(run, call),
  ),
  '*:run_in_executor': (call, run) =>
    promiseOf(run, () => callFirst(run, { ...call, args: call.args.slice(1) })),
  ...named<Primitive>('asyncio:run *:run_until_complete', (call, run) =>
    awaited(run, argument(call, 0)),
  ),
  ...namedIn('asyncio', 'create_task ensure_future wait_for shield', first),
  ...named('threading:Thread multiprocessing:Process', thread),
  // It describes a task, and has nothing to do with a request's signature.
  'celery:signature': (call, run, callee) => callOpaque(run, { ...callee, path: ['task'] }, call),
  '*:submit': (call, run) =>
    call.args[0]?.kind === 'function' && run.context.phase !== 'setup'
      ? inBackground(run, () => callFirst(run, call))
      : undefined,
  'asyncio:gather': gather,
  'math:isclose': (call, run) =>
    operate(run, { operator: '<=', at: call.at }, argument(call, 0), argument(call, 1)),
  ...namedIn<Primitive>('os', 'system popen execv execl', (call, run) =>
    callOpaque(run, external('subprocess', 'call'), call),
  ),
  'sys:exit': (_, run) => halt(run),
};
