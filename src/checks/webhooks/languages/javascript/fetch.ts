// The Web's `Request`, `Response` and `URL`.
import { write } from '../../engine/control.js';
import { argument, parse } from '../../engine/data.js';
import { STREAM } from '../../engine/members.js';
import { respond } from '../../engine/observe.js';
import { derivedFrom, read } from '../../engine/origins.js';
import { headers, requestPath } from '../../engine/requests.js';
import type { Primitive, Run } from '../../engine/run.js';
import {
  UNDEFINED,
  constant,
  input,
  native,
  object,
  unknown,
  type Cell,
  type Instance,
  type Value,
} from '../../engine/values.js';
import { named } from './built-ins.js';
import { RAW, lost } from './streams.js';

export function urlOf(path: Value): Instance {
  const whole = native(() => path);
  const fields = {
    pathname: path,
    path,
    href: path,
    searchParams: input('query'),
    query: input('query'),
    search: input('query', 'search'),
    toString: whole,
  };
  return object(fields, { get: () => unknown() });
}

function asStream(bytes: Value): Value {
  return bytes.kind === 'input' ? { ...bytes, isStream: true } : bytes;
}

/** Its body can be read once, unless the framework keeps a copy. */
export function fetchRequest(
  run: Run,
  path: string | undefined,
  { isCached = false, content = RAW }: { isCached?: boolean; content?: Value } = {},
): Instance {
  const stream: Cell = { value: content };
  const take = native(({ at }) => {
    const bytes = read(run, stream);
    if (!isCached) write(run, stream, lost('absent', { at, by: 'read' }));
    return bytes;
  });
  const parsed = native((call) => parse(run, run.call(take, call), call.at));
  const url = requestPath(run, path);
  const fields = {
    method: constant('POST'),
    headers: headers(run),
    url,
    nextUrl: urlOf(url),
    ...{ text: take, arrayBuffer: take, bytes: take, blob: take, json: parsed, formData: parsed },
    clone: native(() => fetchRequest(run, path, { content: read(run, stream) })),
  };
  const self = object(fields, {
    role: 'request',
    get: (key) => (key === 'body' ? asStream(read(run, stream)) : undefined),
  });
  self.fields.set(STREAM, stream);
  return self;
}

const newUrl: Primitive = ({ args: [address = UNDEFINED] }, run) => {
  const path = address.kind === 'text' ? address.parts.at(-1) : address;
  const isOwn =
    (path?.kind === 'input' && path.part === 'path') ||
    (path?.kind === 'constant' && String(path.value).startsWith('/'));
  return path && isOwn ? urlOf(path) : derivedFrom(run, address);
};

export const FETCH: Record<string, Primitive> = {
  ...named(':URL url:URL url:parse', newUrl),
  ':Headers': (call) =>
    call.args[0]?.kind === 'object' && call.args[0].role ? argument(call, 0) : unknown(),
  'next/headers:headers': (_, run) => headers(run),
  ...named(':Response :Response.json *:NextResponse next/server:NextResponse.json', (call, run) =>
    respond(run, call),
  ),
  ...named(
    '@sveltejs/kit:json @sveltejs/kit:text @remix-run/node:json @remix-run/cloudflare:json react-router:data',
    (call, run) => respond(run, call),
  ),
};
