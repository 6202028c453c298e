// Symfony's request, and Laravel's, which extends it.
import { escapePattern } from '../../../catalog/tells.js';
import { argument } from '../../../engine/data.js';
import { STREAM, assignMember } from '../../../engine/members.js';
import { signsOf } from '../../../engine/observe.js';
import { negate } from '../../../engine/operators.js';
import { derivedFrom, read, valuesIn } from '../../../engine/origins.js';
import { header, headers } from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';
import { named } from '../../../engine/tables.js';
import {
  UNDEFINED,
  UNKNOWN,
  constant,
  external,
  input,
  native,
  object,
  stringOf,
  type Call,
  type External,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { dotted, orDefault } from '../dotted.js';
import { serverVariables } from '../superglobals.js';

/** The route that is being served. */
export const currentRoute = (): { path?: string; name?: string; defaults?: Value } => ({});

/** `Request::METHOD_POST` and its like. */
export const HTTP_METHODS = Object.fromEntries(
  ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'].flatMap((verb) =>
    ['Symfony:Component.HttpFoundation', 'Illuminate:Http'].map((owner) => [
      `${owner}.Request.METHOD_${verb}`,
      (): Value => constant(verb),
    ]),
  ),
);

export function isRequestClass({ module, path }: External): boolean {
  return (
    (module === 'Illuminate' || module === 'Symfony') &&
    /^(?:Form)?Request$/.test(path.at(-1) ?? '')
  );
}

/** Something that can be called with a key, as in Laravel, or asked with `get`, as in Symfony. */
export function bag(run: Run, whole: () => Value): Instance {
  const lookUp = (call: Call): Value =>
    orDefault(
      dotted(run, whole(), argument(call, 0, 'key'), call.at),
      argument(call, 1, 'default'),
    );
  const has = native((call) => negate(run, negate(run, lookUp(call))));
  return object(
    { ...named('get all getString getInt getBoolean', native(lookUp)), has },
    { call: lookUp },
  );
}

/** What middleware leaves on the request for the controller. */
export function attributeBag(run: Run): Instance {
  const stored = object({}, { get: (name) => external(undefined, name) });
  const set = native((call) => {
    assignMember(run, stored, argument(call, 0), argument(call, 1), call.at);
    return UNDEFINED;
  });
  const add = native((call) => {
    const given = run.force(argument(call, 0));
    for (const [key, cell] of given.kind === 'object' ? given.fields : []) {
      assignMember(run, stored, constant(key), read(run, cell), call.at);
    }
    return UNDEFINED;
  });
  const get = native((call) => {
    const name = stringOf(call.args[0]) ?? '';
    const route = run.slot(currentRoute);
    if (name === '_route') return known(route.name);
    const isDefault = route.defaults?.kind === 'object' && route.defaults.fields.has(name);
    return run.member((isDefault && route.defaults) || stored, name, call.at);
  });
  return object({ set, add, get, has: get });
}

function known(value: string | undefined): Value {
  return value === undefined ? external(undefined, 'route') : constant(value);
}

/** `$request->is('hooks/*')`. */
function matcher(run: Run, subject: () => string | undefined): Instance {
  return native((call) => {
    const patterns = [...valuesIn(run, call.args)]
      .filter(({ kind }) => kind !== 'list')
      .map(stringOf);
    const actual = subject();
    if (actual === undefined || patterns.includes(undefined)) return external(undefined, 'route');
    const fits = (pattern = ''): boolean =>
      new RegExp(`^${pattern.split('*').map(escapePattern).join('.*')}$`).test(actual);
    return constant(patterns.some(fits));
  });
}

function routeMembers(run: Run): Record<string, Value> {
  const route = run.slot(currentRoute);
  const isPost = native((call) => constant(stringOf(call.args[0])?.toUpperCase() === 'POST'));
  return {
    ...named(
      'method getMethod getRealMethod',
      native(() => constant('POST')),
    ),
    isMethod: isPost,
    ...named(
      'getPathInfo getRequestUri',
      native(() => known(route.path)),
    ),
    path: native(() => known(route.path?.slice(1))),
    is: matcher(run, () => route.path?.slice(1)),
    routeIs: matcher(run, () => route.name),
    ...named(
      'route segment',
      bag(run, () => input('query')),
    ),
    ...named(
      'url fullUrl getUri getSchemeAndHttpHost getHost getHttpHost getPort host root getScheme getQueryString secure isSecure ajax isXmlHttpRequest accepts wantsJson expectsJson setUserResolver',
      native(() => UNKNOWN),
    ),
    ...named(
      'ip ips getClientIp getClientIps',
      native(() => external(undefined, 'address')),
    ),
  };
}

function headerMembers(run: Run): Record<string, Value> {
  const all = headers(run);
  const reading = (name: string): Value => native(() => header(run, name));
  return {
    headers: all,
    header: run.member(all, 'get', NOWHERE),
    hasHeader: run.member(all, 'has', NOWHERE),
    server: bag(run, () => serverVariables(run)),
    ...named('bearerToken getUser getPassword', reading('authorization')),
    ...named('isJson getContentType getContentTypeFormat', reading('content-type')),
    userAgent: reading('user-agent'),
  };
}

const NOWHERE = { path: '', start: 0, end: 0 };

function bodyMembers(run: Run): Record<string, Value> {
  const fields = bag(run, () => input('parsed'));
  const has = run.member(fields, 'has', NOWHERE);
  const some = native((call) => {
    for (const value of valuesIn(run, call.args)) {
      const names = value.kind === 'object' ? [...value.fields.keys()] : [stringOf(value) ?? ''];
      for (const name of names) signsOf(run)?.fields.add(name);
    }
    return input('parsed');
  });
  return {
    [STREAM]: input('raw'),
    getContent: native(() => input('raw')),
    ...named(
      'input post json get request string str integer float boolean array date enum fluent collect validated getPayload toArray',
      fields,
    ),
    ...named('all only except keys validate safe', some),
    ...named('has hasAny filled anyFilled exists', has),
    ...named(
      'missing isNotFilled',
      native((call) => negate(run, run.call(has, call))),
    ),
    query: bag(run, () => input('query')),
    ...named(
      'file files hasFile allFiles cookie cookies',
      bag(run, () => derivedFrom(run, input('parsed'))),
    ),
  };
}

/** One request stands for all, as what differs between them is read when it is asked for. */
export function httpRequest(run: Run): Instance {
  const attributes = attributeBag(run);
  const session = native(({ at }) => run.member(external(undefined), 'session', at));
  const members = {
    ...routeMembers(run),
    ...headerMembers(run),
    ...bodyMembers(run),
    attributes,
    ...named('user session getSession', session),
    ...named(
      'merge replace',
      native(() => self),
    ),
    hasValidSignature: external('Illuminate', 'hasValidSignature'),
  };
  const self: Instance = object(members, {
    role: 'request',
    get: (name, at) => run.member(input('parsed'), name, at),
  });
  return self;
}
