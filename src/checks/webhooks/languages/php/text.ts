// Functions of text, and the parsers and serialisers of a body.
import { parentOf } from '../../../../model/paths.js';
import { compareAsCheck, ordering } from '../../engine/compare.js';
import { branch } from '../../engine/control.js';
import { argument, parse, serialise } from '../../engine/data.js';
import { lengthOf } from '../../engine/members.js';
import { COMMON_METHODS, joinItems } from '../../engine/methods.js';
import { negate } from '../../engine/operators.js';
import { derivedFrom, originsOf } from '../../engine/origins.js';
import type { Primitive, Run } from '../../engine/run.js';
import { namedIn } from '../../engine/tables.js';
import {
  FALSE,
  UNKNOWN,
  constant,
  isNothing,
  stringOf,
  text,
  type Call,
  type Value,
} from '../../engine/values.js';
import { noteBodyRead } from './methods.js';

const PLACEHOLDER = /%(?:(\d+)\$)?[-+\d.]*([a-zA-Z%])/g;

const first: Primitive = (call) => argument(call, 0);

/** A function that does what a shared method does to its argument at `position`. */
export function asMethod(name: string, position = 0): Primitive {
  return (call, run) => {
    const args = call.args.filter((_, index) => index !== position);
    const result = COMMON_METHODS[name]?.(argument(call, position), { at: call.at, args }, run);
    return result ?? derivedFrom(run, ...call.args);
  };
}

const toText: Primitive = (call, run) => {
  const value = argument(call, 0);
  if (value.kind === 'input' && value.part === 'raw') noteBodyRead(run, call.at);
  return isNothing(value) ? constant('') : value;
};

const format: Primitive = (call, run) => {
  const template = stringOf(call.args[0]);
  if (template === undefined) return derivedFrom(run, ...call.args);
  const parts: Value[] = [];
  let [end, next] = [0, 1];
  for (const { 0: whole, 1: position, 2: type, index } of template.matchAll(PLACEHOLDER)) {
    const value =
      type === '%' ? constant('%') : argument(call, position ? Number(position) : next++);
    parts.push(constant(template.slice(end, index)), value);
    end = index + whole.length;
  }
  return text([...parts, constant(template.slice(end))]);
};

function holds(run: Run, call: Call): Value {
  return (
    COMMON_METHODS.includes?.(argument(call, 0), { at: call.at, args: [argument(call, 1)] }, run) ??
    UNKNOWN
  );
}

/** `strpos` gives false, and not -1, where it finds nothing. */
const position: Primitive = (call, run) => {
  const [whole, part] = call.args.map(stringOf);
  if (whole !== undefined && part !== undefined)
    return whole.includes(part) ? constant(whole.indexOf(part)) : FALSE;
  const isHeld = holds(run, call);
  return isHeld.kind === 'constant'
    ? branch(run, call.at, isHeld, (held) => (held ? constant(0) : FALSE))
    : isHeld;
};

/** A pattern that is made from a digest looks for it in the sender's text. */
const matchPattern: Primitive = (call, run) => {
  const [pattern, subject] = [argument(call, 0), argument(call, 1)];
  const hasDigest = originsOf(run, pattern).some(({ kind }) => kind === 'digest');
  if (hasDigest && isNothing(subject)) return constant(0);
  const isFound = hasDigest ? compareAsCheck(run, call.at, pattern, subject, false) : undefined;
  return isFound === undefined ? derivedFrom(run, ...call.args) : constant(isFound ? 1 : 0);
};

const dirname: Primitive = (call, run) => {
  let path = stringOf(call.args[0]);
  if (path === undefined) return derivedFrom(run, ...call.args);
  const levels = argument(call, 1, 'levels');
  const count = levels.kind === 'constant' ? Math.min(Number(levels.value ?? 1), path.length) : 1;
  for (let level = 0; level < count; level++) path = parentOf(path);
  return constant(path || '/');
};

const implode: Primitive = (call, run) =>
  call.args.length > 1
    ? joinItems(run, argument(call, 1), argument(call, 0))
    : joinItems(run, argument(call, 0), constant(''));

const parseBody: Primitive = (call, run) => parse(run, argument(call, 0, 'json'), call.at);

const length: Primitive = (call, run) => lengthOf(run, argument(call, 0));

export const TEXT: Record<string, Primitive> = {
  ':strval': toText,
  ...namedIn(
    '',
    'intval floatval ltrim rtrim stripslashes urldecode realpath parse_url strtok filter_var preg_quote ord',
    first,
  ),
  ':boolval': (call, run) => negate(run, negate(run, argument(call, 0))),
  ':trim': asMethod('trim'),
  ...namedIn('', 'strtolower mb_strtolower', asMethod('toLowerCase')),
  ...namedIn('', 'strtoupper mb_strtoupper', asMethod('toUpperCase')),
  ':str_replace': asMethod('replace', 2),
  ':explode': asMethod('split', 1),
  ':str_starts_with': asMethod('startsWith'),
  ':str_ends_with': asMethod('endsWith'),
  ...namedIn<Primitive>('', 'str_contains strstr stristr', (call, run) => holds(run, call)),
  ...namedIn('', 'strpos stripos mb_strpos strrpos', position),
  ...namedIn<Primitive>(
    '',
    'strcmp strcasecmp strncmp strncasecmp substr_compare strnatcmp',
    (call, run) => ordering(run, call.at, argument(call, 0), argument(call, 1)),
  ),
  ...namedIn('', 'strlen mb_strlen count sizeof', length),
  ':preg_match': matchPattern,
  ':sprintf': format,
  ':dirname': dirname,
  ...namedIn('', 'implode join', implode),
  ...namedIn('', 'json_decode parse_str mb_parse_str simplexml_load_string', parseBody),
  ...namedIn<Primitive>('', 'json_encode http_build_query serialize', (call) =>
    serialise(argument(call, 0, 'value'), call.at),
  ),
};
