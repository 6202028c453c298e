// The languages in which a lefthook config may be written.
import { parse as parseJson } from 'jsonc-parser';
import { parse as parseToml, stringify as printToml } from 'smol-toml';
import { stringify as printYaml } from 'yaml';
import { addToJson, isJsonObject, removeFromJson } from '../json-properties.js';
import { valueAt, withValue, type Data } from '../nested-data.js';
import { addToYaml, readYaml, removeFromYaml } from '../yaml-entries.js';

export interface Entry {
  keys: string[];
  value: Data;
}

export interface Format {
  /** Undefined if there is no such value, or the text is not valid. */
  read(text: string, keys: string[]): unknown;
  /** Undefined if that cannot be done safely. */
  add(text: string, entry: Entry): string | undefined;
  remove(text: string, entry: Entry): string | undefined;
  whyNot(text: string): string;
  show(entries: Entry[]): string;
}

function asData(entries: Entry[]): unknown {
  return entries.reduce<unknown>((data, { keys, value }) => withValue(data, keys, value), {});
}

const yaml: Format = {
  read: (text, keys) => valueAt(readYaml(text), keys),
  add: (text, { keys, value }) => addToYaml(text, keys, value),
  remove: (text, { keys }) => removeFromYaml(text, keys),
  whyNot: (text) =>
    readYaml(text) ? 'its hooks use flow style, anchors or lists' : 'it is not valid YAML',
  show: (entries) => printYaml(asData(entries)).trimEnd(),
};

const json: Format = {
  read: (text, keys) => (isJsonObject(text) ? valueAt(parseJson(text), keys) : undefined),
  add: (text, { keys, value }) => (isJsonObject(text) ? addToJson(text, keys, value) : undefined),
  remove: (text, { keys }) => (isJsonObject(text) ? removeFromJson(text, keys) : undefined),
  whyNot: (text) => (isJsonObject(text) ? 'its hooks are not objects' : 'it is not valid JSON'),
  show: (entries) => JSON.stringify(asData(entries), null, 2),
};

function readToml(text: string): unknown {
  try {
    return parseToml(text);
  } catch {
    return undefined;
  }
}

const toml: Format = {
  read: (text, keys) => valueAt(readToml(text), keys),
  add: () => undefined,
  remove: () => undefined,
  whyNot: () => 'it is TOML',
  show: (entries) => printToml(asData(entries)).trimEnd(),
};

/** By extension, in the order in which lefthook looks. */
export const FORMATS = { yml: yaml, yaml, json, jsonc: json, toml };
