import { SCRIPT } from '../../../../syntax/flow/php/names.js';
import { header, requestPath } from '../../engine/requests.js';
import type { Primitive, Run } from '../../engine/run.js';
import { isSecretName, setting } from '../../engine/settings.js';
import { join } from '../../engine/state.js';
import {
  CLOCK,
  UNDEFINED,
  UNKNOWN,
  unknown,
  constant,
  external,
  input,
  object,
  stringOf,
  type Instance,
  type Value,
} from '../../engine/values.js';

function serverVariable(run: Run, name: string): Value {
  if (name === 'REQUEST_METHOD') return constant('POST');
  if (/^(?:REQUEST_URI|PATH_INFO)$/.test(name)) return requestPath(run, undefined);
  if (name.startsWith('REQUEST_TIME')) return unknown([CLOCK]);
  if (/^PHP_AUTH_(?:USER|PW)$/.test(name)) return header(run, 'authorization');
  if (/^(?:REDIRECT_)?HTTP_|^CONTENT_/.test(name))
    return header(run, name.replace('REDIRECT_', ''));
  const isAboutServer =
    /^(?:REMOTE|SERVER|SCRIPT|REQUEST|DOCUMENT|QUERY|PHP)_|^(?:HTTPS|argv|argc)$/.test(name);
  if (name === '') return input('header');
  return isAboutServer ? external(undefined, name) : setting(run, name);
}

/** `$_SERVER`, which holds the headers and the environment. */
export function serverVariables(run: Run): Instance {
  return object({}, { role: 'headers', get: (name) => serverVariable(run, name) });
}

/** It only says that the request is for the script's webhook. */
const WEBHOOK_FLAG = /^(?:(?:web)?hook|ipn|notify|callback)$/i;
const ROUTING_PARAMETER = /^(?:action|act|route|page|endpoint|do|op)$/;

/** `$_GET['name']`. */
export const queryParameter: Primitive = ({ at, args }, run) => {
  const name = stringOf(args[0]) ?? '';
  // A script that serves several things is told which by such a parameter, as by a path.
  if (ROUTING_PARAMETER.test(name) && run.context.stack[0]?.definition.name === SCRIPT) {
    const path = requestPath(run, undefined);
    return path.kind === 'constant' ? path : join([path, UNDEFINED]);
  }
  if (WEBHOOK_FLAG.test(name)) return unknown([input('path')]);
  // A request that leaves out its signature brings no token in its address either.
  if (run.scenario.absentHeaders && isSecretName(name)) return UNDEFINED;
  return run.member(input('query'), name, at);
};

export function superglobal(run: Run, name: string): Value | undefined {
  switch (name) {
    case '$_SERVER':
      return serverVariables(run);
    case '$_POST':
    case '$_REQUEST':
      return input('parsed');
    case '$HTTP_RAW_POST_DATA':
      return input('raw');
    case '$_GET':
      return input('query');
    case '$_ENV':
      return external('', 'env');
    case '$_SESSION':
      return run.member(external(undefined), 'session', { path: run.entry, start: 0, end: 0 });
    default:
      return name.startsWith('$_') ? UNKNOWN : undefined;
  }
}
