// Control, output, settings and time.
import { getOrCreate } from '../../../../model/collections.js';
import { constantName } from '../../../../syntax/flow/php/names.js';
import { equals } from '../../engine/compare.js';
import { halt, leave } from '../../engine/control.js';
import { argument } from '../../engine/data.js';
import { noteEnding, noteEscape, noteOutput, noteStatus } from '../../engine/observe.js';
import { callLogger } from '../../engine/opaque.js';
import { negate } from '../../engine/operators.js';
import { derivedFrom, itemsOf } from '../../engine/origins.js';
import { isUnset } from '../../engine/patterns.js';
import { headers } from '../../engine/requests.js';
import type { Primitive, Run } from '../../engine/run.js';
import { setting } from '../../engine/settings.js';
import { namedIn } from '../../engine/tables.js';
import {
  CLOCK,
  ERROR,
  TRUE,
  UNDEFINED,
  UNKNOWN,
  constant,
  external,
  input,
  stringOf,
  unknown,
  type Call,
  type Value,
} from '../../engine/values.js';
import { callableOf } from './callables.js';
import { queryParameter, serverVariables } from './superglobals.js';
import { globalNamed, topLevel } from './symbols.js';

const echo: Primitive = (call, run) => {
  noteOutput(run, 'response', call.at, call.args);
  return UNDEFINED;
};

/** No `catch` and no `finally` runs after it. */
const exit: Primitive = (call, run, callee) => {
  echo(call, run, callee);
  noteEnding(run);
  return halt(run);
};

/** Setting a status does not end the script. */
const sendHeader: Primitive = (call, run) => {
  const line = argument(call, 0);
  const words = (line.kind === 'text' ? line.parts : [line]).map(
    (part) => stringOf(part) ?? 'HTTP/1.1',
  );
  const status = /^(?:HTTP\/\S+|Status:) +(\d{3})/i.exec(words.join(''))?.[1];
  noteStatus(run, status ? constant(status) : argument(call, 2, 'response_code'));
  noteOutput(run, 'response', call.at, [line]);
  return UNDEFINED;
};

const setStatus: Primitive = (call, run) => {
  noteStatus(run, argument(call, 0, 'response_code'));
  return UNDEFINED;
};

/** `print_r` and `var_export` give their text where they are asked to. */
const describeValue: Primitive = (call, run) =>
  call.args.length > 1 ? { kind: 'text', parts: [argument(call, 0)] } : callLogger(run, call);

export function readSetting(call: Call, run: Run): Value {
  const fallback = argument(call, 1, 'default');
  const name = stringOf(argument(call, 0, 'key', 'name')) ?? 'a secret';
  return setting(run, name, fallback === UNDEFINED ? undefined : fallback);
}

const getenv: Primitive = (call, run) => {
  const name = stringOf(argument(call, 0, 'name')) ?? 'a secret';
  return /^(?:HTTP_|REQUEST_METHOD)/.test(name)
    ? run.member(serverVariables(run), name, call.at)
    : setting(run, name);
};

const define: Primitive = (call, run) => {
  const name = constantName(stringOf(argument(call, 0)) ?? '');
  getOrCreate(run.slot(topLevel).variables, name, () => ({ value: UNDEFINED })).value = argument(
    call,
    1,
  );
  return TRUE;
};

const constantValue: Primitive = (call, run) =>
  globalNamed(constantName(stringOf(argument(call, 0)) ?? ''), call.at, run);

const defined: Primitive = (call, run, callee) => {
  const value = constantValue(call, run, callee) ?? UNKNOWN;
  return value.kind === 'setting' ? negate(run, negate(run, value)) : TRUE;
};

const filterInput: Primitive = (call, run) => {
  const kind = stringOf(call.args[0]);
  const whole =
    kind === 'INPUT_SERVER'
      ? serverVariables(run)
      : input(kind === 'INPUT_POST' ? 'parsed' : 'query');
  const wanted = argument(call, 1);
  if (wanted.kind === 'object')
    for (const key of wanted.fields.keys()) run.member(whole, key, call.at);
  const name = stringOf(wanted);
  return name === undefined || name.startsWith('FILTER_')
    ? whole
    : run.member(whole, name, call.at);
};

/** The tests of a type by which code asks whether a header or a secret is there. */
const isText: Primitive = (call, run) => {
  const value = argument(call, 0);
  if (value.kind === 'constant') return constant(typeof value.value === 'string');
  if (value.kind === 'setting') return negate(run, negate(run, value));
  const isSure =
    value.kind === 'digest' ||
    value.kind === 'text' ||
    (value.kind === 'input' && value.part === 'raw');
  if (isSure) return TRUE;
  return value.kind === 'input' && value.part === 'header'
    ? negate(run, negate(run, value))
    : derivedFrom(run, value);
};

const isCollection: Primitive = (call, run) => {
  const value = argument(call, 0);
  if (isUnset(run, value) || value.kind === 'constant') return constant(false);
  const isBody = value.kind === 'input' && value.part === 'parsed' && !value.name;
  return isBody || value.kind === 'list' ? TRUE : derivedFrom(run, value);
};

function callGiven(run: Run, call: Call, args: readonly Value[]): Value {
  return run.call(callableOf(run, argument(call, 0), call.at), { at: call.at, args: [...args] });
}

const callWithList: Primitive = (call, run) => {
  const args = argument(call, 1);
  return callGiven(run, call, args.kind === 'list' ? itemsOf(run, args) : [args]);
};

/** With no argument, or `'now'`, it reads the clock. */
const timeOf: Primitive = (call, run) => {
  const isNow = call.args.every((value) => value.kind === 'constant');
  return isNow ? unknown([CLOCK]) : derivedFrom(run, ...call.args);
};

export const BUILT_INS: Record<string, Primitive> = {
  ':throw': (call, run) => leave(run, 'thrown', call.args[0] ?? ERROR),
  ':goto': (call, run) => {
    noteEscape(run, call.at, 'the code jumps with goto');
    return halt(run);
  },
  ':<last>': (call) => call.args.at(-1),
  ':<query>': queryParameter,
  ':<callable>': (call, run) => callableOf(run, argument(call, 0), call.at),
  ':call_user_func': (call, run) => callGiven(run, call, call.args.slice(1)),
  ':call_user_func_array': callWithList,
  ...namedIn('', 'echo printf', echo),
  ...namedIn('', 'exit die', exit),
  ':header': sendHeader,
  ':http_response_code': setStatus,
  ...namedIn('', 'print_r var_export', describeValue),
  ':trigger_error': (call, run, callee) =>
    stringOf(call.args[1]) === 'E_USER_ERROR' ? exit(call, run, callee) : callLogger(run, call),
  ':syslog': (call, run) => callLogger(run, call),
  ':getenv': getenv,
  ':env': readSetting,
  ':parse_ini_file': () => external(undefined, 'config'),
  ':define': define,
  ':defined': defined,
  ':constant': constantValue,
  ...namedIn<Primitive>('', 'getallheaders apache_request_headers', (_, run) => headers(run)),
  ...namedIn('', 'filter_input filter_input_array', filterInput),
  ':function_exists': (call, run) =>
    run.primitive(external('', stringOf(call.args[0]) ?? '')) ? TRUE : UNKNOWN,
  ':extension_loaded': () => TRUE,
  ':php_sapi_name': () => constant('fpm-fcgi'),
  ':is_null': (call, run) => equals(run, call.at, argument(call, 0), constant(null)),
  ':is_string': isText,
  ...namedIn('', 'is_array is_object', isCollection),
  ...namedIn('', 'time microtime strtotime date gmdate now DateTime DateTimeImmutable', timeOf),
  '*:now': timeOf,
};
