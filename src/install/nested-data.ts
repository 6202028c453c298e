export type Data = Record<string, unknown>;

export function isData(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function valueAt(data: unknown, keys: string[]): unknown {
  return keys.reduce((value, key) => (isData(value) ? value[key] : undefined), data);
}

/** A copy with the value in place. Only what is absent or empty gives way to a new mapping. */
export function withValue(data: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const parent = data ?? {};
  return isData(parent) ? { ...parent, [key]: withValue(parent[key], rest, value) } : parent;
}
