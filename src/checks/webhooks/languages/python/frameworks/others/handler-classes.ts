// Classes with a method for each verb: those of Tornado, `http.server`, Falcon and webapp2.
import { nameIn, nodesIn } from '../../../../../../syntax/flow/walk.js';
import { lineageOf, serviceOf } from '../../../../engine/classes.js';
import { awaited, halt } from '../../../../engine/control.js';
import { argument } from '../../../../engine/data.js';
import { formOf } from '../../../../engine/modules.js';
import { respond, response } from '../../../../engine/observe.js';
import { callLayer, headers, requestPath } from '../../../../engine/requests.js';
import type { Route, Run } from '../../../../engine/run.js';
import { named } from '../../../../engine/tables.js';
import {
  UNKNOWN,
  UNSET,
  constant,
  native,
  object,
  type Call,
  type Class,
  type Instance,
  type Value,
} from '../../../../engine/values.js';
import { passDecorators } from '../../decorators.js';
import { plainPattern } from '../django-urls.js';
import { classNameOf } from '../class-views.js';
import { defines } from '../../classes.js';
import { definedInEntry, mountersOf } from '../mounters.js';
import { RAW } from '../request.js';
import { anyRequest, formReader } from './any-request.js';

/** Sets the members that the framework's base class gives, unless the project overrides them. */
function inherit(run: Run, self: Instance, members: Record<string, Value>): Instance {
  for (const [name, value] of Object.entries(members))
    if (!self.class || !defines(run, self.class, name)) self.fields.set(name, { value });
  return self;
}

function callOwn(run: Run, self: Instance, name: string, args: Value[] = []): Value {
  if (!self.class || !defines(run, self.class, name)) return UNKNOWN;
  const { at } = self.class.definition;
  const method = run.member(self, name, at);
  passDecorators(run, method, at);
  const count = method.kind === 'function' ? method.definition.parameters.length - 1 : 0;
  const unknowns = Array.from({ length: count - args.length }, () => UNSET);
  return awaited(run, run.call(method, { at, args: [...args, ...unknowns] }));
}

/** Calls `post` of a class that is given the request as `self.request`, or as an argument. */
export function callHandlerClass(run: Run, type: Class, request: Value): Value {
  let isPreparing = true;
  const reply = response(run);
  // A response that is finished in `prepare` ends the request. Later, the method goes on.
  const finish = (call: Call): Value => respond(run, call) && (isPreparing ? halt(run) : UNKNOWN);
  const fail = (call: Call): Value =>
    finish({ ...call, args: [...call.args, argument(call, 0, 'status_code'), constant(500)] });
  const self = inherit(run, object({}, { class: type }), {
    request,
    ...named('write set_status set_header response error', reply),
    ...named('get_argument get_body_argument', formReader(run)),
    finish: native(finish),
    send_error: native(fail),
    abort: native((call) => fail(call) && halt(run)),
  });
  for (const hook of ['initialize', 'prepare']) callOwn(run, self, hook);
  isPreparing = false;
  const post = run.member(self, 'post', type.definition.at);
  const second = post.kind === 'function' ? post.definition.parameters[1]?.target : undefined;
  const takesRequest = second?.kind === 'name' && /^req(?:uest)?$/.test(second.name);
  return callOwn(run, self, 'post', takesRequest ? [request] : []);
}

function callStandardHandler(run: Run, type: Class): Value {
  const self = inherit(run, object({}, { class: type, role: 'request' }), {
    path: requestPath(run, undefined),
    command: constant('POST'),
    headers: headers(run),
    rfile: RAW,
    ...named('send_response send_error send_header end_headers wfile', response(run)),
  });
  return callOwn(run, self, 'do_POST');
}

function callFalconResource(run: Run, type: Class, request: Value): Value {
  const self = serviceOf(run, type);
  return self.kind === 'object' ? callOwn(run, self, 'on_post', [request, response(run)]) : self;
}

/** The text that a table of routes has beside the class, as in `("/hook", Hook)`. */
function pathOf(run: Run, { definition }: Class): string | undefined {
  const nodes = mountersOf(run).paths.flatMap((path) => nodesIn(formOf(run, path)?.body ?? []));
  for (const node of nodes) {
    const given = node.kind === 'list' ? node.items : node.kind === 'call' ? node.args : [];
    const [pattern, target] = given.map(({ value }) => value);
    const name = target && nameIn(target.kind === 'call' ? target.callee : target);
    if (name === definition.name && pattern?.kind === 'literal')
      return plainPattern(constant(pattern.value));
  }
  return undefined;
}

function kindOf(run: Run, type: Class): { framework: string; action: string } | undefined {
  if (defines(run, type, 'do_POST')) return { framework: 'http.server', action: 'do_POST' };
  if (defines(run, type, 'on_post')) return { framework: 'falcon', action: 'on_post' };
  const base = lineageOf(run, type)
    .filter((one) => one.kind === 'external')
    .find(({ module = '' }) => /^(?:tornado|webapp2)$/.test(module));
  return base?.module && defines(run, type, 'post')
    ? { framework: base.module, action: 'post' }
    : undefined;
}

function routeOf(run: Run, type: Class): Route[] {
  const kind = kindOf(run, type);
  if (!kind) return [];
  const { framework, action } = kind;
  const { at } = type.definition;
  const dispatches = action === 'do_POST';
  const path = dispatches ? undefined : pathOf(run, type);
  const call = action === 'post' ? callHandlerClass : callFalconResource;
  const value = native(() =>
    dispatches ? callStandardHandler(run, type) : call(run, type, anyRequest(run, path)),
  );
  const serve = (): void => void callLayer(run, { value, at }, []);
  const handler = run.member(type, action, at);
  const className = classNameOf(type);
  return [
    { framework, className, path, at, dispatches, isMounted: path !== undefined, handler, serve },
  ];
}

export function handlerClassRoutes(run: Run): Route[] {
  return definedInEntry(run).flatMap((value) =>
    value.kind === 'class' ? routeOf(run, value) : [],
  );
}
