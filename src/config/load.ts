import type { ConfigFile } from './config-file.js';
import { environmentOverrides, type Override } from './environment.js';
import { configSchema, type Config } from './schema.js';
import { isRecord, validate } from './validate.js';

export function withValue(data: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const record = isRecord(data) ? data : {};
  return { ...record, [key]: withValue(record[key], rest, value) };
}

/** Flags win over `GATEPOST_*` variables, which win over the file, which wins over the defaults. */
export function resolveConfig(file: ConfigFile | undefined, flags: Override[] = []): Config {
  let config = validate(configSchema, file?.data, file?.path ?? 'the defaults');
  for (const { source, keys, value } of [...environmentOverrides(config), ...flags]) {
    config = validate(configSchema, withValue(config, keys, value), source);
  }
  return config;
}
