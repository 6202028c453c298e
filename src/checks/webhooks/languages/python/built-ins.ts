// Python's built-in functions, and the syntax that is lowered to calls.
import { INTRINSIC } from '../../../../syntax/flow/python/builder.js';
import { isInstanceOf, parentView } from '../../engine/classes.js';
import { halt, leave } from '../../engine/control.js';
import { argument, mapOptions, serialise } from '../../engine/data.js';
import { assignMember, itemOf, lengthOf, memberBy } from '../../engine/members.js';
import { argumentsOf, noteStatus } from '../../engine/observe.js';
import { booleanOf, negate } from '../../engine/operators.js';
import { derivedFrom, isHeader, itemsOf, originsOf } from '../../engine/origins.js';
import { headers } from '../../engine/requests.js';
import type { Primitive, Run } from '../../engine/run.js';
import { named, namedIn } from '../../engine/tables.js';
import {
  OPAQUE,
  UNDEFINED,
  UNKNOWN,
  UNSET,
  constant,
  external,
  isNothing,
  list,
  object,
  stringOf,
  type Value,
} from '../../engine/values.js';
import { decoded, isBytes, shown } from './bytes.js';
import { callIfDefined, enumeration } from './classes.js';
import { decorate } from './decorators.js';
import { NONE, orElse, quantify } from './methods.js';

export const first: Primitive = (call) => argumentsOf(call)[0] ?? NONE;
export const derived: Primitive = (call, run) => derivedFrom(run, ...argumentsOf(call));

function membersOf(run: Run, whole: Value): readonly Value[] {
  return whole.kind === 'list' ? itemsOf(run, whole) : [whole];
}

const toText: Primitive = (call, run) =>
  mapOptions(call.args[0] ?? constant(''), (value) => {
    const isWholeBody =
      value.kind === 'input' && value.part === 'parsed' && value.name === undefined;
    if (isWholeBody) return serialise(value, call.at);
    const hasEncoding = argumentsOf(call).length > 1;
    return hasEncoding ? decoded(value) : shown(run, value, call.at);
  });

const toNumber: Primitive = (call, run) => {
  const value = argument(call, 0);
  if (value.kind === 'constant') return constant(Number(value.value));
  return value.kind === 'input' || value.kind === 'setting' ? value : derivedFrom(run, value);
};

/** A copy of the headers or of the parsed body, whatever is done to its names, is still that. */
const toMapping: Primitive = (call, run) => {
  const [source] = call.args;
  if (!source) return object(call.named, { isShared: run.context.phase === 'setup' });
  if (source.kind === 'input' || source.kind === 'object') return source;
  const origins = originsOf(run, source);
  const isHeaders = origins.length > 0 && origins.every((one) => isHeader(one) && !one.name);
  if (isHeaders) return headers(run);
  const [only] = origins;
  const isFields = only?.kind === 'input' && only.part === 'parsed' && only.name === undefined;
  if (isFields && origins.length === 1 && !call.named) return only;
  const mapping = object(call.named, { rest: derivedFrom(run, source) });
  for (const pair of membersOf(run, source)) {
    const [key, value] = pair.kind === 'list' ? pair.items : [];
    const name = stringOf(key);
    if (name !== undefined && value) mapping.fields.set(name, { value });
  }
  return mapping;
};

const toList: Primitive = ({ args: [source] }, run) =>
  source ?? { ...list([]), isShared: run.context.phase === 'setup' };

const getAttribute: Primitive = (call, run) => {
  const [whole = NONE, name = NONE, fallback = NONE] = call.args;
  if (isNothing(whole)) return fallback;
  const isDynamic = name.kind !== 'constant' && name.kind !== 'either' && whole.kind !== 'input';
  if (isDynamic) return { ...UNSET, origins: [...originsOf(run, name), OPAQUE] };
  return orElse(run, memberBy(run, whole, name, call.at), fallback);
};

const isInstance: Primitive = (call, run) => {
  const value = argument(call, 0);
  const types = membersOf(run, argument(call, 1));
  // Text and bytes are mostly not told apart: a branch on either only converts one to the other.
  const isText = (type: Value): boolean =>
    type.kind === 'external' && /^(?:str|bytes|bytearray|unicode)$/.test(type.path.join());
  const answers = types.map((type) => {
    if (!isText(type)) return booleanOf(run, isInstanceOf(run, value, type), value);
    if (isBytes(value)) return constant(type.kind === 'external' && type.path.join() === 'bytes');
    const isParsed = value.kind === 'input' && value.part === 'parsed' && !value.name;
    return isNothing(value) || isParsed ? constant(false) : UNKNOWN;
  });
  return quantify(run, answers, true);
};

const zip: Primitive = (call, run) =>
  list(
    [],
    list(
      call.args.map((whole) =>
        whole.kind === 'digest' || whole.kind === 'text' ? whole : itemOf(run, whole, call.at),
      ),
    ),
  );

const mapItems: Primitive = (call, run) => {
  const item = itemOf(run, argument(call, 1), call.at);
  return list([], run.call(argument(call, 0), { at: call.at, args: [item] }));
};

const FUNCTIONS: Record<string, Primitive> = {
  str: toText,
  unicode: toText,
  repr: toText,
  int: toNumber,
  float: toNumber,
  dict: toMapping,
  getattr: getAttribute,
  isinstance: isInstance,
  zip,
  map: mapItems,
  bool: (call, run) => negate(run, negate(run, argument(call, 0))),
  len: (call, run) => lengthOf(run, argument(call, 0)),
  any: (call, run) => quantify(run, membersOf(run, argument(call, 0)), true),
  all: (call, run) => quantify(run, membersOf(run, argument(call, 0)), false),
  next: (call, run) => orElse(run, itemOf(run, argument(call, 0), call.at), argument(call, 1)),
  enumerate: (call, run) => list([], list([UNKNOWN, itemOf(run, argument(call, 0), call.at)])),
  hasattr: (call, run) =>
    argument(call, 0).kind === 'input' ? derived(call, run, UNSET) : UNKNOWN,
  setattr({ args: [whole = NONE, name = NONE, value = NONE], at }, run) {
    assignMember(run, whole, name, value, at);
    return NONE;
  },
  [INTRINSIC.show]: (call, run) => shown(run, argument(call, 0), call.at),
  [INTRINSIC.header]({ args: [value = UNDEFINED] }, run) {
    const isMissing = value === UNDEFINED && run.scenario.absentHeaders;
    return isMissing ? leave(run, 'thrown', external('', 'KeyError')) : value;
  },
  [INTRINSIC.enter]: ({ args: [manager = NONE], at }, run) =>
    callIfDefined(run, manager, '__enter__', at) ??
    callIfDefined(run, manager, '__aenter__', at) ??
    manager,
  [INTRINSIC.enumeration]: (call, run) => enumeration(run, argument(call, 0)),
  [INTRINSIC.mapping]: toMapping,
  [INTRINSIC.decorate]: (call, run) => decorate(run, argument(call, 0), argument(call, 1), call.at),
  [INTRINSIC.parent]: ({ args: [owner, self = NONE] }, run) =>
    owner?.kind === 'class' ? parentView(run, owner, self) : UNSET,
  [INTRINSIC.status](call, run) {
    if (run.context.phase !== 'setup') noteStatus(run, argument(call, 0));
    return argument(call, 0);
  },
};

export const BUILT_INS: Record<string, Primitive> = {
  ...Object.fromEntries(Object.entries(FUNCTIONS).map(([name, model]) => [`:${name}`, model])),
  ...named('frappe:_dict collections:OrderedDict *:Munch *:munchify *:AttrDict', toMapping),
  ...namedIn('', 'bytes bytearray memoryview ord iter staticmethod classmethod', first),
  ...namedIn('', 'list tuple set frozenset sorted reversed', toList),
  ...namedIn(
    '',
    'abs min max sum round divmod range type id hash chr hex format callable filter vars',
    derived,
  ),
  ...namedIn<Primitive>('', 'exit quit', (_, run) => halt(run)),
};
