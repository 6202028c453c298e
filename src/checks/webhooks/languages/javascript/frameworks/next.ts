// What Next.js gives a route's handler, and the middleware that it runs first.
import { joinPaths } from '../../../../../model/paths.js';
import type { Span } from '../../../../../syntax/flow/form.js';
import { awaited, truthOf } from '../../../engine/control.js';
import { STREAM } from '../../../engine/members.js';
import { exportOf } from '../../../engine/modules.js';
import { noteEscape, response } from '../../../engine/observe.js';
import { covers, runMiddleware } from '../../../engine/requests.js';
import type { Primitive, Run } from '../../../engine/run.js';
import {
  TRUE,
  UNDEFINED,
  isNothing,
  native,
  object,
  optionsOf,
  stringOf,
  type Value,
} from '../../../engine/values.js';
import { fetchRequest } from '../fetch.js';
import { parametersOf } from '../paths.js';
import { PARSED, lost, nodeRequest } from '../streams.js';
import { option } from '../options.js';
import { behindExpress, bytesLeftIn } from './surroundings.js';

const MIDDLEWARE_FILES = ['middleware.ts', 'middleware.js', 'proxy.ts', 'proxy.js'];
/** Most middleware is about logins and languages, and is not worth running. */
const MAY_CHECK =
  /-signature|hmac|constructEvent|x-gitlab-token|secret-token|hook_(?:secret|token)|verif\w*(?:signature|webhook)/i;
const PASSES_ON = '<passes on>';

function field(run: Run, whole: Value | undefined, name: string, at: Span): Value {
  return option(run, { at, args: [whole ?? UNDEFINED] }, 0, name);
}

/** A pattern is a path, or `/((?!a|b).*)` for all that start otherwise. */
function matches(pattern: string, path: string): boolean {
  const excluded = /^\/\(\(\?!([^()]*)/.exec(pattern)?.[1];
  if (excluded === undefined) return covers(pattern, path);
  return !excluded.split('|').some((start) => start !== '' && path.startsWith(`/${start}`));
}

function isMatched(run: Run, at: Span, path: string): boolean {
  const matcher = field(run, exportOf(run, at.path, 'config'), 'matcher', at);
  const patterns = (matcher.kind === 'list' ? matcher.items : [matcher]).map(stringOf);
  return patterns.some((pattern) => pattern === undefined || matches(pattern, path));
}

function isAnswer(result: Value): boolean {
  return result.kind === 'object' && !result.fields.has(PASSES_ON);
}

/** It has a request of its own, and passes it on by returning nothing or `NextResponse.next()`. */
function runMiddlewareFile(run: Run, at: Span, path: string): void {
  const exported = ['middleware', 'proxy', 'default'].map((name) => exportOf(run, at.path, name));
  const middleware = run.force(exported.find(Boolean) ?? UNDEFINED);
  if (middleware.kind !== 'function')
    return noteEscape(run, at, 'the middleware may check the signature');
  const value = native(({ args: [next = UNDEFINED] }) => {
    const result = awaited(run, run.call(middleware, { at, args: [fetchRequest(run, path)] }));
    return optionsOf(result).every(isAnswer) ? result : run.call(next, { at, args: [] });
  });
  runMiddleware(run, { value, at, isShared: true }, (next) => [next]);
}

function runNextMiddleware(run: Run, path: string, folder: string): void {
  for (const file of MIDDLEWARE_FILES.map((name) => joinPaths(folder, name))) {
    const mayCheck = run.ask(`signs ${file}`, async (project) =>
      MAY_CHECK.test((await project.source(file))?.text ?? ''),
    );
    const at = { path: file, start: 0, end: 0 };
    if (mayCheck && isMatched(run, at, path)) runMiddlewareFile(run, at, path);
  }
}

export function nextAppArguments(run: Run, path: string, folder: string): Value[] {
  runNextMiddleware(run, path, folder);
  const outer = behindExpress(run, path, folder, 'getRequestHandler');
  const content = outer && bytesLeftIn(run, outer);
  return [fetchRequest(run, path, { content }), object({ params: parametersOf(path) })];
}

/** The body is parsed unless the file's `config` says otherwise, or the handler is a Web one. */
export function nextPagesArguments(run: Run, path: string, folder: string): Value[] {
  runNextMiddleware(run, path, folder);
  const at = { path: run.entry, start: 0, end: 0 };
  const config = exportOf(run, run.entry, 'config');
  const handler = run.force(exportOf(run, run.entry, 'default') ?? UNDEFINED);
  const isWeb =
    !isNothing(field(run, config, 'runtime', at)) ||
    (handler.kind === 'function' && handler.definition.parameters.length === 1);
  if (isWeb) return [fetchRequest(run, path)];
  const parser = field(run, field(run, config, 'api', at), 'bodyParser', at);
  const isParsed = isNothing(parser) || truthOf(run, parser) !== false;
  // Outside Next.js, Vercel parses on demand and leaves the stream to be read.
  const stream =
    isParsed && run.entry.includes('pages/') ? { [STREAM]: lost('absent') } : undefined;
  const outer = isParsed ? undefined : behindExpress(run, path, folder, 'getRequestHandler');
  return [
    outer ?? nodeRequest(run, path, isParsed ? { body: PARSED, ...stream } : {}, true),
    response(run),
  ];
}

export const NEXT_PRIMITIVES: Record<string, Primitive> = {
  'next/server:NextResponse.next': (_, run) => response(run, { [PASSES_ON]: TRUE }),
};
