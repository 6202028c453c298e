// What the request objects of Python's frameworks have in common.
import type { Span } from '../../../../../syntax/flow/form.js';
import { equals } from '../../../engine/compare.js';
import { awaited, branch, leave, write } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { STREAM, memberBy } from '../../../engine/members.js';
import { read } from '../../../engine/origins.js';
import { callLayer, header, headers, type Layer } from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';
import {
  OPAQUE,
  UNDEFINED,
  UNKNOWN,
  constant,
  input,
  native,
  object,
  unknown,
  type Cell,
  type Input,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { bodyBytes } from '../bytes.js';
import { NONE } from '../methods.js';

export const RAW = input('raw');
const BYTES = bodyBytes(RAW);
export const QUERY = input('query');

export const parsedAt = (at: Span): Input => ({ ...input('parsed'), at });
export const consumedAt = (at: Span): Input => ({ ...input('absent'), cause: { at, by: 'read' } });

/** A body that is kept once it has been read as bytes, and lost if a parser gets to it first. */
export class Body {
  private readonly bytes: Cell = { value: UNDEFINED };

  constructor(private readonly run: Run) {}

  raw(): Value {
    if (read(this.run, this.bytes) === UNDEFINED) write(this.run, this.bytes, BYTES);
    const value = read(this.run, this.bytes);
    return value.kind === 'input' ? value : BYTES;
  }

  /** Parses the bytes, and keeps them. */
  parse(at: Span): Value {
    this.raw();
    return parsedAt(at);
  }

  /** Reads the bytes without keeping them. */
  stream(at: Span): Value {
    const isUnread = read(this.run, this.bytes) === UNDEFINED;
    this.consume(at);
    return isUnread ? BYTES : this.raw();
  }

  /** Parses the stream. */
  consume(at: Span): Value {
    if (read(this.run, this.bytes) === UNDEFINED) write(this.run, this.bytes, consumedAt(at));
    return parsedAt(at);
  }
}

/** An object on which middleware leaves things for the view, such as Flask's `g`. */
export function scratchpad(run: Run): Instance {
  const get = native((call) => memberBy(run, pad, argument(call, 0), call.at));
  const pad: Instance = object({}, { get: (name) => (name === 'get' ? get : undefined) });
  return pad;
}

export const serving = (): { request?: Value } => ({});

/** It outlives each request, so what is stored on it is forgotten with the request's state. */
export function requestProxy(run: Run): Instance {
  const current = run.slot(serving);
  return object(
    {},
    {
      role: 'request',
      get: (name, at) => (current.request ? run.member(current.request, name, at) : UNKNOWN),
    },
  );
}

type Getters = Record<string, (at: Span) => Value>;

/** A POST request. An attribute that is not modelled is one that unseen middleware has set. */
export function createRequest(
  run: Run,
  body: Body,
  fields: Record<string, Value>,
  getters: Getters,
): Instance {
  const all: Getters = {
    [STREAM]: () => body.raw(),
    content_type: () => header(run, 'content-type'),
    ...getters,
  };
  return object(
    { method: constant('POST'), headers: headers(run), ...fields },
    {
      role: 'request',
      get: (name, at) => (Object.hasOwn(all, name) ? all[name]?.(at) : unknown([OPAQUE])),
    },
  );
}

/** A hook that runs before the view, and ends the request by returning anything but None. */
export function runGuard(run: Run, layer: Layer, args: Value[] = []): void {
  const guard = native(({ at }) => {
    const result = awaited(run, run.call(layer.value, { at, args }));
    return branch(run, at, equals(run, at, run.force(result), NONE), (goesOn) =>
      goesOn ? NONE : leave(run, 'thrown', result),
    );
  });
  callLayer(run, { ...layer, value: guard }, []);
}

/** Each parameter of a rule, such as `<int:id>` or `{id}`, is a keyword argument of the view. */
export function pathParameters(path: string): Record<string, Value> {
  const names = [...path.matchAll(/[<{](?:\w+:)?(\w+)[>}]/g)].map(([, name = '']) => name);
  return Object.fromEntries(names.map((name) => [name, input('query', name)]));
}
