// One request for all the frameworks that have no model of their own. Their names seldom clash.
import type { Span } from '../../../../../../syntax/flow/form.js';
import { header, headerGetter, headers, requestPath } from '../../../../engine/requests.js';
import type { Run } from '../../../../engine/run.js';
import { named } from '../../../../engine/tables.js';
import {
  UNKNOWN,
  external,
  native,
  object,
  text,
  type Instance,
  type Value,
} from '../../../../engine/values.js';
import { Body, QUERY, RAW, createRequest, parsedAt, scratchpad, serving } from '../request.js';

type Getter = (at: Span) => Value;

const BYTES =
  'body raw_body decoded_body text data content stream bounded_stream body_file read get_body get_data';
const PARSED = 'json json_body jsonrequest media get_json get_media get_json_data';
const FORM = 'form forms post POST values arguments body_arguments';

/** `request.json` is an attribute in one framework and a method in the next. */
function attributeOrMethod(run: Run, get: Getter): Getter {
  return (at) => (run.trace.calls.has(at) ? native(() => get(at)) : get(at));
}

/** Reads the field of the form that a call names. */
export function formReader(run: Run): Value {
  return native((call) => run.callMethod(parsedAt(call.at), 'get', { ...call, named: undefined }));
}

/** It also becomes the request that the framework's globals stand for. */
export function anyRequest(run: Run, path: string | undefined): Instance {
  const known = requestPath(run, path);
  const address = text([UNKNOWN, known]);
  const fields = {
    ...named('path path_info path_qs', known),
    ...named('url uri', object({ path: known, query: QUERY }, { rest: address })),
    ...named('args query GET params query_params query_string_parameters', QUERY),
    ...named('match_info matchdict uri_params route_params', QUERY),
    ...named('get_header get_header_value', headerGetter(run)),
    ...named('environ META', headers(run)),
    ...named('ctx context state', scratchpad(run)),
    // Odoo's `env` is its database.
    ...named('app registry dbsession db env', external(undefined, 'application')),
    get_param: formReader(run),
  };
  const request: Instance = createRequest(run, new Body(run), fields, {
    ...named(
      BYTES,
      attributeOrMethod(run, () => RAW),
    ),
    ...named(`${PARSED} ${FORM}`, attributeOrMethod(run, parsedAt)),
    ...named('auth authorization token', () => header(run, 'authorization')),
    httprequest: () => request,
  });
  run.slot(serving).request = request;
  return request;
}
