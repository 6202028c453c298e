// Laravel's helpers for text, arrays and callbacks.
import { equals } from '../../../../engine/compare.js';
import { attempt, exitOf, resume } from '../../../../engine/control.js';
import { argument } from '../../../../engine/data.js';
import { COMMON_METHODS } from '../../../../engine/methods.js';
import { negate } from '../../../../engine/operators.js';
import { derivedFrom } from '../../../../engine/origins.js';
import type { Primitive } from '../../../../engine/run.js';
import { named, namedIn } from '../../../../engine/tables.js';
import { FALSE, TRUE, isNothing, list, native, object } from '../../../../engine/values.js';
import { getDotted } from '../../arrays.js';
import { asMethod } from '../../text.js';

/** `rescue` catches everything, and gives its second argument or what that returns. */
const rescue: Primitive = (call, run) => {
  const { at } = call;
  const { fulfilled, rejected } = attempt(run, () =>
    run.call(argument(call, 0, 'callback'), { at, args: [] }),
  );
  if (!rejected) return resume(run, [fulfilled]);
  const fallback = argument(call, 1, 'rescue');
  const reportsFailure = fallback.kind === 'constant' && fallback.value === false;
  const isSwallowed = rejected.state.checked !== 'no' && !reportsFailure;
  run.state = isSwallowed ? { ...rejected.state, caught: at } : rejected.state;
  const value =
    fallback.kind === 'function' ? run.call(fallback, { at, args: [rejected.value] }) : fallback;
  return resume(run, [fulfilled, exitOf(run, value)]);
};

/** Validating is parsing. */
const makeValidator: Primitive = (call, run) => {
  const data = argument(call, 0, 'data');
  const outcome = native(() => derivedFrom(run, data));
  const validated = native(() => data);
  return object(named('validate validated safe', validated), { get: () => outcome });
};

/** `tap` gives its first argument, and `with` what the callback makes of it. */
function passingOn(keepsValue: boolean): Primitive {
  return ({ at, args: [value, callback] }, run) => {
    if (!value || !callback || isNothing(callback)) return value;
    const result = run.call(callback, { at, args: [value] });
    return keepsValue ? value : result;
  };
}

const callNow: Primitive = ({ at, args }, run) => {
  const callback = args.find(({ kind }) => kind === 'function');
  return callback ? run.call(callback, { at, args: [] }) : args[0];
};

const findFirst: Primitive = ({ at, args: [items, test] }, run) =>
  items && test ? COMMON_METHODS.find?.(items, { at, args: [test] }, run) : items;

export const SUPPORT: Record<string, Primitive> = {
  ':rescue': rescue,
  ':tap': passingOn(true),
  ':with': passingOn(false),
  ...namedIn('', 'value once retry', callNow),
  ...named(':validator Illuminate:Support.Facades.Validator.make', makeValidator),
  'Illuminate:Auth.Access.Response.allow': () => TRUE,
  ...namedIn(
    'Illuminate',
    'Auth.Access.Response.deny Auth.Access.Response.denyWithStatus',
    () => FALSE,
  ),
  ':blank': (call, run) => negate(run, argument(call, 0)),
  ':filled': (call, run) => negate(run, negate(run, argument(call, 0))),
  ...named<Primitive>(
    ':collect :optional :str :storage_path Illuminate:Support.Str.of',
    (call) => call.args[0] ?? list([]),
  ),
  ...named(':data_get Illuminate:Support.Arr.get', getDotted),
  'Illuminate:Support.Arr.first': findFirst,
  'Illuminate:Support.Str.startsWith': asMethod('startsWith'),
  'Illuminate:Support.Str.endsWith': asMethod('endsWith'),
  'Illuminate:Support.Str.contains': asMethod('includes'),
  'Illuminate:Support.Str.is': (call, run) =>
    call.args.every(({ kind }) => kind === 'constant')
      ? derivedFrom(run, ...call.args)
      : equals(run, call.at, argument(call, 0), argument(call, 1)),
};
