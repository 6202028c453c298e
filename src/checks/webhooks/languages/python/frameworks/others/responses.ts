// How frameworks refuse or answer a request, and the globals through which some of them show it.
import { leave } from '../../../../engine/control.js';
import { argumentsOf, noteOutput, refuse, respond, response } from '../../../../engine/observe.js';
import { headerGetter } from '../../../../engine/requests.js';
import type { Primitive, Run } from '../../../../engine/run.js';
import { named, namedIn } from '../../../../engine/tables.js';
import { external, input, object, type Value } from '../../../../engine/values.js';
import { configuration } from '../../settings.js';
import { requestProxy } from '../request.js';

const ERROR_STATUSES = 'BadRequest Unauthorized Forbidden NotFound InternalServerError';
const REST_ERRORS = 'APIException AuthenticationFailed ParseError PermissionDenied ValidationError';

export const abort: Primitive = (call, run) => {
  noteOutput(run, 'response', call.at, argumentsOf(call));
  return leave(run, 'thrown', external('werkzeug', 'HTTPException'));
};

/** In aiohttp and Pyramid, an error may be returned as well as raised. */
const httpError: Primitive = (call, run) => {
  noteOutput(run, 'response', call.at, argumentsOf(call));
  refuse(run);
  return external('aiohttp', 'HTTPException');
};

/** The message of these is sent to the client. */
const shownError: Primitive = (call, run) => {
  noteOutput(run, 'response', call.at, argumentsOf(call));
  return undefined;
};

const answer: Primitive = (call, run) => respond(run, call);

export const RESPONSES: Record<string, Primitive> = {
  ...named('bottle:abort sanic:exceptions.abort frappe:throw', abort),
  ...named(ERROR_STATUSES.replace(/\w+/g, '*:HTTP$&'), httpError),
  ...namedIn('sanic', 'json text empty response.json response.text response.empty', answer),
  ...namedIn('rest_framework', REST_ERRORS.replace(/\w+/g, 'exceptions.$&'), shownError),
  'aiohttp:web.json_response': answer,
};

const currentRequest = (run: Run): Value => run.slot(requestProxy);
const frappeLocals = (run: Run): Value =>
  object(
    { request: currentRequest(run), form_dict: input('parsed'), response: response(run) },
    { get: (name) => external('frappe', name) },
  );

export const GLOBALS: Record<string, (run: Run) => Value> = {
  ...named('bottle:request frappe:request cherrypy:request', currentRequest),
  ...named('odoo:http.request odoo.http:request', currentRequest),
  ...named('bottle:response frappe:response cherrypy:response', (run: Run) => response(run)),
  'frappe:local': frappeLocals,
  'frappe:form_dict': () => input('parsed'),
  'frappe:get_request_header': headerGetter,
  'frappe:conf': (run) => configuration(run),
};
