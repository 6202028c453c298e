// Imports by a name that is held in text.
import { exportOf, importValue, linkOf } from '../../engine/modules.js';
import type { Primitive, Run } from '../../engine/run.js';
import { named } from '../../engine/tables.js';
import { external, stringOf, type Value } from '../../engine/values.js';

/** What `package.module.name` stands for, as seen from a file. */
export function importDotted(run: Run, from: string, dotted: Value | undefined): Value | undefined {
  const [, specifier, name = ''] = /^(.+)[.:](\w+)$/.exec(stringOf(dotted) ?? '') ?? [];
  const link = specifier ? linkOf(run, from, specifier) : undefined;
  if (!link) return undefined;
  if ('module' in link) return external(link.module, ...link.path, name);
  const value = exportOf(run, link.path, name);
  return value && run.force(value);
}

const importModule: Primitive = ({ args: [name], at }, run) => {
  const specifier = stringOf(name);
  return specifier ? run.force(importValue(run, { at, specifier })) : undefined;
};

export const REFLECTION: Record<string, Primitive> = {
  ...named<Primitive>('*:import_string frappe:get_attr', (call, run) =>
    importDotted(run, call.at.path, call.args[0]),
  ),
  'importlib:import_module': importModule,
};
