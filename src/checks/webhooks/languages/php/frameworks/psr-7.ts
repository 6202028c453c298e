import { argument } from '../../../engine/data.js';
import { STREAM } from '../../../engine/members.js';
import { header, headers } from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';
import { named } from '../../../engine/tables.js';
import {
  UNDEFINED,
  UNKNOWN,
  constant,
  input,
  list,
  native,
  object,
  stringOf,
  type Call,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { dotted, orDefault } from '../dotted.js';
import { serverVariables } from '../superglobals.js';
import { attributeBag } from './http-foundation.js';

function headerMembers(run: Run): Record<string, Value> {
  const wanted = (call: Call): Value => header(run, stringOf(call.args[0]) ?? '');
  return {
    getHeaderLine: native((call) => orDefault(wanted(call), constant(''))),
    getHeader: native((call) => list([wanted(call)].filter((value) => value !== UNDEFINED))),
    hasHeader: native((call) => run.callMethod(headers(run), 'has', call)),
    getHeaders: native(() => headers(run)),
    getServerParams: native(() => serverVariables(run)),
  };
}

/** A `ServerRequestInterface`. Its body is a stream, whose methods are those of data. */
export function psrRequest(run: Run, path?: string): Instance {
  const attributes = attributeBag(run);
  const from = (part: 'parsed' | 'query'): Value =>
    native((call) => dotted(run, input(part), argument(call, 0), call.at));
  const uri = object(
    { getPath: native(() => (path === undefined ? UNKNOWN : constant(path))) },
    { get: () => native(() => UNKNOWN) },
  );
  const members = {
    ...headerMembers(run),
    [STREAM]: input('raw'),
    getBody: native(() => input('raw')),
    ...named('getParsedBody getParsedBodyParam getParam getParams', from('parsed')),
    ...named('getQueryParams getQueryParam', from('query')),
    getMethod: native(() => constant('POST')),
    getUri: native(() => uri),
    getAttribute: native((call) => run.callMethod(attributes, 'get', call)),
    withAttribute: native((call) => run.callMethod(attributes, 'set', call) && self),
  };
  const self: Instance = object(members, {
    role: 'request',
    get: (name) => native(() => (name.startsWith('with') ? self : UNKNOWN)),
  });
  return self;
}
