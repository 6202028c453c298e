import { extensionOf } from '../model/paths.js';
import type { FactKind } from '../syntax/facts.js';
import { isGenerated } from '../syntax/generated-paths.js';
import { isScript } from '../syntax/languages.js';

/** Whether a JS or TS source file parses, for the coverage figure and the warning. */
export const SYNTAX: FactKind<{ error?: string }> = {
  id: 'syntax',
  appliesTo: (path) => isScript(path) && !isGenerated(path),
  variantOf: (path) => `${extensionOf(path)} ${/\.d\.\w+$/.test(path)}`,
  async extract(file) {
    const script = await file.script();
    return 'error' in script ? { error: script.error } : {};
  },
};
