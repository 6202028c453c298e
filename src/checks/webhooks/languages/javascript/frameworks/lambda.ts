// AWS Lambda, and Netlify's functions of the same shape.
import type {
  Expression,
  FunctionDefinition,
  Span,
  Statement,
} from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { wrappedBy } from '../../../engine/calls.js';
import { formOf } from '../../../engine/modules.js';
import { response } from '../../../engine/observe.js';
import { callLayer, headers, requestPath } from '../../../engine/requests.js';
import type { Route, Run } from '../../../engine/run.js';
import {
  UNKNOWN,
  constant,
  external,
  input,
  object,
  text,
  unknown,
  type Value,
} from '../../../engine/values.js';
import { textOf } from '../files.js';
import { RAW } from '../streams.js';
import type { Arguments } from './hosts.js';
import { middyHandlerOf } from './middy.js';

const LAMBDA_TYPES = /\bAPIGatewayProxy|\bLambdaFunctionURL/;

const lambdaArguments: Arguments = (run, known) => {
  const path = requestPath(run, known);
  const method = constant('POST');
  const requestContext = object(
    { http: object({ method, path }, { rest: UNKNOWN }) },
    { rest: UNKNOWN },
  );
  const places = {
    path,
    rawPath: path,
    resource: path,
    routeKey: text([constant('POST '), path]),
    queryStringParameters: input('query'),
    pathParameters: input('query'),
  };
  const bodies = { body: RAW, rawBody: RAW, isBase64Encoded: unknown() };
  const fields = {
    ...places,
    ...bodies,
    headers: headers(run),
    httpMethod: method,
    requestContext,
  };
  return [
    object(fields, { role: 'request', get: () => UNKNOWN }),
    external('', 'context'),
    response(run),
  ];
};

/** The fields of a variable that a node reads, by `.` or by unpacking it. */
function fieldsRead(node: Expression | Statement, variable: string): unknown[] {
  if (node.kind === 'member') return nameIn(node.object) === variable ? [nameIn(node)] : [];
  if (node.kind !== 'declare' || node.target.kind !== 'unpack' || !node.value) return [];
  const parts = nameIn(node.value) === variable ? node.target.parts : [];
  return parts.map(({ key }) => key?.kind === 'literal' && key.value);
}

/** A Lambda is an exported function of `event` that is named `handler` or reads a request's parts. */
function isLambda(
  run: Run,
  name: string,
  { parameters: [first], body, at }: FunctionDefinition,
): boolean {
  if (first?.target.kind !== 'name') return name === 'handler' && first !== undefined;
  const event = first.target.name;
  if (!/^_?(?:\w*[eE]vent|evt|ev|e)$/.test(event))
    return /[hH]andler$/.test(name) && LAMBDA_TYPES.test(textOf(run, at.path));
  const readsRequest = (node: Expression | Statement): boolean =>
    fieldsRead(node, event).some((field) => field === 'body' || field === 'headers');
  return /^(?:handler|main)$/.test(name) || nodesIn(body).some(readsRequest);
}

export function lambdaRoutes(run: Run, name: string, handler: Value, at: Span): Route[] {
  const inner =
    handler.kind === 'external'
      ? wrappedBy(run, handler)
      : (middyHandlerOf(run, handler) ?? handler);
  if (inner?.kind !== 'function' || !isLambda(run, name, inner.definition)) return [];
  const serve = (): void => void callLayer(run, { value: handler, at }, lambdaArguments(run));
  const route = { framework: 'lambda', handler: inner, at, dispatches: true, serve };
  // A helper that another handler of the file calls is no entry point.
  const isCalled = nodesIn(formOf(run, at.path)?.body ?? []).some(
    (node) => node.kind === 'call' && node.callee.kind === 'name' && node.callee.name === name,
  );
  return isCalled ? [] : [route];
}
