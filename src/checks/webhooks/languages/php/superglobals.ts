import { header, requestPath } from '../../engine/requests.js';
import type { Run } from '../../engine/run.js';
import { isSecretName, setting } from '../../engine/settings.js';
import {
  CLOCK,
  UNDEFINED,
  UNKNOWN,
  unknown,
  constant,
  external,
  input,
  object,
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

/** A request that leaves out its signature brings no token in its address either. */
function queryParameters(run: Run): Value {
  const all = input('query');
  if (!run.scenario.absentHeaders) return all;
  return object({}, { rest: all, get: (name) => (isSecretName(name) ? UNDEFINED : undefined) });
}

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
      return queryParameters(run);
    case '$_ENV':
      return external('', 'env');
    case '$_SESSION':
      return run.member(external(undefined), 'session', { path: run.entry, start: 0, end: 0 });
    default:
      return name.startsWith('$_') ? UNKNOWN : undefined;
  }
}
