// Express's body parsers. The first whose content type fits takes the stream.
import { isInside, parentOf } from '../../../../../model/paths.js';
import { nearestPackage } from '../../../../../syntax/packages/manifest.js';
import type { Project } from '../../../../../syntax/project.js';
import { MARKER, ROOT, isTestPath } from '../../../candidates.js';
import { truthOf } from '../../../engine/control.js';
import { STREAM } from '../../../engine/members.js';
import type { Layer } from '../../../engine/requests.js';
import type { Primitive, Run } from '../../../engine/run.js';
import {
  UNDEFINED,
  isNothing,
  native,
  stringOf,
  type Call,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { option } from '../options.js';
import { PARSED, RAW, lost, setField, streamOf } from '../streams.js';

type Format = 'json' | 'urlencoded' | 'raw' | 'text';

const DEFAULT_TYPES: Record<Format, string> = {
  json: 'json',
  urlencoded: 'urlencoded',
  raw: 'octet-stream',
  text: 'text/plain',
};
/** Slack's commands and Twilio's calls are forms. Nearly all else is JSON. */
const FORM_ROUTE = /command|slash|interact|action|twilio|sms|voice/i;

const SURE_FORM_ROUTE = /slack.*(?:command|slash|interact)/i;
const KEEPS_BYTES = /\b(?:raw|text)\(|[rR]aw(?:Body|Parser)/;

interface Parser {
  format: Format;
  made: Call;
}

const parsers = (): Map<Value, Parser> => new Map();
/** Requests that are known to be forms, which a JSON parser lets by. */
const forms = (): Set<Instance> => new Set();

/** A type that is not known may be any. */
function typesOf(run: Run, { format, made }: Parser): string[] {
  const type = option(run, made, 0, 'type');
  if (isNothing(type)) return [DEFAULT_TYPES[format]];
  return (type.kind === 'list' ? type.items : [type]).map((one) => stringOf(one) ?? '*');
}

/** A route takes forms if the parsers that are its own, or with Slack's path any parser, ask for them. */
export function noteContentType(
  run: Run,
  request: Instance,
  path: string,
  layers: readonly Layer[],
): void {
  const typesIn = (some: readonly Layer[]): string[] =>
    some.flatMap(({ value }) => {
      const parser = run.slot(parsers).get(run.force(value));
      return parser ? typesOf(run, parser) : [];
    });
  const isForm = (type: string): boolean => type.includes('urlencoded');
  const own = typesIn(layers.filter(({ isShared }) => !isShared));
  const isSure = SURE_FORM_ROUTE.test(path)
    ? typesIn(layers).some(isForm)
    : own.length > 0 && own.every(isForm);
  if (isSure) run.slot(forms).add(request);
}

/** Whether a parser takes the request. A form parser takes it only on a route that looks like a form's. */
function takes(run: Run, parser: Parser, request: Instance): boolean {
  const { format, made } = parser;
  const type = option(run, made, 0, 'type');
  if (type.kind === 'function')
    return truthOf(run, run.call(type, { at: made.at, args: [request] })) !== false;
  const isForm = run.slot(forms).has(request);
  const path = stringOf(run.member(request, 'originalUrl', made.at)) ?? '';
  const mayBeForm = isForm || format !== 'urlencoded' || FORM_ROUTE.test(path);
  return typesOf(run, parser).some(
    (one) =>
      one.endsWith('*') ||
      (one.includes('json') && !isForm) ||
      (one.includes('urlencoded') && mayBeForm),
  );
}

function middlewareOf(run: Run, parser: Parser): Value {
  const { format, made } = parser;
  return native(({ args: [request, reply = UNDEFINED, next = UNDEFINED], at }) => {
    if (request?.kind !== 'object') return UNDEFINED;
    const cause = { at: made.at, by: 'parser' } as const;
    const isUnread = streamOf(run, request) === RAW;
    const isTaken = isUnread && takes(run, parser, request);
    // Any route may get forms, so a form parser's work counts even where it leaves the stream alone.
    const mayBeForm = isUnread && format === 'urlencoded';
    const verify = isTaken || mayBeForm ? option(run, made, 0, 'verify') : UNDEFINED;
    if (!isNothing(verify))
      run.call(verify, { at: made.at, args: [request, reply, RAW, UNDEFINED] });
    if (isTaken) {
      setField(
        run,
        request,
        'body',
        format === 'raw' || format === 'text' ? RAW : lost('parsed', cause),
      );
      setField(
        run,
        request,
        STREAM,
        lost('absent', format === 'raw' ? { ...cause, by: 'read' } : cause),
      );
    } else if (mayBeForm) {
      setField(run, request, 'body', PARSED);
    }
    return run.call(next, { at, args: [] });
  });
}

async function keepsNoBytes(project: Project, path: string): Promise<boolean> {
  const home = (await nearestPackage(project, parentOf(path)))?.folder ?? '';
  const roots = await project.filesMarked(MARKER, ROOT);
  const near = roots.filter((root) => isInside(root, home) && !isTestPath(root));
  const texts = await Promise.all(
    near.map(async (root) => (await project.source(root))?.text ?? ''),
  );
  return texts.length > 0 && !texts.some((text) => KEEPS_BYTES.test(text));
}

/** A router whose place is not known may be behind a raw parser, if its application has any. */
export function bodyOfLoneRouter(run: Run): Value {
  const isDoubtful = run.ask(`parsers near ${run.entry}`, (project) =>
    keepsNoBytes(project, run.entry),
  );
  return isDoubtful ? { ...RAW, isAssumed: true } : RAW;
}

function bodyParser(format: Format): Record<string, Primitive> {
  return named(`express:${format} body-parser:${format}`, (made, run) => {
    const middleware = middlewareOf(run, { format, made });
    run.slot(parsers).set(middleware, { format, made });
    return middleware;
  });
}

export const BODY_PARSERS: Record<string, Primitive> = {
  ...bodyParser('json'),
  ...bodyParser('urlencoded'),
  ...bodyParser('raw'),
  ...bodyParser('text'),
};
