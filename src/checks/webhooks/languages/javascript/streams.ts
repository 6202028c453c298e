// Node's request, whose body is a stream that can be read once.
import type { Span } from '../../../../syntax/flow/form.js';
import { write } from '../../engine/control.js';
import { argument, parse } from '../../engine/data.js';
import { STREAM } from '../../engine/members.js';
import { signsOf } from '../../engine/observe.js';
import { read } from '../../engine/origins.js';
import { headerGetter, headers, requestPath } from '../../engine/requests.js';
import type { Primitive, Run } from '../../engine/run.js';
import {
  UNDEFINED,
  constant,
  input,
  native,
  object,
  stringOf,
  unknown,
  type Call,
  type Cause,
  type Cell,
  type Input,
  type Instance,
  type Value,
} from '../../engine/values.js';
import { named } from './built-ins.js';

export const RAW = input('raw');
export const PARSED = input('parsed');
const ABSENT = input('absent');

const KEPT_BYTES = /raw|^(?:buf|buffer|bodyBuffer)$/i;

export function lost(part: Input['part'], cause?: Cause): Input {
  return { ...input(part), cause };
}

export function setField(run: Run, target: Instance, name: string, value: Value): void {
  const cell: Cell = target.fields.get(name) ?? { value: target.get?.(name, NOWHERE) ?? UNDEFINED };
  target.fields.set(name, cell);
  write(run, cell, value);
}

const NOWHERE: Span = { path: '', start: 0, end: 0 };

/** What reading the stream gives now. */
export function streamOf(run: Run, request: Instance): Value {
  const cell = request.fields.get(STREAM);
  return cell ? read(run, cell) : RAW;
}

/** A hash or a collector takes the bytes. Anything else is code that cannot be read. */
function pipeInto(run: Run, target: Value, bytes: Value, at: Span): Value {
  run.callMethod(target, 'end', { at, args: [bytes] });
  return target;
}

/** The stream's `on`. It ends only once something listens for its data, in whichever order. */
function listener(run: Run, request: () => Instance): Value {
  const waiting: Call[] = [];
  let isFlowing = false;
  return native((call) => {
    const event = stringOf(call.args[0]);
    if (event === 'end') waiting.push(call);
    if (event === 'data' || event === 'readable') {
      isFlowing = true;
      run.call(argument(call, 1), { at: call.at, args: [streamOf(run, request())] });
    }
    for (const end of isFlowing ? waiting.splice(0) : [])
      run.call(argument(end, 1), { at: end.at, args: [] });
    return request();
  });
}

/** An `IncomingMessage`, with what Express and its like add. `fields` replace the defaults. */
export function nodeRequest(
  run: Run,
  path: string | undefined,
  fields: Record<string, Value> = {},
  isSetUpKnown = run.isWholeProgram,
): Instance {
  const on = listener(run, () => self);
  const pipe = native((call) => pipeInto(run, argument(call, 0), streamOf(run, self), call.at));
  const url = requestPath(run, path);
  const get = (key: string): Value | undefined => {
    if (key === 'user' || key === 'session') signsOf(run)?.names.add('session');
    if (key === 'ip') signsOf(run)?.names.add(key);
    // Where the rest of the program is not known, it may have kept the bytes.
    if (KEPT_BYTES.test(key)) return isSetUpKnown && !run.state?.escape ? ABSENT : RAW;
    return /^(?:ip|hostname|protocol|socket|connection|setEncoding|is)$/.test(key)
      ? unknown()
      : undefined;
  };
  const standard = {
    method: constant('POST'),
    headers: headers(run),
    get: headerGetter(run),
    header: headerGetter(run),
    on,
    once: on,
    addListener: on,
    read: native(() => streamOf(run, self)),
    pipe,
  };
  const places = {
    url,
    originalUrl: url,
    path: url,
    query: input('query'),
    params: input('query'),
  };
  const self: Instance = object(
    { ...standard, ...places, [STREAM]: RAW, body: ABSENT, ...fields },
    { role: 'request', get },
  );
  return self;
}

const readStream: Primitive = ({ args: [source], at }, run) => {
  if (source?.kind === 'input') return { ...source, isStream: false };
  return source?.kind === 'object' && source.role === 'request'
    ? run.member(source, STREAM, at)
    : undefined;
};

/** `raw-body` gives the bytes to a callback, if it has one. */
const readWithCallback: Primitive = (call, run, callee) => {
  const bytes = readStream(call, run, callee);
  const callback = call.args.at(-1);
  if (!bytes || callback?.kind !== 'function') return bytes;
  return run.call(callback, { at: call.at, args: [constant(null), bytes] });
};

/** A stream that gathers what is piped into it. Its callback is given `before`, and the bytes. */
function collector(...before: Value[]): Primitive {
  return (made, run) => {
    const end = native(({ args, at }) =>
      run.call(made.args.at(-1) ?? UNDEFINED, { at, args: [...before, ...args] }),
    );
    return object({ end }, { get: () => undefined });
  };
}

export const STREAMS: Record<string, Primitive> = {
  'raw-body:': readWithCallback,
  'bl:': collector(constant(null)),
  'concat-stream:': collector(),
  ...named(
    'get-stream: get-stream:buffer micro:buffer micro:text co-body:text stream/consumers:buffer stream/consumers:text stream/consumers:arrayBuffer',
    readStream,
  ),
  ...named('micro:json co-body:json stream/consumers:json', (call, run, callee) =>
    parse(run, readStream(call, run, callee) ?? UNDEFINED, call.at),
  ),
};
