// Reading data that somebody else wrote, where any field may be absent or of the wrong type.

import { asObject, type JsonObject } from '../../syntax/packages/json.js';

export type FieldPath = readonly (string | number)[];

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** A string with more than white space in it. */
export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value.trim() !== '' ? value : undefined;
}

/** The entries of an object whose values are strings. */
export function textMapOf(value: unknown): Map<string, string> {
  const entries = Object.entries(asObject(value));
  return new Map(
    entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'),
  );
}

export function valueAt(root: unknown, ...path: FieldPath): unknown {
  let value = root;
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as JsonObject)[key];
  }
  return value;
}

export function isEmpty(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === '';
  return typeof value === 'object' ? Object.keys(value ?? {}).length === 0 : value === undefined;
}

/** `packages[0].version` and `packages.0.version` are the same path. */
export function parseFieldPath(text: string): FieldPath {
  const keys = text.split(/[.[\]]+/).filter((key) => key !== '');
  return keys.map((key) => (/^\d+$/.test(key) ? Number(key) : key));
}
