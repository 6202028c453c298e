// Middleware that names a route's path, whether or not anything installs it.
import { nodesIn } from '../../../../../syntax/flow/walk.js';
import { MARKER, TELL } from '../../../candidates.js';
import { loadModule } from '../../../engine/modules.js';
import type { Run } from '../../../engine/run.js';
import type { Value } from '../../../engine/values.js';

const MIDDLEWARE_FILE = /middlewares?(?:\/\w+)?\.py$/;

function namesPath(value: Value, path: string): boolean {
  if (value.kind !== 'class' && value.kind !== 'function') return false;
  return nodesIn(value.definition).some(
    (node) =>
      node.kind === 'literal' &&
      /^\/\w/.test(String(node.value)) &&
      `${path}/`.startsWith(String(node.value)),
  );
}

export function middlewareFor(run: Run, path: string | undefined): Value[] {
  if (path === undefined) return [];
  const telling = run.ask('telling files', (project) => project.filesMarked(MARKER, TELL)) ?? [];
  return telling
    .filter((file) => MIDDLEWARE_FILE.test(file))
    .flatMap((file) => [...(loadModule(run, file)?.scope.variables.values() ?? [])])
    .map(({ value }) => value)
    .filter((value) => namesPath(value, path));
}
