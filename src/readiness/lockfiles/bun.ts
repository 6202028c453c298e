import { readDocument } from '../checkout/checkout.js';
import { parseJson } from '../checkout/document.js';
import { INSTALLED_FIELDS } from '../checkout/package.js';
import { textMapOf, valueAt } from '../checkout/values.js';
import {
  manifestOverrides,
  overridesFor,
  specifierMismatch,
  type LockfileReader,
} from './lockfile.js';

export const readBunLockfile: LockfileReader = async (path, checkout) => {
  const { fields, fault } = await readDocument(checkout, path, (_, text) =>
    parseJson(path, text, true),
  );
  if (fault) return { fault };
  const specifiers = (folder: string, field: string): Map<string, string> =>
    textMapOf(valueAt(fields, 'workspaces', folder, field));
  return {
    mismatch(folder, { field, name, range }) {
      const found = [field, ...INSTALLED_FIELDS].map((key) => specifiers(folder, key).get(name));
      const locked = found.find((specifier) => specifier !== undefined);
      return specifierMismatch(locked, range, overridesFor(name, manifestOverrides(checkout.root)));
    },
    recorded: (folder) => INSTALLED_FIELDS.flatMap((key) => [...specifiers(folder, key).keys()]),
  };
};
