// Edits to YAML that only add or remove whole lines. Printing the document again would reflow it.
import { isDeepStrictEqual } from 'node:util';
import { isMap, isScalar, parseDocument, stringify, type Pair, type ParsedNode } from 'yaml';
import { Lines } from '../syntax/lines.js';
import { isData, withValue, type Data } from './nested-data.js';
import { lineEndOf, splice } from './text.js';

type Entry = Pair<ParsedNode, ParsedNode | null>;

/** On each key that gatepost adds, so that it knows which ones to take away. */
const MARK = '# added by gatepost';

/** The document's values. Undefined unless it is one valid mapping, or empty. */
export function readYaml(text: string): Data | undefined {
  try {
    const document = parseDocument(text, { merge: true, logLevel: 'error' });
    const data: unknown = document.toJS() ?? {};
    return document.errors.length === 0 && isData(data) ? data : undefined;
  } catch {
    // An alias without its anchor.
    return undefined;
  }
}

const entriesOf = (node: ParsedNode | null): Entry[] => (isMap(node) ? node.items : []);

/** The entries along the keys, for as far as the document has them. */
function entriesAlong(node: ParsedNode | null, [key, ...rest]: string[]): Entry[] {
  const entry = entriesOf(node).find((item) => isScalar(item.key) && item.key.value === key);
  return entry ? [entry, ...entriesAlong(entry.value, rest)] : [];
}

/** The end of an entry's last line: of the last one that is indented further than its key. */
function endOfEntry(text: string, { key, value }: Entry): number {
  const lines = new Lines(text);
  const { line, col } = lines.locate(key.range[0]);
  let last = lines.locate(text.slice(0, (value ?? key).range[1]).trimEnd().length).line;
  while (last > line && isOuterNote(lines.textOf(last), col)) last--;
  return lines.endOf(Math.max(line, last));
}

function isOuterNote(line: string, column: number): boolean {
  return line.trim() === '' || (line.trimStart().startsWith('#') && line.indexOf('#') < column);
}

const columnOf = (text: string, { key }: Entry): number =>
  new Lines(text).locate(key.range[0]).col - 1;

function newLines(keys: string[], value: Data, column: number, step: number): string[] {
  const indent = (depth: number): string => ' '.repeat(column + depth * step);
  const settings = stringify(value).trimEnd().split('\n');
  return [
    ...keys.map((key, depth) => `${indent(depth)}${key}: ${MARK}`),
    ...settings.map((line) => indent(keys.length) + line),
  ];
}

function insert(text: string, keys: string[], value: Data): string {
  const { contents } = parseDocument(text);
  const found = entriesAlong(contents, keys);
  const parent = found.at(-1);
  const [sibling] = entriesOf(parent ? parent.value : contents);
  const step = /^( +)[\w"'-]/m.exec(text)?.[1]?.length ?? 2;
  const belowParent = parent ? columnOf(text, parent) + step : 0;
  const column = sibling ? columnOf(text, sibling) : belowParent;
  const lines = newLines(keys.slice(found.length), value, column, step);
  // Each line brings the line end before it, so a file that ends without one still does.
  const block = (parent ? lines : ['', ...lines]).map((line) => lineEndOf(text) + line).join('');
  const at = parent ? endOfEntry(text, parent) : text.replace(/\r?\n$/, '').length;
  return splice(text, at, at, block);
}

/** A block scalar at the very end gains a line end when lines follow it, to no effect on a shell. */
function comparable(data: unknown): unknown {
  const trim = (_key: string, value: unknown): unknown =>
    typeof value === 'string' ? value.trimEnd() : value;
  return JSON.parse(JSON.stringify(data ?? null, trim));
}

/**
 * Adds a mapping, and the keys on the way to it. Undefined where new lines cannot do just that,
 * as in `{ flow: style }`, or below an anchor that is used elsewhere.
 */
export function addToYaml(text: string, keys: string[], value: Data): string | undefined {
  const before = readYaml(text);
  if (!before) return undefined;
  const edited = insert(text, keys, value);
  const expected = withValue(before, keys, value);
  return isDeepStrictEqual(comparable(readYaml(edited)), comparable(expected)) ? edited : undefined;
}

/**
 * Removes an entry, and the keys around it that gatepost added and that hold nothing else.
 * Undefined where taking lines away cannot do that.
 */
export function removeFromYaml(text: string, keys: string[]): string | undefined {
  const found = entriesAlong(parseDocument(text).contents, keys);
  const entry = found[keys.length - 1];
  if (!entry) return undefined;
  const lines = new Lines(text);
  const lineOf = ({ key }: Entry): number => lines.locate(key.range[0]).line;
  const parent = found.at(-2);
  if (parent && lines.textOf(lineOf(parent)).endsWith(MARK)) {
    if (entriesOf(parent.value).length === 1) return removeFromYaml(text, keys.slice(0, -1));
  }
  const first = lineOf(entry);
  if (text.slice(lines.startOf(first), entry.key.range[0]).trim() !== '') return undefined;
  const hasGap = !parent && first > 2 && lines.textOf(first - 1) === '';
  const start = first === 1 ? 0 : lines.endOf(first - (hasGap ? 2 : 1));
  const edited = splice(text, start, endOfEntry(text, entry));
  return readYaml(edited) && edited;
}
