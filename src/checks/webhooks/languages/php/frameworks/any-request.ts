// The request of a framework that has no adapter, which answers to the names that they all use.
import type { FunctionDefinition, Parameter } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { headerGetter, headers } from '../../../engine/requests.js';
import type { Primitive, Run } from '../../../engine/run.js';
import { named } from '../../../engine/tables.js';
import { input, native, object, type Instance, type Value } from '../../../engine/values.js';
import { bag, httpRequest } from './http-foundation.js';
import { psrRequest } from './psr-7.js';
import { holdsText } from './registrations.js';

const REQUEST_TYPE = /Request(?:Interface)?$/;
const REQUEST_SOURCE = /^(?:\$_POST|\$_REQUEST|request|getRequest|input|getWebhookUpdates?)$/;

/** From CodeIgniter, CakePHP, Yii, Magento and WordPress. */
function ownMembers(run: Run): Record<string, Value> {
  const raw = input('raw');
  return {
    ...named('rawBody raw_input_stream', raw),
    ...named(
      'getRawBody get_body',
      native(() => raw),
    ),
    ...named(
      'getJSON getPost getVar getData getBodyParams getBodyParam get_json_params get_body_params get_params get_param input_stream',
      bag(run, () => input('parsed')),
    ),
    ...named(
      'getGet getQuery get_query_params',
      bag(run, () => input('query')),
    ),
    ...named('getHeader get_header get_request_header', headerGetter(run)),
    ...named(
      'get_headers request_headers',
      native(() => headers(run)),
    ),
    getServer: run.member(run.slot(httpRequest), 'server', { path: '', start: 0, end: 0 }),
  };
}

export function anyRequest(run: Run): Instance {
  const base = run.slot(httpRequest);
  const fields = new Map([
    ...psrRequest(run).fields,
    ...base.fields,
    ...object(ownMembers(run)).fields,
  ]);
  const get: Instance['get'] = (name, at) => {
    if (/^get\w*Header$/.test(name)) return headerGetter(run);
    return /^get[A-Z]/.test(name) ? bag(run, () => input('parsed')) : base.get?.(name, at);
  };
  return { ...base, fields, get };
}

const ofApplication = (run: Run): Value => run.slot(anyRequest);

/** Yii and Craft keep the request on a global application. */
export const GLOBAL_REQUESTS = named(':Yii.app.request :Craft.app.request', ofApplication);

export const REQUEST_GETTERS = named<Primitive>(
  ':Yii.app.getRequest :Craft.app.getRequest :Flight.request',
  (_, run) => ofApplication(run),
);

export function isRequestParameter({ type, target }: Parameter): boolean {
  if (type) return REQUEST_TYPE.test(nameIn(type) ?? '');
  return target.kind === 'name' && /^\$req(?:uest)?$/.test(target.name);
}

/** What a parameter that takes the request is given, by its declared type. */
export function requestFor(run: Run, { type }: Parameter): Instance {
  const name = (type && nameIn(type)) ?? '';
  return /^\\(?:Psr|Slim)\\/.test(name) ? psrRequest(run) : run.slot(anyRequest);
}

export function readsRequest(definition: FunctionDefinition): boolean {
  return (
    definition.parameters.some(isRequestParameter) ||
    holdsText(definition, 'php://input') ||
    nodesIn(definition).some(
      (node) =>
        (node.kind === 'name' || node.kind === 'member') && REQUEST_SOURCE.test(nameIn(node) ?? ''),
    )
  );
}
