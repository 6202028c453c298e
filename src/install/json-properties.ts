// Adds a property to JSON and removes it again, so that the second undoes the first exactly.
import { parseTree, type Node, type ParseError } from 'jsonc-parser';
import { jsonNodeAt } from '../rewrite/json-edits.js';
import { lineEndOf, splice } from './text.js';

/** Comments and trailing commas are allowed. */
export function isJsonObject(text: string): boolean {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  return errors.length === 0 && root?.type === 'object';
}

const endOf = (node: Node): number => node.offset + node.length;

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset) + 1))?.[0] ?? '';
}

/** The new property goes first, so that no line that was there gains a comma. */
function insertProperty(text: string, object: Node, key: string, value: unknown): string {
  const step = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const start = object.offset + 1;
  const [first] = object.children ?? [];
  const name = JSON.stringify(key);
  if (first && !text.slice(start, first.offset).includes('\n')) {
    const gap = /^ */.exec(text.slice(start))?.[0] ?? '';
    return splice(text, start, start, `${gap}${name}: ${JSON.stringify(value)},`);
  }
  const outer = lineEndOf(text) + indentAt(text, object.offset);
  const inner = first ? lineEndOf(text) + indentAt(text, first.offset) : outer + step;
  const property = `${name}: ${JSON.stringify(value, null, step).replaceAll('\n', inner)}`;
  return splice(text, start, start, inner + property + (first ? ',' : outer));
}

/** Adds a value, and the objects on the way to it. Undefined where something else is in the way. */
export function addToJson(text: string, keys: string[], value: unknown): string | undefined {
  const key = keys.at(-1);
  if (key === undefined) return undefined;
  const parent = jsonNodeAt(text, keys.slice(0, -1));
  if (!parent) return addToJson(text, keys.slice(0, -1), { [key]: value });
  return parent.type === 'object' ? insertProperty(text, parent, key, value) : undefined;
}

function removeProperty(text: string, object: Node, property: Node): string {
  const siblings = object.children ?? [];
  const start = text.slice(0, property.offset).trimEnd().length;
  const comma = /^\s*,/.exec(text.slice(endOf(property)))?.[0];
  if (comma) return splice(text, start, endOf(property) + comma.length);
  const previous = siblings.at(-2);
  if (!previous) return splice(text, object.offset, endOf(object), '{}');
  const commaBefore = text.indexOf(',', endOf(previous));
  return splice(splice(text, start, endOf(property)), commaBefore, commaBefore + 1);
}

/** Removes a value, and the objects that held nothing else, apart from the first `keep` of them. */
export function removeFromJson(text: string, keys: string[], keep = 0): string {
  const property = jsonNodeAt(text, keys)?.parent;
  const object = property?.parent;
  if (!property || !object) return text;
  const emptiesParent = object.children?.length === 1 && keys.length > keep + 1;
  if (emptiesParent) return removeFromJson(text, keys.slice(0, -1), keep);
  return removeProperty(text, object, property);
}
