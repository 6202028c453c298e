import { isMap, isNode, isScalar, parseAllDocuments, type Document as YamlDocument } from 'yaml';
import { Lines } from '../../syntax/lines.js';
import { isObject } from '../../syntax/packages/json.js';
import { brokenDocument, Document } from './document.js';
import type { FieldPath } from './values.js';

/** Checking for repeated keys takes quadratic time, too much for a lockfile. */
const MAX_LENGTH_FOR_KEY_CHECK = 100_000;

/** A block's value starts on the line below its key, so the key is what is located. */
function offsetIn(yaml: YamlDocument, field: FieldPath): number | undefined {
  const parent = yaml.getIn(field.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.map(({ key }) => key).find((key) => isScalar(key) && key.value === field.at(-1))
    : yaml.getIn(field, true);
  return isNode(node) ? node.range?.[0] : undefined;
}

/** Of several documents in a file the last counts, as in a pnpm lockfile. */
export function parseYaml(path: string, text: string): Document {
  const uniqueKeys = text.length <= MAX_LENGTH_FOR_KEY_CHECK;
  const all = parseAllDocuments(text, { uniqueKeys, merge: true, logLevel: 'silent' });
  const [error] = all.flatMap(({ errors }) => errors);
  if (error) {
    // The parser's own message quotes the text, which may hold a secret.
    const reason = error.code.toLowerCase().replaceAll('_', ' ');
    const { line } = new Lines(text).locate(error.pos[0]);
    return brokenDocument(path, `invalid YAML: ${reason}`, line);
  }
  const yaml = all.at(-1);
  let value: unknown;
  try {
    // The round trip refuses an alias that contains itself.
    value = JSON.parse(JSON.stringify(yaml?.toJS() ?? {}));
  } catch {
    return brokenDocument(path, 'invalid YAML: an alias cannot be expanded', 1);
  }
  if (!isObject(value)) return brokenDocument(path, 'it is not a YAML mapping', 1);
  return new Document(path, text, value, (field) => yaml && offsetIn(yaml, field));
}
