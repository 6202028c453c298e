import { groupBy } from '../../../model/collections.js';
import { joinPaths } from '../../../model/paths.js';
import { readDocument } from '../../checkout/checkout.js';
import { Document } from '../../checkout/document.js';
import type { FieldPath } from '../../checkout/values.js';
import type { Release } from '../../release-context.js';
import { shared } from '../../shared-work.js';

const PLURAL_SUFFIX = /_(?:zero|one|two|few|many|other)$/;

export interface Message {
  text: string;
  field: FieldPath;
}

export interface Catalog {
  locale: string;
  document: Document;
  /** By dotted key. Empty values are left out. */
  messages: Map<string, Message>;
}

export interface Catalogs {
  source: Catalog;
  targets: Catalog[];
}

export function flatten(value: unknown, field: FieldPath = []): [string, Message][] {
  if (typeof value === 'object' && value !== null) {
    return Object.entries(value).flatMap(([key, inner]) =>
      flatten(inner, [...field, Array.isArray(value) ? Number(key) : key]),
    );
  }
  const text = String(value ?? '');
  return text.trim() === '' ? [] : [[field.join('.'), { text, field }]];
}

/** `item` for `item_one`, where the source shows that it is a plural, as `step_one` may not be. */
function baseKeyOf(key: string, source: Catalog): string {
  const base = key.replace(PLURAL_SUFFIX, '');
  return source.messages.has(`${base}_other`) ||
    (source.messages.has(base) && !source.messages.has(key))
    ? base
    : key;
}

/** A catalog's messages, with the plural forms of each key together. */
export function byBaseKey({ messages }: Catalog, source: Catalog): Map<string, Message[]> {
  const groups = groupBy(messages, ([key]) => baseKeyOf(key, source));
  return new Map([...groups].map(([key, forms]) => [key, forms.map(([, message]) => message)]));
}

function localesFound(pattern: string, { snapshot }: Release): string[] {
  const [before = '', after = ''] = pattern.split('{locale}');
  return snapshot.paths.flatMap((path) => {
    const rest = path.startsWith(before) ? path.slice(before.length) : '';
    const locale = rest.slice(0, Math.max(0, rest.indexOf(after)));
    const isCatalog =
      /^[a-z]{2,3}(?:[-_][a-z\d]+)*$/i.test(locale) &&
      pattern.replaceAll('{locale}', locale) === path;
    return isCatalog ? [locale] : [];
  });
}

export const catalogsOf = shared(async (release: Release): Promise<Catalogs> => {
  const { path, source_locale: sourceLocale, locales } = release.config.release.i18n;
  const pattern = joinPaths(path);
  const read = async (locale: string): Promise<Catalog> => {
    const document = await readDocument(release, pattern.replaceAll('{locale}', locale));
    return { locale, document, messages: new Map(flatten(document.fields)) };
  };
  const wanted = locales.length > 0 ? locales : localesFound(pattern, release);
  const targets = await Promise.all(wanted.filter((locale) => locale !== sourceLocale).map(read));
  return { source: await read(sourceLocale), targets };
});
