// Setting one field of a JSON or YAML text, with every other character left where it is.
import { isMap, isNode, isScalar, parseDocument as parseYamlTree, stringify } from 'yaml';
import { appendJsonProperty, jsonNodeAt, replaceJsonValue } from '../../rewrite/json-edits.js';
import type { TextEdit } from '../../rewrite/text-edits.js';
import { Lines } from '../../syntax/lines.js';
import type { FieldPath } from '../checkout/values.js';

const lineEndOf = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');

function nested(keys: FieldPath, value: unknown): unknown {
  return keys.reduceRight((inner, key) => ({ [key]: inner }), value);
}

/** Lays out the JSON value that ends an edit as the lines around it are laid out. */
function indented(text: string, edit: TextEdit, value: unknown): TextEdit {
  const before = edit.text.slice(0, -JSON.stringify(value).length);
  const lead = text.slice(0, edit.start) + before;
  const margin = /^([ \t]+)"[^"]*"\s*:\s*$/.exec(lead.slice(lead.lastIndexOf('\n') + 1))?.[1];
  if (margin === undefined) return edit;
  const step = /^[ \t]+(?=")/m.exec(text)?.[0];
  const laidOut = JSON.stringify(value, null, step).replaceAll('\n', lineEndOf(text) + margin);
  return { ...edit, text: before + laidOut };
}

function jsonEdit(text: string, field: FieldPath, value: unknown): TextEdit {
  const node = jsonNodeAt(text, [...field]);
  if (node) return indented(text, replaceJsonValue(node, value), value);
  const [outer, key] = [field.slice(0, -1), field.slice(-1)];
  const parent = jsonNodeAt(text, outer);
  if (parent?.type === 'array') throw new Error(`${outer.join('.')} has no item ${key[0]}`);
  const hasRoom = parent?.type === 'object' && (outer.length === 0 || parent.children?.length);
  if (!hasRoom) return jsonEdit(text, outer, nested(key, value));
  return indented(text, appendJsonProperty(text, parent, String(key[0]), value), value);
}

function yamlEdit(text: string, field: FieldPath, value: unknown): TextEdit {
  const tree = parseYamlTree(text);
  const node = tree.getIn(field, true);
  if (isNode(node) && node.range) {
    const [start, end] = node.range;
    const old = text.slice(start, end);
    const quoted = isScalar(node) && node.type?.startsWith('QUOTE') ? node.type : 'PLAIN';
    const isOneLine = typeof value === 'string' && !/[\n,[\]{}]/.test(value);
    const written = isOneLine
      ? stringify(value, { defaultStringType: quoted, lineWidth: 0 }).trimEnd()
      : JSON.stringify(value);
    return {
      start,
      end: start + old.trimEnd().length,
      text: text[start - 1] === ':' ? ` ${written}` : written,
    };
  }
  const [outer, key] = [field.slice(0, -1), field.slice(-1)];
  const parent = tree.getIn(outer, true);
  if (parent === undefined && outer.length > 0) return yamlEdit(text, outer, nested(key, value));
  if (!isMap(parent) || parent.flow || !parent.range)
    throw new Error(`${field.join('.')} cannot be added`);
  const margin = ' '.repeat(new Lines(text).locate(parent.range[0]).col - 1);
  const last = text.slice(0, parent.range[1]).trimEnd().length;
  const end = last + text.slice(last).search(/\r?\n|$/);
  const lines = stringify(nested(key, value), { lineWidth: 0 }).trimEnd().split('\n');
  return { start: end, end, text: lines.map((line) => lineEndOf(text) + margin + line).join('') };
}

export function setFieldEdit(
  path: string,
  text: string,
  field: FieldPath,
  value: unknown,
): TextEdit {
  return (/\.ya?ml$/i.test(path) ? yamlEdit : jsonEdit)(text, field, value);
}
