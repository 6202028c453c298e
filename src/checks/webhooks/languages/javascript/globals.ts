// Names that no scope declares.
import type { Span } from '../../../../syntax/flow/form.js';
import type { Run } from '../../engine/run.js';
import { UNSET, external, object, type Value } from '../../engine/values.js';
import { ownFile, ownFolder } from './files.js';
import { autoImport } from './frameworks/auto-imports.js';

const OF_THE_RUNTIME =
  /^(?:[A-Z]\w*[a-z]|crypto|process|console|fetch|atob|btoa|addEventListener)$/;

/** Programs keep their clients on it, to make them only once. */
function globalObject(): Value {
  const get = (key: string): Value => (OF_THE_RUNTIME.test(key) ? external('', key) : UNSET);
  return object({}, { get, isShared: true });
}

function importMeta(at: Span): Value {
  const fields = { url: ownFile(at), dirname: ownFolder(at) };
  return object(fields, { rest: external('', 'import.meta') });
}

export function globalNamed(name: string, at: Span, run: Run): Value | undefined {
  if (name === 'globalThis' || name === 'global') return run.slot(globalObject);
  if (name === 'import.meta') return importMeta(at);
  return name === '__dirname' ? ownFolder(at) : autoImport(name, at, run);
}
