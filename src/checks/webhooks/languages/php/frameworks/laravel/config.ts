// The files in `config/`.
import { getOrCreate } from '../../../../../../model/collections.js';
import { foldersAbove, joinPaths } from '../../../../../../model/paths.js';
import type { Span } from '../../../../../../syntax/flow/form.js';
import { atStartUp } from '../../../../engine/control.js';
import type { Run } from '../../../../engine/run.js';
import { UNDEFINED, constant, isNothing, type Value } from '../../../../engine/values.js';
import { dotted } from '../../dotted.js';
import { runScript } from '../../includes.js';
import { hasFile } from '../../tells.js';

const configFiles = (): Map<string, Value> => new Map();

/** What the project's `config/` gives for a key. Undefined where that is not written there. */
export function configured(run: Run, key: string, at: Span): Value | undefined {
  const [file, ...rest] = key.split('.');
  const paths = foldersAbove(at.path).map((folder) => joinPaths(folder, `config/${file}.php`));
  const path = paths.find((one) => hasFile(run, one));
  if (!path || rest.length === 0) return undefined;
  const load = (): Value => atStartUp(run, () => runScript(run, path, at) ?? UNDEFINED);
  const value = dotted(
    run,
    getOrCreate(run.slot(configFiles), path, load),
    constant(rest.join('.')),
    at,
  );
  if (value.kind === 'constant') return isNothing(value) ? undefined : value;
  return ['setting', 'object', 'list', 'class'].includes(value.kind) ? value : undefined;
}
