// Regular expressions, which are run only on a known text such as the request's path.
import { argument } from '../../engine/data.js';
import { derivedFrom } from '../../engine/origins.js';
import type { Method, Primitive, Run } from '../../engine/run.js';
import {
  constant,
  list,
  native,
  object,
  stringOf,
  unknown,
  type Value,
} from '../../engine/values.js';

/** No longer text is given to a pattern of the program. */
export const MAX_TEXT = 100;
const MAX_REPEATS = 3;
const MAX_SOURCE = 200;

const patterns = (): Map<Value, RegExp> => new Map();

/** Undefined where the pattern is invalid, or could take long on some text. */
function compile(source: string, flags: string): RegExp | undefined {
  const repeats = source.match(/[*+{]/g)?.length ?? 0;
  const options = source.match(/[?|]/g)?.length ?? 0;
  const isCostly = source.length > MAX_SOURCE || repeats > MAX_REPEATS || options > 4 * MAX_REPEATS;
  if (isCostly || /\)[*+{]/.test(source)) return undefined;
  try {
    return new RegExp(source, flags.includes('i') ? 'i' : '');
  } catch {
    return undefined;
  }
}

export function patternOf(run: Run, value: Value): RegExp | undefined {
  return run.slot(patterns).get(run.force(value));
}

function search(run: Run, pattern: Value, subject: Value): RegExpExecArray | null | undefined {
  const text = stringOf(subject);
  return text === undefined || text.length > MAX_TEXT
    ? undefined
    : patternOf(run, pattern)?.exec(text);
}

function matchOf(run: Run, pattern: Value, subject: Value): Value {
  const found = search(run, pattern, subject);
  if (found === undefined) return derivedFrom(run, subject);
  return found ? list(found.map((group) => constant(group))) : constant(null);
}

const newRegExp: Primitive = ({ args: [source, flags] }, run) => {
  const test = native((call) => {
    const found = search(run, self, argument(call, 0));
    return found === undefined ? derivedFrom(run, ...call.args) : constant(found !== null);
  });
  const exec = native((call) => matchOf(run, self, argument(call, 0)));
  const self = object({ test, exec }, { get: () => unknown() });
  const text = stringOf(source);
  const pattern = text === undefined ? undefined : compile(text, stringOf(flags) ?? '');
  if (pattern) run.slot(patterns).set(self, pattern);
  return self;
};

export const REGEXPS: Record<string, Primitive> = { ':RegExp': newRegExp };

export const REGEXP_METHODS: Record<string, Method> = {
  match: (self, call, run) => matchOf(run, argument(call, 0), self),
};
