// Files, streams and cURL.
import { argument } from '../../engine/data.js';
import { append } from '../../engine/members.js';
import { signsOf } from '../../engine/observe.js';
import { callLogger, callOpaque } from '../../engine/opaque.js';
import { derivedFrom, valuesIn } from '../../engine/origins.js';
import type { Primitive, Run } from '../../engine/run.js';
import { namedIn } from '../../engine/tables.js';
import { TRUE, external, input, list, stringOf, type Value } from '../../engine/values.js';

const LOG_FILE =
  /(?:^|[^a-zA-Z])(?:log|LOG)(?!in|o|ist)|Log|(?:log|dump|trace|request|payload|webhook|input|output)s?\.txt$|debug|^php:\/\/std|^STDERR$/;

function namesIn(run: Run, file: Value): string[] {
  return [...valuesIn(run, [file])].flatMap((part) => {
    if (part.kind === 'setting') return part.name;
    if (part.kind !== 'external') return stringOf(part) ?? [];
    const given = part.calls.flatMap(({ args }) => args.flatMap((one) => stringOf(one) ?? []));
    return [...part.path, ...given];
  });
}

function isBodyStream(run: Run, file: Value): boolean {
  return namesIn(run, file).includes('php://input');
}

/** An open file stands for its name. */
const read: Primitive = (call, run) => {
  const file = argument(call, 0, 'filename', 'stream');
  if (isBodyStream(run, file)) {
    // The empty path is the whole body.
    signsOf(run)?.fields.add('');
    return input('raw');
  }
  if (file.kind === 'input') return file;
  const isUrl = call.args.length > 2 || /^https?:|\?\w+=/.test(namesIn(run, file).join(''));
  return callOpaque(run, external('', isUrl ? 'send' : 'get_contents'), call);
};

/** Writing to a file is work, unless the file is named as a log. */
export const writeFile: Primitive = (call, run) => {
  const names = namesIn(run, argument(call, 0, 'filename', 'stream'));
  const isLog = names.some((name) => LOG_FILE.test(name.split('/').slice(-2).join('/')));
  if (!isLog) return undefined;
  callLogger(run, call);
  return TRUE;
};

/** A mail whose subject calls it a log is one. */
const sendMail: Primitive = (call, run) => {
  const subject = namesIn(run, argument(call, 1, 'subject')).join(' ');
  return /\b(?:log|debug)\b/i.test(subject) ? callLogger(run, call) : undefined;
};

const setOption: Primitive = (call, run) => {
  const [handle, ...values] = call.args;
  if (handle?.kind === 'list') append(run, handle, list(values), call.at);
  return TRUE;
};

export const FILES: Record<string, Primitive> = {
  ':fopen': (call) => list([argument(call, 0, 'filename')]),
  ...namedIn('', 'file_get_contents stream_get_contents fread fgets', read),
  ...namedIn('', 'file_put_contents fwrite fputs', writeFile),
  ...namedIn('', 'mail wp_mail', sendMail),
  ':feof': (call, run) => derivedFrom(run, ...call.args),
  // A cURL handle is the list of what it was given, and all of that goes to `curl_exec`.
  ...namedIn<Primitive>('', 'curl_init stream_context_create', (call) => list(call.args)),
  ...namedIn('', 'curl_setopt curl_setopt_array', setOption),
};
