import type { Run } from './run.js';
import {
  REQUEST,
  fewOf,
  isNothing,
  unknown,
  type Cell,
  type Input,
  type List,
  type Origin,
  type Unknown,
  type Value,
} from './values.js';

type BodyPart = 'raw' | 'parsed' | 'reserialised' | 'absent';

const MAX_VALUES = 200;
const BODY_PARTS = new Set<Input['part']>(['raw', 'parsed', 'reserialised', 'absent']);

export function read(run: Run, cell: Cell): Value {
  return run.memory.read(run.state?.writes, cell) ?? cell.value;
}

export function itemsOf(run: Run, list: List): readonly Value[] {
  const more = read(run, list.more);
  return isNothing(more) ? list.items : [...list.items, more];
}

/** Undefined unless the value is a list whose items are all known. */
export function knownItems(run: Run, value: Value): readonly Value[] | undefined {
  return value.kind === 'list' && isNothing(read(run, value.more)) ? value.items : undefined;
}

function contentsOf(run: Run, value: Value): readonly Value[] {
  switch (value.kind) {
    case 'text':
      return value.parts;
    case 'either':
      return value.options;
    case 'list':
      return itemsOf(run, value);
    case 'unknown':
      return value.message ? [value.message] : [];
    case 'lazy':
      return value.known ? [value.known] : [];
    case 'promise':
      return value.fulfilled ? [value.fulfilled.value] : [];
    case 'object':
      if (value.role) return [];
      return [...value.fields.values()].map((cell) => read(run, cell)).concat(value.rest ?? []);
    default:
      return [];
  }
}

/** The values, and all that they hold as they are: parts of a text, items and fields. */
export function valuesIn(run: Run, values: readonly Value[]): Set<Value> {
  const found = new Set(values);
  for (const value of found) {
    if (found.size > MAX_VALUES) break;
    for (const inner of contentsOf(run, value)) found.add(inner);
  }
  return found;
}

const ALL_HEADERS: Input = { kind: 'input', part: 'header' };

function ownOrigins(value: Value): readonly Origin[] {
  if (value.kind === 'input' || value.kind === 'setting' || value.kind === 'digest') return [value];
  if (value.kind === 'object' && value.role === 'request') return [REQUEST];
  if (value.kind === 'object' && value.role === 'headers') return [ALL_HEADERS];
  return 'origins' in value ? value.origins : [];
}

/** Where the values come from. A digest hides what it was made of. */
export function originsOf(run: Run, ...values: Value[]): Origin[] {
  const origins: Origin[] = [];
  for (const value of valuesIn(run, values)) origins.push(...ownOrigins(value));
  return origins.length > 1 ? fewOf(origins) : origins;
}

export function derivedFrom(run: Run, ...values: Value[]): Unknown {
  return unknown(originsOf(run, ...values));
}

export function isBody(origin: Origin): origin is Input & { part: BodyPart } {
  return origin.kind === 'input' && BODY_PARTS.has(origin.part);
}

export function isHeader(origin: Origin): origin is Input & { part: 'header' } {
  return origin.kind === 'input' && origin.part === 'header';
}

/** The body, or a header that names the event. */
export function isEventOrigin(origin: Origin): boolean {
  return isBody(origin) || (isHeader(origin) && /event|topic/.test(origin.name ?? ''));
}

/** A signature, or all the headers, which hold one. */
export function isSignatureOrigin(origin: Origin): boolean {
  if (isHeader(origin)) return /^$|sig|hmac|token|secret/.test(origin.name ?? '');
  return isBody(origin) && /signature|hmac/i.test(origin.name ?? '');
}
