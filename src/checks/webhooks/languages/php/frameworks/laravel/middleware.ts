import { nameOf } from '../../../../../../model/paths.js';
import type { Span } from '../../../../../../syntax/flow/form.js';
import { className } from '../../../../../../syntax/flow/php/names.js';
import { findMember, lineageOf } from '../../../../engine/classes.js';
import { argument } from '../../../../engine/data.js';
import { noteEscape } from '../../../../engine/observe.js';
import { runMiddleware } from '../../../../engine/requests.js';
import type { Primitive, Run } from '../../../../engine/run.js';
import { findSdkCall } from '../../../../engine/sdk.js';
import {
  constant,
  list,
  native,
  object,
  stringOf,
  text,
  type Class,
  type Instance,
  type Value,
} from '../../../../engine/values.js';
import { instantiate } from '../../container.js';
import { classesIn, classNamed, fileOfClass, nameOfClass } from '../../symbols.js';
import { isMentionedElsewhere, providersBinding, tellingFiles, tells } from '../../tells.js';
import { noteLogin } from '../actions.js';
import { noteConditions } from '../conditions.js';
import { httpRequest } from '../http-foundation.js';
import { givenUnderName } from '../registrations.js';
import { GLOBAL, middlewareNames } from './application.js';
import { attributeCalls } from './attributes.js';
import { flatten, routeTable, type Registration } from './router.js';

const SHARED_GROUPS = new Set([GLOBAL, 'web', 'api']);
export const LOGIN =
  /^(?:auth(?![._]?basic|.*hook)\b.*|verified|can|password\.confirm|role|permission|abilit(?:y|ies)|Authenticate)$/;
const HARMLESS =
  /^(?:web|api|guest|bindings|cache\.headers|cors|<global>)$|throttle|csrf|SubstituteBindings|HandleCors/i;
const MAX_NESTING = 4;

/** A class, a closure or a name that nothing defines, with the parameters after its colon. */
interface Middleware {
  value: Value;
  name: string;
  args: Value[];
  isShared: boolean;
}

/** `'name:a,b'` or `A::class . ':a,b'`. */
function split(value: Value): { head: Value; args: Value[] } {
  const [first = value, ...rest] = value.kind === 'text' ? value.parts : [];
  const written = stringOf(first);
  const [name = '', tail] = (written ?? stringOf(rest[0]) ?? '').split(/:(.*)/);
  const isComputed = rest.length > (written === undefined ? 1 : 0);
  const args = isComputed
    ? [text(rest.slice(written === undefined ? 1 : 0))]
    : (tail?.split(',') ?? []).map((one) => constant(one));
  return { head: written === undefined ? first : constant(name), args };
}

function namedByProvider(run: Run, name: string): Value[] | undefined {
  const methods = /^(?:aliasMiddleware|middlewareGroup)$/;
  const given = flatten(run, givenUnderName(run, providersBinding(run, name), methods, name));
  return given.length > 0 ? given : undefined;
}

/** What an alias or a group stands for. A login is read only if it speaks of webhooks. */
function membersOf(run: Run, name: string): Value[] | undefined {
  const members = run.slot(middlewareNames).get(name) ?? namedByProvider(run, name);
  const isRead = !LOGIN.test(name) || members?.some((one) => tells(run, fileOfClass(run, one)));
  return isRead ? members : undefined;
}

function expand(run: Run, given: Value, at: Span, isShared = false, depth = 0): Middleware[] {
  const { head, args } = split(given);
  const written = stringOf(head);
  const members = written !== undefined && depth < MAX_NESTING && membersOf(run, written);
  if (members) {
    const inner = members.flatMap((one) =>
      expand(run, one, at, isShared || SHARED_GROUPS.has(written), depth + 1),
    );
    return args.length > 0 ? inner.map((one) => ({ ...one, args })) : inner;
  }
  const value = written?.includes('\\') ? classNamed(run, className(written), at.path) : head;
  const read =
    value.kind === 'class'
      ? value.definition.name
      : value.kind === 'external'
        ? value.path.at(-1)
        : undefined;
  return [
    {
      value,
      name: nameOfClass(value)?.split('\\').at(-1) ?? read ?? written ?? '',
      args,
      isShared,
    },
  ];
}

/** A route's middleware in order. Of that which all routes have, only what speaks of webhooks. */
export function middlewareOf(run: Run, route: Registration, own: Value[] = []): Middleware[] {
  const expanded = (values: Value[]): Middleware[] =>
    values.flatMap((value) => expand(run, value, route.at));
  const excluded = expanded(route.excluded).map(({ name }) => name);
  return expanded([constant(GLOBAL), ...route.middleware, ...own])
    .filter(({ name }) => !excluded.includes(name))
    .filter(({ value, isShared }) => !isShared || tells(run, fileOfClass(run, value)));
}

/** Middleware that speaks of webhooks, and that no route has. */
export function idleMiddleware(run: Run): Value[] {
  const used = run
    .slot(routeTable)
    .routes.flatMap((route) => middlewareOf(run, route))
    .map(({ value }) => fileOfClass(run, value));
  const files = tellingFiles(run, /function handle\([^)]*\$next\b/);
  return files.filter((path) => !used.includes(path)).flatMap((path) => classesIn(run, path));
}

/** Form requests that speak of webhooks, and that no action takes. */
export function idleFormRequests(run: Run): Value[] {
  return tellingFiles(run, /extends FormRequest\b/)
    .filter((path) => !isMentionedElsewhere(run, path, [nameOf(path).replace('.php', '')]))
    .flatMap((path) => classesIn(run, path));
}

export function passThrough(run: Run, { value, name, args, isShared }: Middleware, at: Span): void {
  if (HARMLESS.test(name)) return;
  if (LOGIN.test(name)) return noteLogin(run, at);
  const made = instantiate(run, value, at);
  if (!['object', 'function', 'external'].includes(made.kind))
    return noteEscape(
      run,
      at,
      `the request passes through the middleware ${name || 'of a setting'}`,
    );
  const isSdkGuard = made.kind === 'external' && findSdkCall(run, made);
  const guard = isSdkGuard ? run.call(made, { at, args: [] }) : made;
  const handle = guard.kind === 'object' && guard.class ? run.member(guard, 'handle', at) : guard;
  runMiddleware(run, { value: handle, at, isShared }, (next) => [
    run.slot(httpRequest),
    next,
    ...args,
  ]);
}

/** Middleware that a controller asks for, and the actions that it is for. */
interface Wish {
  middleware: Value;
  only?: Value;
  except?: Value;
}

const controllerWishes = (): Wish[] => [];

export function wishFor(run: Run, middleware: Value, only?: Value, except?: Value): Instance {
  noteConditions(run, [middleware]);
  const wish: Wish = { middleware, only, except };
  run.slot(controllerWishes).push(wish);
  const narrow = (key: 'only' | 'except'): Value =>
    native((call) => {
      wish[key] = list(call.args);
      return self;
    });
  const self: Instance = object({ only: narrow('only'), except: narrow('except') });
  return self;
}

function wishByAttributes(run: Run, type: Class, action: string): void {
  const { decorators = [], members } = type.definition;
  const all = [...decorators, ...(members.find(({ name }) => name === action)?.decorators ?? [])];
  for (const call of attributeCalls(run, type, all, /\\Middleware$/))
    wishFor(run, argument(call, 0, 'middleware'), call.named?.only, call.named?.except);
}

/** What the constructor and the attributes ask for, and what a static `middleware()` gives. */
export function controllerMiddleware(
  run: Run,
  controller: Instance,
  action: string,
  at: Span,
): Value[] {
  if (controller.class) wishByAttributes(run, controller.class, action);
  const hasMethod = controller.class && findMember(lineageOf(run, controller.class), 'middleware');
  const listed = hasMethod
    ? flatten(run, [run.callMethod(controller, 'middleware', { at, args: [] })])
    : [];
  const names = (value: Value | undefined): (string | undefined)[] =>
    flatten(run, value ? [value] : []).map(stringOf);
  const wished = run
    .slot(controllerWishes)
    .splice(0)
    .filter(({ only, except }) => {
      return (
        (names(only).length === 0 || names(only).includes(action)) &&
        !names(except).includes(action)
      );
    });
  return [
    ...listed.filter(({ kind }) => kind !== 'object'),
    ...flatten(
      run,
      wished.map(({ middleware }) => middleware),
    ),
  ];
}

export const MIDDLEWARE: Record<string, Primitive> = {
  '*:middleware': (call, run, { self }) => {
    if (!self) return undefined;
    const options = argument(call, 1);
    return wishFor(
      run,
      argument(call, 0),
      run.member(options, 'only', call.at),
      run.member(options, 'except', call.at),
    );
  },
  'Illuminate:Routing.Controllers.Middleware': (call, run) =>
    wishFor(
      run,
      argument(call, 0, 'middleware'),
      argument(call, 1, 'only'),
      argument(call, 2, 'except'),
    ),
};
