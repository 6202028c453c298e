// Functions that no router is seen to hold. The decorator of a framework such as Frappe or Odoo
// shows that one is served. Any other that takes a request may be, behind guards that are not known.
import type { FunctionDefinition, Parameter } from '../../../../../../syntax/flow/form.js';
import { nameIn, nodesIn } from '../../../../../../syntax/flow/walk.js';
import { RECEIVER } from '../../../../candidates.js';
import { serviceOf } from '../../../../engine/classes.js';
import { truthOf } from '../../../../engine/control.js';
import { argument } from '../../../../engine/data.js';
import { callLayer } from '../../../../engine/requests.js';
import type { Route, Run } from '../../../../engine/run.js';
import {
  UNDEFINED,
  UNSET,
  native,
  stringOf,
  type Call,
  type Class,
  type Closure,
  type Value,
} from '../../../../engine/values.js';
import { decoratorsOf, innermost, passDecorators } from '../../decorators.js';
import { importsPackage, originOf } from '../application.js';
import { djangoRequest } from '../django.js';
import { listed, methodsIn } from '../lists.js';
import { definedInEntry } from '../mounters.js';
import { parsedAt } from '../request.js';
import { FAMILY_IMPORT, routers } from '../router.js';
import { anyRequest } from './any-request.js';
import { marksOf } from '../../../questions.js';

/** A function, or a method that is yet to be given its instance. */
interface Candidate {
  view: Closure;
  owner?: Class;
}

interface Exposure {
  framework: string;
  path?: string;
  /** Only a user who has signed in gets to it. */
  isResource?: boolean;
}

const EXPOSING: Record<string, RegExp> = {
  frappe: /^whitelist$/,
  odoo: /^route$/,
  cherrypy: /^expose$/,
  pyramid: /^view_config$/,
  litestar: /^(?:post|route)$/,
  modal: /^(?:web|fastapi)_endpoint$/,
};

/** What checks or reads a request for a handler, and what answers other methods than POST. */
const NO_HANDLER =
  /^_|^(?:verify|validate|is|has|check|assert|ensure|require|authenticate|authorize|parse|construct|extract|read|get|put|patch|delete)(?![a-z])|^(?:constructor|dispatch|initial|process_(?:request|view|response))$/;
/** It is middleware, which is given the next step. */
const NEXT_STEP = /^(?:call_next|handler|get_response|next\w*)$/;

const nameOf = ({ target }: Parameter): string => (target.kind === 'name' ? target.name : '');

function isRequest(parameter: Parameter): boolean {
  const type = (parameter.type && nameIn(parameter.type)) ?? '';
  return type
    ? /^(?:Http|HTTP|WSGI)?Request$/.test(type)
    : /^_?req(?:uest)?$/.test(nameOf(parameter));
}

function candidatesIn(run: Run): Candidate[] {
  return definedInEntry(run).flatMap((value): Candidate[] => {
    if (value.kind === 'function') return [{ view: value }];
    return value.definition.members.flatMap(({ name, value: written, decorators, isGetter }) => {
      const isMethod = !isGetter && (written?.kind === 'function' || !!decorators?.length);
      const view = isMethod ? run.member(value, name, value.definition.at) : UNDEFINED;
      return view.kind === 'function' ? [{ view, owner: value }] : [];
    });
  });
}

function needsUser(run: Run, framework: string, { named = {} }: Call): boolean {
  if (framework === 'frappe') return truthOf(run, named.allow_guest ?? UNDEFINED) === false;
  if (framework === 'odoo') return (stringOf(named.auth) ?? 'user') === 'user';
  return named.permission !== undefined;
}

/** Null where the decorator leaves POST out. */
function exposureOf(run: Run, view: Closure): Exposure | null | undefined {
  const decorator = decoratorsOf(view)
    .filter((one) => one.kind === 'external')
    .find(({ module = '', path }) => EXPOSING[module]?.test(path.at(-1) ?? ''));
  if (!decorator?.module) return undefined;
  const made = decorator.calls.at(-1) ?? { at: view.definition.at, args: [] };
  const { methods, method, request_method: asked = methods ?? method } = made.named ?? {};
  if (methodsIn(run, asked)?.includes('POST') === false) return null;
  const [path] = listed(run, argument(made, 0, 'path', 'route', 'route_name'));
  const framework = decorator.module;
  return { framework, path: stringOf(path), isResource: needsUser(run, framework, made) };
}

function takesRequest(run: Run, { name = '', parameters, body }: FunctionDefinition): boolean {
  const readsGlobal =
    parameters.every((one) => nameOf(one) === 'self') &&
    importsPackage(run, run.entry, FAMILY_IMPORT.flask) &&
    nodesIn(body).some((node) => node.kind === 'name' && node.name === 'request');
  const isMiddleware = parameters.some((one) => NEXT_STEP.test(nameOf(one)));
  return (
    !NO_HANDLER.test(name) &&
    !isMiddleware &&
    (readsGlobal || parameters.slice(0, 2).some(isRequest))
  );
}

/** Where the fields of the body are keyword arguments, `**fields` is the body. */
function takingWholeBody(method: Value): Value {
  if (method.kind !== 'function' || method.wraps) return method;
  const parameters = method.definition.parameters
    .filter(({ rest }) => rest !== 'positional')
    .map((one) => ({ ...one, rest: undefined }));
  return { ...method, definition: { ...method.definition, parameters } };
}

function serve(run: Run, { view, owner }: Candidate, exposure: Exposure | undefined): void {
  const { at, name = '', parameters } = innermost(view).definition;
  const request = importsPackage(run, run.entry, /^(?:django|rest_framework)\b/)
    ? djangoRequest(run, exposure?.path)
    : anyRequest(run, exposure?.path);
  const valueOf = (parameter: Parameter): Value => {
    if (isRequest(parameter)) return request;
    if (!exposure) return parameter.fallback ? UNDEFINED : UNSET;
    // Litestar and Modal give the whole body as one argument, and the others each field of it.
    const isWhole = parameter.rest ?? /^(?:data|payload|body|item)$/.test(nameOf(parameter));
    return isWhole ? parsedAt(at) : run.member(parsedAt(at), nameOf(parameter), at);
  };
  const method = owner ? run.member(serviceOf(run, owner), name, at) : view;
  const isBound = method.kind === 'function' && method.self && method.definition.receiver;
  const args = parameters
    .slice(isBound ? 1 : 0)
    .filter(({ rest }) => !rest || (exposure && rest === 'keyword'));
  passDecorators(run, view, at);
  const value = native(() =>
    run.call(exposure ? takingWholeBody(method) : method, { at, args: args.map(valueOf) }),
  );
  callLayer(run, { value, at }, []);
}

function routeOf(run: Run, candidate: Candidate): Route[] {
  const { definition } = innermost(candidate.view);
  const exposure = exposureOf(run, candidate.view);
  if (exposure === null || !(exposure ?? takesRequest(run, definition))) return [];
  return [
    {
      framework: 'unknown',
      isUnrouted: !exposure,
      ...exposure,
      isFileRouted: !exposure?.path,
      at: definition.at,
      handler: candidate.view,
      serve: () => serve(run, candidate, exposure),
    },
  ];
}

/** `known` are the routes that have been found so far. */
export function functionRoutes(run: Run, known: readonly Route[]): Route[] {
  const mayExpose = importsPackage(
    run,
    run.entry,
    /^(?:frappe|odoo|pyramid|litestar|modal|cherrypy)\b/,
  );
  if (!(marksOf(run, run.entry) & RECEIVER) && !mayExpose) return [];
  const registered = run
    .slot(routers)
    .flatMap(({ endpoints, guards }) => [...endpoints.map(({ view }) => view), ...guards]);
  const taken = new Set([...known.map(({ handler }) => handler), ...registered].map(originOf));
  return candidatesIn(run)
    .filter(({ view }) => !taken.has(originOf(view)))
    .flatMap((candidate) => routeOf(run, candidate));
}
