// Classes whose behaviour is partly a package's: dataclasses, enums, pydantic's models, Django's
// forms and REST framework's serializers.
import type { ClassMember, Span } from '../../../../syntax/flow/form.js';
import { nameIn } from '../../../../syntax/flow/walk.js';
import { construct, findMember, lineageOf } from '../../engine/classes.js';
import { attempt, leave, resume, truthOf, write } from '../../engine/control.js';
import { argument, parse } from '../../engine/data.js';
import { assignMember } from '../../engine/members.js';
import { derivedFrom, itemsOf, read } from '../../engine/origins.js';
import type { Primitive, Run } from '../../engine/run.js';
import { named } from '../../engine/tables.js';
import {
  FALSE,
  constant,
  native,
  object,
  stringOf,
  type Class,
  type Instance,
  type Value,
} from '../../engine/values.js';
import { NONE } from './methods.js';

/** The field of an instance that holds the body from which it was made. */
const EVENT = '<event>';
const WHOLE_VALIDATOR = /^(?:model|root)_validator$/;

export function membersOf(run: Run, type: Value): ClassMember[] {
  return lineageOf(run, type)
    .toReversed()
    .flatMap((one) => (one.kind === 'class' ? one.definition.members : []));
}

export function defines(run: Run, type: Value | undefined, name: string): boolean {
  return type !== undefined && findMember(lineageOf(run, type), name) !== undefined;
}

/** Calls a method if the project's own class has it. */
export function callIfDefined(
  run: Run,
  self: Value,
  name: string,
  at: Span,
  ...args: Value[]
): Value | undefined {
  const isDefined = self.kind === 'object' && defines(run, self.class, name);
  return isDefined ? run.callMethod(self, name, { at, args }) : undefined;
}

const isWholeValidator = ({ decorators = [] }: ClassMember): boolean =>
  decorators.some((one) =>
    WHOLE_VALIDATOR.test(nameIn(one.kind === 'call' ? one.callee : one) ?? ''),
  );

const isMethod = (member: ClassMember): boolean =>
  member.value?.kind === 'function' || isWholeValidator(member);

function finishConstruction(run: Run, self: Instance, type: Class, data: Value, at: Span): void {
  for (const { name } of membersOf(run, type).filter(isWholeValidator))
    run.callMethod(self, name, { at, args: [data] });
  for (const name of ['__post_init__', 'model_post_init']) callIfDefined(run, self, name, at);
}

function fieldTypeOf(run: Run, type: Class, name: string): Value {
  const found = findMember(lineageOf(run, type), name);
  return found?.member.type ? run.force(run.evaluate(found.member.type, found.owner.scope)) : NONE;
}

/** Only a model with code of its own, or with such a model in a field, differs from its data. */
function hasCode(run: Run, type: Value, depth = 2): type is Class {
  if (type.kind !== 'class' || depth === 0) return false;
  const members = membersOf(run, type);
  return (
    members.some(isMethod) ||
    members.some(({ name }) => hasCode(run, fieldTypeOf(run, type, name), depth - 1))
  );
}

function holdData(run: Run, self: Instance, type: Class, data: Value): void {
  self.fields.set(EVENT, { value: data });
  self.get = (key, at) => {
    const member = findMember(lineageOf(run, type), key)?.member;
    if (member?.type)
      return asModel(run, fieldTypeOf(run, type, key), run.member(data, key, at), at);
    const isDump = !member && /^(?:dict|json|model_dump\w*)$/.test(key);
    return isDump ? native((call) => run.callMethod(data, key, call)) : undefined;
  };
}

/** A part of the body, as the model that is declared for it. */
export function asModel(run: Run, type: Value, data: Value, at: Span): Value {
  if (!hasCode(run, type)) return data;
  const self = object({}, { class: type });
  holdData(run, self, type, data);
  finishConstruction(run, self, type, data, at);
  return self;
}

/** A model, a dataclass or any class whose constructor is a package's keeps what it is given. */
const keepArguments: Primitive = (call, run, { self, path }) => {
  if (self?.kind !== 'object' || !self.class) return NONE;
  const names = membersOf(run, self.class).flatMap(({ name, type }) => (type ? name : []));
  const [whole] = call.args;
  const isEvent = whole?.kind === 'input' && whole.part === 'parsed' && !whole.name;
  const positional = call.args.map(
    (value, index) => [names[index] ?? String(index), value] as const,
  );
  if (isEvent) holdData(run, self, self.class, whole);
  for (const [name, value] of [
    ...(isEvent ? [] : positional),
    ...Object.entries(call.named ?? {}),
  ]) {
    const cell = self.fields.get(name) ?? { value };
    self.fields.set(name, cell);
    if (cell.value !== value) write(run, cell, value);
  }
  if (path.includes('NamedTuple')) numberFields(run, self, names, call.at);
  finishConstruction(run, self, self.class, isEvent ? whole : self, call.at);
  return NONE;
};

/** A named tuple can also be unpacked. */
function numberFields(run: Run, self: Instance, names: string[], at: Span): void {
  for (const [index, name] of names.entries())
    self.fields.set(String(index), { value: run.member(self, name, at) });
}

const namedTuple: Primitive = (made, run) => {
  const given = argument(made, 1, 'field_names');
  const texts = given.kind === 'list' ? itemsOf(run, given) : [given];
  const names = texts.flatMap((one) => stringOf(one)?.match(/\w+/g) ?? []);
  return native((call) => {
    const self = object(
      Object.fromEntries(names.map((name, index) => [name, argument(call, index, name)])),
    );
    numberFields(run, self, names, call.at);
    return self;
  });
};

const validateModel: Primitive = (call, run, { self }) => {
  const data = argument(call, 0);
  return self && data.kind === 'input' && hasCode(run, self)
    ? asModel(run, self, parse(run, data, call.at), call.at)
    : undefined;
};

function dataOf(run: Run, self: Value | undefined): Value | undefined {
  const cell = self?.kind === 'object' && (self.fields.get('data') ?? self.fields.get(EVENT));
  return cell ? run.force(read(run, cell)) : undefined;
}

/** A form or a serializer runs its own hooks, and turns their error into a false answer. */
const isValid: Primitive = ({ named: options, at }, run, { self }) => {
  const data = dataOf(run, self);
  if (self?.kind !== 'object' || !self.class || !data) return undefined;
  for (const name of ['initial_data', 'validated_data', 'cleaned_data'])
    assignMember(run, self, constant(name), data, at);
  const hooks = membersOf(run, self.class).filter(({ name }) =>
    /^(?:validate|clean)(?:_|$)/.test(name),
  );
  const { fulfilled, rejected } = attempt(run, () => {
    for (const { name } of hooks) {
      const field = name.replace(/^[a-z]+_?/, '');
      run.callMethod(self, name, { at, args: [field ? run.member(data, field, at) : data] });
    }
    return derivedFrom(run, data);
  });
  if (!rejected || !truthOf(run, options?.raise_exception ?? FALSE))
    return resume(run, [fulfilled, rejected && { ...rejected, value: FALSE }]);
  leave(run, 'thrown', resume(run, [rejected]));
  return resume(run, [fulfilled]);
};

const getSerializer: Primitive = (call, run, { self }) => {
  if (self?.kind !== 'object' || !defines(run, self.class, 'serializer_class')) return undefined;
  const type = run.force(run.member(self, 'serializer_class', call.at));
  const context = object({ request: run.member(self, 'request', call.at), view: self });
  return type.kind === 'class'
    ? construct(run, type, { ...call, named: { context, ...call.named } })
    : undefined;
};

/** A member of an enum is taken for its value, so that looking one up by value changes nothing. */
export function enumeration(run: Run, type: Value): Value {
  return object(
    {},
    { get: (name, at) => run.member(type, name, at), call: (call) => argument(call, 0) },
  );
}

export const CLASSES: Record<string, Primitive> = {
  ...named('*:model_validate *:model_validate_json *:parse_obj *:parse_raw', validateModel),
  '*:constructor': keepArguments,
  '*:is_valid': isValid,
  '*:clean': (_, run, { self }) => dataOf(run, self),
  '*:get_serializer': getSerializer,
  'collections:namedtuple': namedTuple,
  'enum:auto': ({ at }) => constant(`member ${at.start}`),
};
