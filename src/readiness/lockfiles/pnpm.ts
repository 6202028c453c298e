import { asObject, type JsonObject } from '../../syntax/packages/json.js';
import { readDocument } from '../checkout/checkout.js';
import { INSTALLED_FIELDS } from '../checkout/package.js';
import { valueAt } from '../checkout/values.js';
import {
  manifestOverrides,
  overridesFor,
  specifierMismatch,
  type LockfileReader,
} from './lockfile.js';

/** Version 5 lists specifiers apart. Before version 9, a lone package has no `importers`. */
function specifiersOf(lock: JsonObject, folder: string): Map<string, string> {
  const importer = lock.importers ? asObject(valueAt(lock, 'importers', folder || '.')) : lock;
  const inline = INSTALLED_FIELDS.flatMap((field) => Object.entries(asObject(importer[field])));
  const entries = importer.specifiers
    ? Object.entries(asObject(importer.specifiers))
    : inline.map(([name, entry]): [string, unknown] => [name, valueAt(entry, 'specifier')]);
  return new Map(entries.map(([name, specifier]) => [name, String(specifier)]));
}

function catalogMismatch(
  lock: JsonObject,
  settings: JsonObject,
  name: string,
  range: string,
): string | undefined {
  if (!range.startsWith('catalog:')) return undefined;
  const catalog = range.slice('catalog:'.length) || 'default';
  const unnamed = catalog === 'default' ? valueAt(settings, 'catalog', name) : undefined;
  const wanted = unnamed ?? valueAt(settings, 'catalogs', catalog, name);
  const locked = valueAt(lock, 'catalogs', catalog, name, 'specifier');
  if (wanted === undefined || locked === undefined || String(wanted) === String(locked))
    return undefined;
  return `${String(wanted)} in the catalog, ${String(locked)} in the lockfile`;
}

export const readPnpmLockfile: LockfileReader = async (path, checkout) => {
  const { fields, fault } = await readDocument(checkout, path);
  if (fault) return { fault };
  const { fields: settings } = await readDocument(checkout, 'pnpm-workspace.yaml');
  const tables = [...manifestOverrides(checkout.root), settings.overrides];
  return {
    mismatch(folder, { name, range }) {
      const locked = specifiersOf(fields, folder).get(name);
      const leavesOutLinks = valueAt(fields, 'settings', 'excludeLinksFromLockfile') === true;
      if (leavesOutLinks && range.startsWith('link:')) return undefined;
      return (
        specifierMismatch(locked, range, overridesFor(name, tables)) ??
        catalogMismatch(fields, settings, name, range)
      );
    },
    recorded: (folder) => [...specifiersOf(fields, folder).keys()],
  };
};
