import { unique } from '../../../model/collections.js';
import { keyOf, stringOf } from '../../../syntax/javascript/nodes.js';
import { walk } from '../../../syntax/javascript/walk.js';
import { SourceFile } from '../../../syntax/source-file.js';
import type { Release } from '../../release-context.js';
import type { Evidence } from '../../result.js';
import { productSources } from '../../sources/product-sources.js';
import { byBaseKey, type Catalogs, type Message } from './catalogs.js';

/** `{{name}}`, `{name}`, `%{name}`, the start of `{name, plural, …}`, and `%s`. */
const PLACEHOLDER =
  /(?<!(?:=\d+|\b(?:zero|one|two|few|many|other)) ?(?=\{[^{]))\{\{?-?\s*([\w.]+)\s*[,}]|(%(?:\d+\$)?[sd])\b/g;

function placeholdersIn(forms: Message[]): string {
  const names = forms.flatMap(({ text }) => {
    // Only inside an ICU choice can braces after "one" or "other" hold words and not a name.
    const plain = /,\s*(?:plural|select\w*)\s*,/.test(text)
      ? text
      : text.replaceAll('{', '  {').replaceAll('{  {', '{{');
    return [...plain.matchAll(PLACEHOLDER)].map(([, name, format]) => name ?? format ?? '');
  });
  return unique(names).sort().join(', ') || 'none';
}

export function placeholderMismatches({ source, targets }: Catalogs): Evidence[] {
  const originals = byBaseKey(source, source);
  return targets.flatMap((target) =>
    [...byBaseKey(target, source)].flatMap(([key, forms]) => {
      const original = originals.get(key);
      const [wanted, found] = [placeholdersIn(original ?? forms), placeholdersIn(forms)];
      return wanted === found
        ? []
        : [
            target.document.at(
              forms[0]?.field ?? [],
              `placeholders: ${found}; in ${source.locale}: ${wanted}`,
            ),
          ];
    }),
  );
}

async function literalKeysIn(file: SourceFile): Promise<{ key: string; line: number }[]> {
  const script = /\bt\(/.test(file.text) ? await file.script() : undefined;
  if (!script || 'error' in script) return [];
  const keys: { key: string; line: number }[] = [];
  walk(script.program, (node) => {
    if (node.type !== 'CallExpression' || !node.arguments[0]) return;
    const callee = node.callee.type === 'MemberExpression' ? node.callee.property : node.callee;
    const key = /^\$?t$/.test(keyOf(callee) ?? '') ? stringOf(node.arguments[0]) : undefined;
    if (key) keys.push({ key, line: file.lines.locate(node.start).line });
  });
  return keys;
}

/** The `t('key')` calls whose key the source catalog lacks. */
export async function unknownKeys({ source }: Catalogs, release: Release): Promise<Evidence[]> {
  const known = new Set([...source.messages.keys(), ...byBaseKey(source, source).keys()]);
  for (const { field } of source.messages.values()) {
    for (let length = 1; length < field.length; length++)
      known.add(field.slice(0, length).join('.'));
  }
  const evidence: Evidence[] = [];
  for await (const file of productSources(release)) {
    // A file can give its `t` a prefix, as `useTranslations('cart')` does.
    const prefixes = [...file.text.matchAll(/(?:Translations?\(|keyPrefix: *)['"]([\w.-]+)/g)].map(
      ([, prefix]) => `${prefix}.`,
    );
    const spellings = (key: string): string[] => [
      key,
      key.replace(':', '.'),
      key.replace(/^[\w-]+:/, ''),
      ...prefixes.map((prefix) => prefix + key),
    ];
    const unknown = (await literalKeysIn(file)).filter(
      ({ key }) => !spellings(key).some((each) => known.has(each)),
    );
    evidence.push(
      ...unknown.map(({ key, line }) => ({
        file: file.path,
        line,
        field: key,
        detail: `not in ${source.document.path}`,
      })),
    );
  }
  return evidence;
}
