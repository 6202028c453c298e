// Functions that a cloud calls: AWS Lambda behind API Gateway, and Google's Cloud Functions.
import { nameOf } from '../../../../../model/paths.js';
import type { Span } from '../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../syntax/flow/walk.js';
import { argument } from '../../../engine/data.js';
import { loadModule } from '../../../engine/modules.js';
import { callLayer, headers, requestPath } from '../../../engine/requests.js';
import type { Framework, Route, Run } from '../../../engine/run.js';
import { named } from '../../../engine/tables.js';
import {
  UNKNOWN,
  constant,
  external,
  native,
  object,
  stringOf,
  type Closure,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { decoratorNamed, innermost, passDecorators } from '../decorators.js';
import { NONE } from '../methods.js';
import { serveFlask } from './flask.js';
import { QUERY, RAW } from './request.js';
import { routers } from './router.js';

const HTTP_FIELD = /^(?:body|headers)$/;

function gatewayEvent(run: Run): Instance {
  const [method, path] = [constant('POST'), requestPath(run, undefined)];
  const get = native((call) => {
    const name = stringOf(argument(call, 0)) ?? '';
    return event.fields.has(name) ? run.member(event, name, call.at) : (call.args[1] ?? NONE);
  });
  const event: Instance = object(
    {
      get,
      body: RAW,
      isBase64Encoded: constant(false),
      httpMethod: method,
      requestContext: object(
        { httpMethod: method, http: object({ method, path }, { rest: UNKNOWN }) },
        { rest: UNKNOWN },
      ),
      ...named('headers multiValueHeaders', headers(run)),
      ...named('path rawPath resource', path),
      ...named('queryStringParameters pathParameters rawQueryString', QUERY),
    },
    { role: 'request', get: (name) => (name === '<stream>' ? RAW : NONE) },
  );
  return event;
}

function isLambdaHandler({ definition: { parameters } }: Closure): boolean {
  const [event = '', context = ''] = parameters.map(({ target }) =>
    target.kind === 'name' ? target.name : '',
  );
  return (
    parameters.length === 2 &&
    /^(?:event|evt)$/.test(event) &&
    /^_*(?:\w*context|ctx)?$/.test(context)
  );
}

/** Google's older runtimes call a function of `main.py` by its name, with Flask's request. */
function isBareCloudFunction(run: Run, { definition: { parameters, body } }: Closure): boolean {
  const [first, ...others] = parameters;
  return (
    nameOf(run.entry) === 'main.py' &&
    run.slot(routers).length === 0 &&
    first?.target.kind === 'name' &&
    first.target.name === 'request' &&
    others.length === 0 &&
    nodesIn(body).some((node) => node.kind === 'member' && nameIn(node) === 'get_json')
  );
}

function routeOf(run: Run, handler: Closure, at: Span, readsHttp: boolean): Route[] {
  const call = (request: Value): void => {
    passDecorators(run, handler, at);
    callLayer(run, { value: handler, at }, [request, external('aws_lambda_powertools', 'context')]);
  };
  if (decoratorNamed(handler, /^(?:http|on_request)$/) ?? isBareCloudFunction(run, handler)) {
    return [
      {
        framework: 'cloud-functions',
        at,
        handler,
        isFileRouted: true,
        serve: () => serveFlask(run, {}, call),
      },
    ];
  }
  if (!isLambdaHandler(innermost(handler))) return [];
  return [
    {
      framework: 'lambda',
      dispatches: true,
      at,
      handler,
      isFileRouted: true,
      isResource: !readsHttp,
      serve: () => call(gatewayEvent(run)),
    },
  ];
}

export const LAMBDA: Framework = {
  routes(run, entry) {
    const loaded = loadModule(run, entry);
    const nodes = nodesIn(loaded?.form.body ?? []);
    const called = new Set(
      nodes.map((node) => (node.kind === 'call' ? nameIn(node.callee) : undefined)),
    );
    const readsHttp = nodes.some(
      (node) => node.kind === 'literal' && HTTP_FIELD.test(String(node.value)),
    );
    return [...(loaded?.scope.variables ?? [])].flatMap(([name, { value }]) => {
      // A helper may have the same parameters as the handler that calls it.
      if (value.kind !== 'function' || (called.has(name) && !/handler$/.test(name))) return [];
      const { at } = innermost(value).definition;
      return at.path === entry ? routeOf(run, value, at, readsHttp) : [];
    });
  },
};
