import * as v from 'valibot';
import { UsageError } from '../model/errors.js';
import { maskTokens } from '../model/mask.js';
import { didYouMean } from '../model/spelling.js';

type Issue = v.BaseIssue<unknown>;

interface SchemaNode {
  entries?: Record<string, SchemaNode>;
  wrapped?: SchemaNode;
  item?: SchemaNode;
  value?: SchemaNode;
}

const KINDS: Record<string, string> = {
  Object: 'a set of keys and values',
  Array: 'a list',
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
};

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** In YAML a key with nothing after it is null, and means that nothing is set. */
function withoutNulls(value: unknown): unknown {
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutNulls(item)]));
}

function knownKeys(schema: SchemaNode | undefined, keys: string[]): string[] {
  if (!schema) return [];
  if (schema.wrapped) return knownKeys(schema.wrapped, keys);
  const [key, ...rest] = keys;
  if (key === undefined) return Object.keys(schema.entries ?? {});
  return knownKeys(schema.entries?.[key] ?? schema.item ?? schema.value, rest);
}

function expectation({ type, expected, message }: Issue): string {
  if (type === 'check') return message;
  if (type === 'non_empty' || type === 'min_length') return 'something that is not empty';
  if (type === 'integer') return 'a whole number';
  if (type === 'regex') return `text that matches ${expected}`;
  return KINDS[expected ?? ''] ?? String(expected).replace(/[()]/g, '').replaceAll(' |', ' or');
}

/** An item of a list is easier to find by its id or name than by its number. */
function keyPathOf(issue: Issue): string {
  const steps = (issue.path ?? []).map(({ key, value }) => {
    if (typeof key !== 'number') return `.${String(key)}`;
    const label = isRecord(value) ? (value.id ?? value.name) : undefined;
    return `[${typeof label === 'string' ? label : key}]`;
  });
  return steps.join('').slice(1) || 'the config';
}

function describe(schema: SchemaNode, issue: Issue): string {
  const keyPath = keyPathOf(issue);
  const keys = (issue.path ?? []).map(({ key }) => String(key));
  if (issue.expected === 'never') {
    const known = knownKeys(schema, keys.slice(0, -1));
    const hint = didYouMean(keys.at(-1) ?? '', known) ?? `The keys here are ${known.join(', ')}.`;
    return `${keyPath} is not a setting. ${hint}`;
  }
  if (issue.input === undefined) return `${keyPath} is missing: add it.`;
  const choices = issue.type === 'picklist' ? String(issue.expected).match(/[\w-]+/g) : undefined;
  const hint = choices && didYouMean(String(issue.input), choices);
  const found = `${keyPath} cannot be ${issue.received.slice(0, 80)}`;
  return `${found}: it takes ${expectation(issue)}.${hint ? ` ${hint}` : ''}`;
}

/** Fills in the defaults. `source` names the file or variable for the error. */
export function validate<S extends v.GenericSchema>(
  schema: S,
  data: unknown,
  source: string,
): v.InferOutput<S> {
  if (Array.isArray(data)) throw new UsageError(`${source}: the config cannot be a list.`);
  const result = v.safeParse(schema, withoutNulls(data ?? {}), { abortEarly: true });
  if (result.success) return result.output;
  const problem = describe(schema as SchemaNode, result.issues[0]);
  throw new UsageError(`${source}: ${maskTokens(problem)}`);
}
