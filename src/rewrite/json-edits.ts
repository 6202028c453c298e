// Edits to JSON, with or without comments, that leave every other character where it is.
import { findNodeAtLocation, parseTree, type JSONPath, type Node } from 'jsonc-parser';
import type { TextEdit } from './text-edits.js';

export type { Node as JsonNode };

/** The node at a path of keys and indexes, or the root for an empty path. */
export function jsonNodeAt(text: string, path: JSONPath): Node | undefined {
  const root = parseTree(text, [], { allowTrailingComma: true });
  return root && findNodeAtLocation(root, path);
}

export function replaceJsonValue({ offset, length }: Node, value: unknown): TextEdit {
  return { start: offset, end: offset + length, text: JSON.stringify(value) };
}

function append(text: string, container: Node, item: string): TextEdit {
  const last = container.children?.at(-1);
  if (!last) return { start: container.offset + 1, end: container.offset + 1, text: item };
  const lead = text.slice(container.offset, last.offset);
  const indent = lead.slice(lead.trimEnd().length);
  const spacing = /\r?\n[ \t]*$/.exec(indent)?.[0] ?? ' ';
  const end = last.offset + last.length;
  return { start: end, end, text: `,${spacing}${item}` };
}

/** Adds to the end of an array, spaced like the item before it. */
export function appendJsonItem(text: string, array: Node, value: unknown): TextEdit {
  return append(text, array, JSON.stringify(value));
}

/** Adds to the end of an object that lacks the key, spaced like the property before it. */
export function appendJsonProperty(
  text: string,
  object: Node,
  key: string,
  value: unknown,
): TextEdit {
  return append(text, object, `${JSON.stringify(key)}: ${JSON.stringify(value)}`);
}
