// Parts from which a framework's adapter builds its request and its chain of middleware.
import type { Span } from '../../../syntax/flow/form.js';
import { attempt, awaited, exitOf, resume, truthOf, within } from './control.js';
import { argument } from './data.js';
import { noteEnding, noteEscape, noteOutput, signsOf } from './observe.js';
import { describe, isHarmless } from './opaque.js';
import { negate } from './operators.js';
import { derivedFrom } from './origins.js';
import { wrappedBy } from './calls.js';
import type { Run } from './run.js';
import { findSdkCall } from './sdk.js';
import { isSecretName } from './settings.js';
import {
  UNDEFINED,
  constant,
  input,
  native,
  object,
  stringOf,
  type Exit,
  type Instance,
  type Value,
} from './values.js';

const BOT_TOKEN = /\d{6,}:[\w-]{30,}/;
const CHECK_NAME = /verif|signature|hmac|webhook|x-hub/i;

/** A header's name from any of its spellings: `X-Foo`, `x_foo` or `HTTP_X_FOO`. */
export function headerName(spelling: string): string {
  return spelling
    .toLowerCase()
    .replaceAll('_', '-')
    .replace(/^http-/, '');
}

export function header(run: Run, spelling: string): Value {
  const name = headerName(spelling);
  signsOf(run)?.headers.add(name);
  const { absentHeaders, areHeadersEmpty } = run.scenario;
  if (!absentHeaders?.includes(name)) return input('header', name);
  return areHeadersEmpty ? constant('') : UNDEFINED;
}

/** A function that takes a header's name, and perhaps a default. */
export function headerGetter(run: Run): Instance {
  return native((call) => {
    const name = run.force(argument(call, 0, 'key', 'name'));
    if (name === UNDEFINED) return headers(run);
    const value = header(run, stringOf(name) ?? '');
    return value === UNDEFINED ? argument(call, 1, 'default') : value;
  });
}

/** All the headers, which can be indexed or asked with `get` and `has`. */
export function headers(run: Run): Instance {
  const get = headerGetter(run);
  const has = native((call) => {
    const value = run.call(get, call);
    return stringOf(value) === '' ? constant(true) : negate(run, negate(run, value));
  });
  const all = native(() => self);
  const each = native((call) => {
    const any = derivedFrom(run, self);
    return run.call(argument(call, 0), { at: call.at, args: [any, any] });
  });
  const methods = { get, has, entries: all, items: all, all, toJSON: all, forEach: each };
  const self: Instance = object(methods, { role: 'headers', get: (name) => header(run, name) });
  return self;
}

/** The request's path: that of the route, or of the scenario where the server dispatches by hand. */
export function requestPath(run: Run, path: string | undefined): Value {
  const known = run.scenario.path ?? path;
  return known === undefined ? input('path') : constant(known);
}

/** A setting in a path is written `$NAME`, and any other part that is not known as a parameter. */
export function pathText(value: Value): string {
  if (value.kind === 'digest') return pathText(value.data);
  if (value.kind === 'text') return value.parts.map(pathText).join('');
  // Of a setting and its fallback, the fallback shows what the path looks like.
  if (value.kind === 'either') return pathText(value.options.at(-1) ?? UNDEFINED);
  const field = value.kind === 'external' ? (value.path.at(-1) ?? '') : '';
  if (isSecretName(field)) return `$${field}`;
  return stringOf(value) ?? (value.kind === 'setting' ? `$${value.name}` : ':param');
}

export function joinRoute(...parts: (string | undefined)[]): string {
  const segments = parts.flatMap((part) => part?.split('/') ?? []).filter(Boolean);
  // A bot's token in a path guards the route, and must not be printed with it.
  return `/${segments.join('/')}`.replace(BOT_TOKEN, () => '$BOT_TOKEN');
}

/** Whether a mount path, which may have parameters and wildcards, covers a route's path. */
export function covers(prefix: string, path: string): boolean {
  const actual = path.split('/').filter(Boolean);
  const wanted = prefix.split('/').filter(Boolean);
  return wanted.every((segment, index) => /[*:{(]/.test(segment) || segment === actual[index]);
}

/** One function of a route's chain. */
export interface Layer {
  value: Value;
  at: Span;
  /** Every route has it, so that what it does is not this route's work. */
  isShared?: boolean;
}

/** Calls a function of the chain as a framework does: it awaits it, and a throw ends the path. */
export function callLayer(run: Run, { value, at, isShared }: Layer, args: Value[]): Value {
  const { fulfilled, rejected } = within(run, { phase: isShared ? 'shared' : 'request' }, () =>
    attempt(run, () => {
      const result = awaited(run, run.call(value, { at, args }));
      noteOutput(run, 'response', at, result.kind === 'object' && result.class ? [] : [result]);
      return result;
    }),
  );
  noteEnding(run);
  // A throw is a refusal, but does not make up for work that came before any check.
  for (const work of rejected?.state.works ?? [])
    if (work.state.checked === 'no') run.trace.accepted.add(work);
  return fulfilled?.value ?? UNDEFINED;
}

/** Middleware of a package is taken to pass the request on, after a check that cannot be seen. */
export function passesUnread(run: Run, layer: Layer): boolean {
  const value = run.force(layer.value);
  if (
    value.kind === 'function' ||
    value.kind === 'either' ||
    (value.kind === 'object' && value.call)
  )
    return false;
  if (value.kind !== 'external') return true;
  if (findSdkCall(run, value) ?? (wrappedBy(run, value) && !layer.isShared)) return false;
  const name = describe(value);
  const mayCheck = !layer.isShared || value.module === undefined || CHECK_NAME.test(name);
  if (mayCheck && !isHarmless(run, value))
    noteEscape(run, layer.at, `the request passes through ${name}`);
  return true;
}

/** Runs middleware, and goes on from wherever it calls `next` without an error. */
export function runMiddleware(run: Run, layer: Layer, argsWith: (next: Value) => Value[]): void {
  if (!run.state || passesUnread(run, layer)) return;
  const passed: (Exit | undefined)[] = [];
  const next = native(({ args: [error = UNDEFINED] }) => {
    const isRequest = error.kind === 'object' && error.role === 'request';
    if (!isRequest && truthOf(run, error) !== false) return UNDEFINED;
    passed.push(exitOf(run, UNDEFINED));
    if (run.state) run.state = { ...run.state, hasPassedOn: true };
    return object({}, { role: 'response', get: () => derivedFrom(run) });
  });
  next.role = 'next';
  callLayer(run, layer, argsWith(next));
  resume(run, passed);
}
