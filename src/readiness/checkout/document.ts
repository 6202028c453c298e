import { findNodeAtLocation, parse, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { ParseError } from 'jsonc-parser';
import { once } from '../../model/collections.js';
import { Lines } from '../../syntax/lines.js';
import { isObject, type JsonObject } from '../../syntax/packages/json.js';
import type { Evidence } from '../result.js';
import type { FieldPath } from './values.js';

/** A JSON or YAML file that holds an object. If it is broken, it is empty and `fault` says why. */
export class Document {
  private readonly lines = once(() => new Lines(this.text));

  constructor(
    readonly path: string,
    readonly text: string,
    readonly fields: JsonObject,
    private readonly offsetOf: (field: FieldPath) => number | undefined,
    readonly fault?: Evidence,
  ) {}

  /** Evidence that points at a field or, if that is absent, at the nearest one around it. */
  at(field: FieldPath, detail?: string): Evidence {
    return { file: this.path, line: this.lineOf(field), field: field.join('.'), detail };
  }

  lineOf(field: FieldPath): number | undefined {
    for (let length = field.length; length > 0; length--) {
      const offset = this.offsetOf(field.slice(0, length));
      if (offset !== undefined) return this.lines().locate(offset).line;
    }
    return undefined;
  }
}

export function brokenDocument(path: string, detail: string, line?: number): Document {
  return new Document(path, '', {}, () => undefined, { file: path, line, detail });
}

/** The message of `JSON.parse` quotes the text, which may hold a secret, and has no line. */
function parseValue(text: string, lenient: boolean): { value: unknown } | ParseError {
  try {
    return { value: JSON.parse(text) };
  } catch {
    const errors: ParseError[] = [];
    const options = { allowTrailingComma: lenient, disallowComments: !lenient };
    const value: unknown = parse(text, errors, options);
    return errors[0] ?? { value };
  }
}

/** `lenient` allows comments and trailing commas. */
export function parseJson(path: string, text: string, lenient = false): Document {
  let parsed: ReturnType<typeof parseValue>;
  try {
    parsed = parseValue(text, lenient);
  } catch {
    return brokenDocument(path, "it is nested past the parser's limit", 1);
  }
  if ('error' in parsed) {
    const reason = printParseErrorCode(parsed.error).replace(/\B(?=[A-Z])/g, ' ');
    const { line } = new Lines(text).locate(parsed.offset);
    return brokenDocument(path, `invalid JSON: ${reason.toLowerCase()}`, line);
  }
  if (!isObject(parsed.value)) return brokenDocument(path, 'it is not a JSON object', 1);
  const tree = once(() => parseTree(text));
  return new Document(path, text, parsed.value, (field) => {
    const root = tree();
    return root && findNodeAtLocation(root, [...field])?.offset;
  });
}
