import { isMap, isScalar, parseDocument, visit, type YAMLMap } from 'yaml';
import type { FileTraits } from '../file-traits.js';
import { HARMLESS, secretOf, type Secret, type Value } from '../secret.js';
import { decodeBase64Text } from '../values/base64.js';
import { isRealistic } from '../values/realistic.js';
import { roleOf } from './names.js';

/** Parsing is slow. In a longer document, only the other rules see the values. */
const MAX_DOCUMENT_LENGTH = 512 * 1024;
/** Between YAML documents, and around a code block in Markdown. */
const SEPARATOR = /^(?:---|[ \t]{0,20}```).*$/gm;
const TEMPLATE_LINE = /^[ \t]{0,80}\{\{.*$/gm;
const PUBLIC_ENTRY =
  /(?:user(?:name)?|id|host|port|name|database|region|bucket|namespace|\.crt|\.pub)$/i;

function isSecretEntry(
  name: string,
  written: string,
  isEncoded: boolean,
  traits: FileTraits,
): boolean {
  const role = roleOf(name);
  if (role === undefined && PUBLIC_ENTRY.test(name)) return false;
  const value = (isEncoded ? decodeBase64Text(written)?.trim() : undefined) ?? written;
  return isRealistic(value, role === 'password' ? role : 'secret', traits);
}

function* entriesOf(secret: YAMLMap, offset: number, traits: FileTraits): Generator<Secret> {
  for (const section of ['data', 'stringData']) {
    const entries = secret.get(section);
    for (const { key, value } of isMap(entries) ? entries.items : []) {
      if (!isScalar(value) || !value.range || typeof value.value !== 'string') continue;
      const isEncoded = section === 'data';
      const written = isEncoded ? value.value.replace(/\s/g, '') : value.value.trim();
      // A whole file of settings is left to the other rules.
      if (/\s/.test(written)) continue;
      const found: Value = {
        start: offset + value.range[0],
        end: offset + value.range[1],
        value: written,
      };
      const isSecret = isSecretEntry(String(key), written, isEncoded, traits);
      if (isSecret || isEncoded) yield secretOf(isSecret ? 'kubernetes-secret' : HARMLESS, found);
    }
  }
}

function secretsInDocument(source: string, offset: number, traits: FileTraits): Secret[] {
  const yaml = source
    .replace(TEMPLATE_LINE, (line) => ' '.repeat(line.length))
    .replace(/\r(?!\n)/g, '\n');
  const maps: YAMLMap[] = [];
  try {
    visit(parseDocument(yaml, { uniqueKeys: false, prettyErrors: false }), {
      Map: (_, map) => void (map.get('kind') === 'Secret' && maps.push(map)),
    });
  } catch (error) {
    // Nested past the stack. The other rules still search its text.
    if (!(error instanceof RangeError)) throw error;
  }
  return maps.flatMap((map) => [...entriesOf(map, offset, traits)]);
}

/** The values of the Secrets in a YAML or JSON text, whatever their names. */
export function findKubernetesSecrets(text: string, kind: RegExp, traits: FileTraits): Secret[] {
  const separators = [...text.matchAll(SEPARATOR)];
  const starts = [0, ...separators.map(({ 0: line, index }) => index + line.length)];
  return starts.flatMap((start, position) => {
    const source = text.slice(start, separators[position]?.index);
    const isCandidate =
      source.length <= MAX_DOCUMENT_LENGTH && /[dD]ata["']?:/.test(source) && kind.test(source);
    return isCandidate ? secretsInDocument(source, start, traits) : [];
  });
}
