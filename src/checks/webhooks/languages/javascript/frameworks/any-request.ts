// The arguments of a handler whose framework is not known, chosen by its parameters' names and types.
import type { FunctionDefinition, Parameter, Pattern } from '../../../../../syntax/flow/form.js';
import { nameIn } from '../../../../../syntax/flow/walk.js';
import { response } from '../../../engine/observe.js';
import type { Run } from '../../../engine/run.js';
import { external, native, object, type Instance, type Value } from '../../../engine/values.js';
import { fetchRequest } from '../fetch.js';
import { PARSED, RAW, nodeRequest } from '../streams.js';
import { koaContext } from './koa.js';
import { callsNext } from './parameters.js';

type Role = 'request' | 'context' | 'response';

const REQUEST_NAME = /^_?(?:req|request|httpRequest)$/;
const CONTEXT_NAME = /^_?(?:c|ctx|context)$/;
const RESPONSE_NAME = /^_?(?:res|resp|response|reply|h)$/;
/** Members of a context that answer the request. */
const ANSWERS =
  /^(?:res|response|reply|set|status|error|json|text|send|badRequest|unauthorized|forbidden)$/;
/** The file asks for the body as it was sent, or declares it to be text or bytes. */
const KEEPS_BYTES =
  /\.raw\(\s*\{|(?:parse|bodyParser): (?:false|['"](?:text|none|arrayBuffer))|\b(?:body|payload): (?:\w+\.)?(?:[sS]tring|Buffer)\b/;
const FETCH_METHODS = ['text', 'arrayBuffer', 'bytes', 'json', 'formData', 'clone'];

function unpacksRequest(target: Pattern): boolean {
  if (target.kind !== 'unpack') return false;
  const keys = target.parts.map(({ key }) => (key?.kind === 'literal' ? String(key.value) : ''));
  return (
    keys.some((key) => REQUEST_NAME.test(key)) ||
    (keys.includes('headers') && keys.some((key) => /body$/i.test(key))) ||
    target.parts.some((part) => unpacksRequest(part.target))
  );
}

function roleOf({ target, type }: Parameter): Role | undefined {
  if (target.kind !== 'name') return unpacksRequest(target) ? 'context' : undefined;
  const typeName = (type && nameIn(type)) ?? '';
  if (REQUEST_NAME.test(target.name) || /^(?:Http)?Request$/.test(typeName)) return 'request';
  if (CONTEXT_NAME.test(target.name)) return 'context';
  return RESPONSE_NAME.test(target.name) ? 'response' : undefined;
}

export function takesRequest(definition: FunctionDefinition): boolean {
  const roles = definition.parameters.slice(0, 2).map(roleOf);
  const isGivenOne = roles[0] === 'request' || roles[0] === 'context';
  return isGivenOne && !callsNext(definition);
}

/** It has the members of Node's request and the Web's, and those that Hapi and Adonis add. */
function anyRequest(run: Run, text: string): Instance {
  const bytes: Value = KEEPS_BYTES.test(text) ? RAW : { ...RAW, isAssumed: true };
  const web = fetchRequest(run, undefined);
  const methods = [...web.fields].filter(([name]) => FETCH_METHODS.includes(name));
  const parsed = native(({ at }) => ({ ...PARSED, at }));
  const raw = object({}, { call: () => RAW, get: (key, at) => run.member(web, key, at) });
  const body = /\breq(?:uest)?\.body\(\)/.test(text) ? parsed : bytes;
  const fields = Object.fromEntries(methods.map(([name, { value }]) => [name, value]));
  return nodeRequest(run, undefined, { ...fields, body, payload: bytes, all: parsed, raw }, false);
}

function anyContext(run: Run, request: Instance): Instance {
  const koa = koaContext(run, undefined);
  const reply = response(run);
  const get: Instance['get'] = (key, at) => {
    if (REQUEST_NAME.test(key)) return request;
    if (ANSWERS.test(key)) return reply;
    if (key === 'input') return context;
    if (/^(?:throw|assert)$/.test(key)) return run.member(koa, key, at);
    const isOfRequest = request.fields.has(key) || key === 'rawBody';
    return isOfRequest ? run.member(request, key, at) : external(undefined, key);
  };
  const context = object({}, { role: 'request', get, set: reply.set });
  return context;
}

/** `text` is that of the function's file. */
export function argumentsFor(run: Run, { parameters }: FunctionDefinition, text: string): Value[] {
  const roles = parameters.map(roleOf);
  const request = anyRequest(run, text);
  return roles.map((role) => {
    if (role === 'request') return request;
    if (role === 'response') return response(run);
    // Beside a request, a context holds only services.
    const holdsRequest = role === 'context' && !roles.includes('request');
    return holdsRequest ? anyContext(run, request) : external(undefined, 'context');
  });
}
